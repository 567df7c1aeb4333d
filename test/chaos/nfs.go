package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const sst = 1

var (
	plmn  = nas.PLMN{MCC: "001", MNC: "01"}
	slice = nas.NewSNSSAI(sst, nas.NoSD)
	dnns  = []nas.DNN{"internet", "ims"}
)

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

// startNFs starts a core in which the AMF finds every NF through the NRF.
func (w *world) startNFs(context.Context) error {
	network, core := new(sim.Network), &w.core
	place := func(o sim.Options) sim.Options {
		o.Network = network
		o.Listen, _ = process.FreeAddr() // else the NF picks one
		return o
	}
	for _, profile := range smfProfiles {
		s := &smf{smfProfile: profile, ledger: w.ledger}
		o := place(sim.Options{ID: s.id, Observe: s.observe, Slices: []nf.SliceCoverage{{SNSSAI: slice, DNNs: s.dnns}}})
		s.url = "http://" + o.Listen
		if err := enlist(core, &s.SMF)(sim.StartSMF(o, s.policy)); err != nil {
			return err
		}
		s.mend()
		w.smfs = append(w.smfs, s)
	}
	subscription := nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice, Default: true, DNNs: dnns, DefaultDNN: dnns[0]}}}
	return errors.Join(
		enlist(core, new(*sim.UDM))(sim.StartUDM(place(sim.Options{}), subscription)),
		enlist(core, new(*sim.AUSF))(sim.StartAUSF(place(sim.Options{}), plmn, lab.SampleCredentials)),
		enlist(core, &core.SMSF)(sim.StartSMSF(place(sim.Options{Observe: w.observeSMSF}))),
		enlist(core, &core.NRF)(sim.StartNRF(place(sim.Options{}))),
	)
}

// core is the NFs.
type core struct {
	All  []*sim.Server
	SMSF *sim.SMSF
	NRF  *sim.NRF
}

// enlist returns what keeps an NF, if it has started.
func enlist[NF sim.NF](c *core, kept *NF) func(NF, error) error {
	return func(started NF, err error) error {
		if err == nil {
			*kept, c.All = started, append(c.All, started.Base())
		}
		return err
	}
}

// fail has the NF of a type hang, refuse, or die and come back empty.
func (c *core) fail(ctx context.Context, t nf.Type, way int, lasts time.Duration) error {
	server := c.All[slices.IndexFunc(c.All, func(s *sim.Server) bool { return s.Type() == t })]
	if way == len(nfFaults) {
		server.Kill()
		pause(ctx, lasts)
		return server.Restart()
	}
	server.SetFault(nfFaults[way])
	pause(ctx, lasts)
	server.SetFault(sim.Fault{})
	return nil
}

var nfFaults = [...]sim.Fault{{Hang: true}, {Status: http.StatusServiceUnavailable}}

// observeSMSF relies on each short message having its UE's SUPI as its text.
func (w *world) observeSMSF(e sim.Exchange) {
	if sms, _ := payload.DecodeSMS(e.Request.Payload, false); !e.FromNF && sms.Kind == payload.SMSData {
		w.ledger.ShortMessage(nf.UEID(sms.Text), e.UE)
	}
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

// sendData puts the tag into the packet, and into the URI of its failure notification.
func (s *smf) sendData(ctx context.Context, session *ledger.Session, tag ledger.Tag) error {
	if _, has := s.Context(session.UE, session.ID); !has {
		return sim.ErrNoContext
	}
	_, err := s.Transfer(ctx, nf.Transfer{
		UE: session.UE, Session: session.ID, PayloadType: nas.CIoTUserData, Payload: tag.Octets(),
		FailureURI: s.FailureURI(session.UE, session.ID) + "?" + string(tag.Octets()),
	})
	return err
}

func (s *smf) observe(e sim.Exchange) {
	if e.FromNF {
		if e.Status >= http.StatusInternalServerError {
			e.Err = fmt.Errorf("%s: %d %s", e.Operation, e.Status, e.Response.Body)
		}
		s.ledger.Request(e.Err)
		return
	}
	if tag := ledger.FindTag([]byte(e.URL)); tag != 0 {
		s.ledger.Returned(tag)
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
