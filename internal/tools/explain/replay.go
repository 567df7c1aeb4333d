package explain

import (
	"cmp"
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// RememberedUEs is how many of a capture's most recently active UEs are sure to
// keep their routing contexts. At most twice as many do.
const RememberedUEs = 5000

// Capture is the [Walk] that emits a [report.Result] for each payload of each uplink.
//
// Every UE starts as the situation's, and then has its own routing contexts. A
// context ends when the UE completes its release, when a downlink rejects or
// returns the request that made it, and when the UE deregisters or registers
// anew. The capture's TAC is used if the situation's UE has none. The result of a
// 5GSM request also says what the captured network did with it.
func (s Situation) Capture(source Source, emit func(report.Item) error) (warnings []string, err error) {
	r := replay{Situation: s, comparison: comparison{emit: emit, waiting: map[transaction]*heldResult{}}}
	warnings, err = eachMessage(source, r.visit)
	err = cmp.Or(err, r.comparison.release(0))
	warnings = append(warnings, r.comparison.warnings()...)
	warnings = append(warnings, r.elsewhere.warn(fmt.Sprintf(
		"the UE is not in TAC %d, which the UE file states; leave tac out to follow the capture", s.UE.Location.TAC))...)
	if r.forgotten > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the routing contexts of %d UEs were forgotten, since more than %d others were active after them", r.forgotten, RememberedUEs))
	}
	return warnings, err
}

type replay struct {
	Situation
	comparison comparison

	recent, older map[capture.UE]*history
	forgotten     int
	elsewhere     tally // uplinks from another TAC than the situation's
}

// history is what a UE's messages have made of its routing contexts.
type history struct{ sessions []uectx.Session }

func (h *history) apply(events func(*lifecycle.Machine)) {
	ue := uectx.UE{Sessions: h.sessions}
	lifecycle.Simulate(&ue, events)
	h.sessions = ue.Sessions
}

func (r *replay) historyOf(ue capture.UE) *history {
	if h := r.recent[ue]; h != nil {
		return h
	}
	h := r.older[ue]
	if h == nil {
		h = &history{sessions: slices.Clone(r.UE.Sessions)}
	}
	delete(r.older, ue)
	if r.recent == nil || len(r.recent) >= RememberedUEs {
		for _, old := range r.older {
			r.forgotten += min(len(old.sessions), 1)
		}
		r.older, r.recent = r.recent, map[capture.UE]*history{}
	}
	r.recent[ue] = h
	return h
}

func (r *replay) visit(m capture.Message, t nas.MessageType) error {
	switch {
	case t == nas.TypeULNASTransport || t == nas.TypeControlPlaneServiceRequest:
		return r.uplink(m)
	case t == nas.TypeDLNASTransport:
		r.downlink(m)
	case endsRegistration(m.NAS, t):
		r.historyOf(m.UE).apply(func(ue *lifecycle.Machine) { ue.SyncSessions(m.Access, 0) })
	}
	return nil
}

// endsRegistration reports whether a message leaves the UE without the PDU
// sessions that it had on the access.
func endsRegistration(plain []byte, t nas.MessageType) bool {
	// TS 24.501 9.7 and 9.11.3.7.
	const (
		registrationRequest, deregistrationByUE, deregistrationByNetwork = 0x41, 0x45, 0x47
		typeOctet, typeBits, initialRegistration                         = 3, 0x07, 1
	)
	return t == deregistrationByUE || t == deregistrationByNetwork ||
		t == registrationRequest && len(plain) > typeOctet && plain[typeOctet]&typeBits == initialRegistration
}

func (r *replay) uplink(m capture.Message) error {
	payloads, err := nas.AppendPayloads(nil, m.NAS)
	if err != nil {
		return err
	}
	h, ue := r.historyOf(m.UE), *r.UE
	ue.Sessions = h.sessions
	if at := &ue.Location; !at.HasTAC {
		at.TAC, at.HasTAC = m.TAC, m.HasTAC
	} else if m.HasTAC && m.TAC != at.TAC {
		r.elsewhere.add(m)
	}
	decisions, _ := routing.DryRun(r.input(&ue, m.Access), payloads, nil)
	for i := range decisions {
		result := report.NewResult(&payloads[i], &decisions[i])
		result.Origin, result.Uplink = origin(m), m.NAS
		if err := r.comparison.add(m.UE, &payloads[i], result); err != nil {
			return err
		}
		h.apply(func(ue *lifecycle.Machine) { forward(ue, m.Access, &payloads[i], &decisions[i]) })
	}
	return nil
}

// forward stands in for the SMF's calls, which a capture of N2 lacks.
func forward(ue *lifecycle.Machine, access nas.Access, p *nas.Payload, d *routing.Decision) {
	switch d.Begin(ue); d.Operation {
	case routing.CreateSMContext:
		ue.Apply(ue.Key(&d.Session), lifecycle.Created)
	case routing.UpdateSMContext:
		ue.Updated(ue.Key(&d.Session), &lifecycle.Update{Access: access, N1: nas.SMTypeOf(nas.N1SM, p.Payload)})
		ue.Apply(ue.Key(&d.Session), lifecycle.ReleaseUnfinished)
	default:
	}
}

func (r *replay) downlink(m capture.Message) {
	whole, err := nas.DecodeDLNASTransport(m.NAS)
	if err != nil {
		return
	}
	entries, _ := whole.Entries() // a broken entry says nothing about a session
	for _, dl := range append(entries, whole) {
		r.comparison.answer(m, &dl)
		event := lifecycle.EventOf(dl.PayloadContainerType, dl.Payload)
		if dl.Cause != 0 && nas.SMTypeOf(dl.PayloadContainerType, dl.Payload) == nas.SMEstablishmentRequest {
			event = lifecycle.Rejected // by the captured AMF
		}
		if event != "" {
			r.historyOf(m.UE).apply(func(ue *lifecycle.Machine) { ue.ApplyByID(dl.PDUSessionID, event) })
		}
	}
}
