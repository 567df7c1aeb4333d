package main

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"path"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const sst = 1

var dnns = []nas.DNN{"internet", "ims"}

type smfProfile struct {
	id     string
	dnns   []nas.DNN
	policy sim.SMFPolicy
	// slowness keeps calls in flight, so that a kill finds some there.
	slowness time.Duration
}

// Only the first restartingSMFs restart, so that the sessions and orphans of the
// last one never have that excuse.
const restartingSMFs = 2

var smfProfiles = [...]smfProfile{
	{id: "smf-uuid", dnns: dnns[:1], slowness: 40 * time.Millisecond},
	{id: "smf-counter", dnns: dnns, policy: sim.SMFPolicy{CounterReferences: true}},
	{id: "smf-accept-first", dnns: dnns[1:], policy: sim.SMFPolicy{AcceptFirst: true}, slowness: 40 * time.Millisecond},
}

// smfsServing returns the IDs of the SMFs that may get a session with that DNN.
func smfsServing(dnn nas.DNN) (ids []string) {
	for _, p := range smfProfiles {
		if slices.Contains(p.dnns, dnn) {
			ids = append(ids, p.id)
		}
	}
	return ids
}

// smf is a simulated SMF that enters its exchanges in the ledger.
type smf struct {
	*sim.SMF
	smfProfile
	url    string
	ledger *ledger.Ledger
}

func (w *world) startSMFs(context.Context) error {
	for _, profile := range smfProfiles {
		address, err := process.FreeAddr()
		if err != nil {
			return err
		}
		s := &smf{smfProfile: profile, url: "http://" + address, ledger: w.ledger}
		if s.SMF, err = sim.StartSMF(sim.Options{ID: s.id, Listen: address, Observe: s.observe}, s.policy); err != nil {
			return err
		}
		s.mend()
		w.smfs = append(w.smfs, s)
	}
	return nil
}

func (s *smf) mend() { s.SetFault(sim.Fault{AnswerDelay: s.slowness}) }

func (s *smf) hang(ctx context.Context, lasts time.Duration) {
	s.SetFault(sim.Fault{Hang: true})
	pause(ctx, lasts)
	s.mend()
}

func (s *smf) restart(ctx context.Context, down time.Duration) error {
	s.Kill()
	pause(ctx, down)
	s.ledger.SMFRestarted(s.id)
	defer s.mend()
	return s.Restart()
}

func (s *smf) observe(e sim.Exchange) {
	if e.FromNF {
		if e.Status >= http.StatusInternalServerError {
			e.Err = fmt.Errorf("%s: %d %s", e.Operation, e.Status, e.Response.Body)
		}
		s.ledger.Request(e.Err)
		return
	}
	reference := e.Location
	if reference == "" {
		reference = s.url + path.Dir(e.URL)
	}
	s.ledger.Called(ledger.SMFCall{
		SMContext: nf.SMContext{SMF: s.id, Reference: nf.Reference(reference)},
		Arrived:   e.Start, Tag: ledger.FindTag(e.Request.Body), Effect: effectOf(&e),
	})
}

func effectOf(e *sim.Exchange) ledger.Effect {
	header, _ := nas.ReadSMHeader(e.Request.Payload)
	switch {
	case e.Status == 0:
		return ledger.Unanswered
	case e.Operation == "ReleaseSMContext", bytes.Contains(e.Request.Body, []byte(`"release":true`)),
		e.Request.PayloadType == nas.N1SM && header.MessageType == nas.SMReleaseComplete:
		return ledger.Closed
	case e.Status == http.StatusNotFound:
		return ledger.NotFound
	case e.Status == http.StatusCreated:
		return ledger.Created
	}
	return ledger.Served
}
