package doctor

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// checkSCP asks for the router's identity through the SCP. That is the way of an SMF's accept.
func (e *checker) checkSCP(ctx context.Context) error {
	via := e.Config.SBI
	if via.SCP.URL == "" {
		return nil
	}
	about, target := Finding{Check: CheckSCP, Subject: via.SCP.URL}, via.Advertise
	if !e.advertised {
		via.SCP.URL, target = "", via.SCP.URL // there is nobody to forward to
	}
	transport, err := transportTo(via, target)
	if err != nil {
		return err
	}
	defer transport.Close()

	var identity nrf.Identity
	switch response, err := askIdentity(ctx, transport, target); {
	case err != nil:
		e.add(about.with(Failed, whyNoAnswer(err), e.callFix(err, "sbi.scp.url")))
	case !e.advertised:
		e.add(about.ok("answers"))
	case response.OK() && json.Unmarshal(response.Body, &identity) == nil && identity.NFInstanceID != "":
		e.add(about.ok("forwards to this router"))
	case response.Status == http.StatusUnauthorized || response.Status == http.StatusForbidden:
		e.add(about.with(Skipped, fmt.Sprintf("answers, but refuses with %d to forward doctor's own request to the router", response.Status), ""))
	default:
		e.add(about.with(Failed, fmt.Sprintf("does not forward to %s: it answered %v", target, describeAnswer(&response)),
			"check that sbi.scp.url leads to an SCP, and that it reaches sbi.advertise"+noAcceptEverComes))
	}
	return nil
}

func describeAnswer(response *sbi.Response) string {
	if response.OK() {
		return "in the router's place"
	}
	return response.Problem().Error()
}
