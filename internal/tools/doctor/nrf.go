package doctor

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// checkNRF reads the router's profile, by which SMFs find it.
func (e *checker) checkNRF(ctx context.Context) {
	cfg := e.Config
	if !cfg.Discovers() {
		return
	}
	about := Finding{Check: CheckNRF, Subject: cmp.Or(cfg.NRF.URL, "the NRF behind "+cfg.SBI.SCP.URL)}
	roots, err := e.core.Registered(ctx)
	unregistered := errors.Is(err, nrf.ErrNotRegistered)
	if (unregistered || statusOf(err) != 0) && !e.core.IsNRF(ctx) {
		key := "nrf.url"
		if cfg.NRF.URL == "" {
			key = "sbi.scp.url"
		}
		e.add(about.with(Failed, "what answers there is no NRF: it neither lists NFs nor searches for them", "correct "+key+"; the NRF's own configuration has its address"))
		return
	}
	e.nrfUsable = err == nil || unregistered
	switch status := statusOf(err); {
	case unregistered && e.running:
		e.add(about.with(Failed, "does not know the router, "+cfg.AMF.InstanceID+", so no SMF can find it",
			`see "cannot register" in the router's log; plmn has to be one that the NRF serves, and a new nrf.url needs a restart`))
	case unregistered:
		e.add(about.ok("answers; the router will register when it starts"))
	case !e.running && (status == http.StatusUnauthorized || status == http.StatusBadRequest):
		e.add(about.with(Warning, whyNoAnswer(err)+"; no NF can be discovered from here", e.callFix(err, "nrf.url")))
	case err != nil:
		e.add(about.with(Failed, whyNoAnswer(err), e.callFix(err, "nrf.url")))
	case cfg.SBI.Advertise != "" && !slices.Contains(roots, cfg.SBI.Advertise):
		e.add(about.with(Failed, "has the router, "+cfg.AMF.InstanceID+", at "+strings.Join(roots, " and ")+", not at sbi.advertise",
			"give all replicas the same sbi.advertise and restart them, and give any other router its own amf.id"))
	default:
		e.add(about.ok("has the router's profile, " + cfg.AMF.InstanceID))
	}
}
