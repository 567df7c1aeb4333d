package explain

import (
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/routing"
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
// anew. The capture's TAC is used if the situation's UE has none.
func (s Situation) Capture(source Source, emit func(report.Item) error) (warnings []string, err error) {
	r := replay{Situation: s, emit: emit}
	warnings, err = eachMessage(source, r.visit)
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
	emit func(report.Item) error

	recent, older map[capture.UE]*history
	forgotten     int
	elsewhere     tally // uplinks from another TAC than the situation's
}

// history is what a UE's messages have made of its routing contexts.
type history struct {
	sessions []uectx.Session
	// created says, by ID, that the latest establishment request made the
	// context. If it asked to move an existing one, a reject leaves that alone.
	created [nas.MaxPDUSessionID + 1]bool
}

func (h *history) end(ends func(uectx.Session) bool) {
	h.sessions = slices.DeleteFunc(h.sessions, ends)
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
		r.historyOf(m.UE).end(func(s uectx.Session) bool { return s.Access == m.Access && !s.MultiAccess })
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
	decisions, after := routing.DryRun(r.input(&ue, m.Access), payloads, nil)
	h.sessions = after.Sessions
	for i := range decisions {
		result := report.NewResult(&payloads[i], &decisions[i])
		result.Origin, result.Uplink = origin(m), m.NAS
		if err := r.emit(result); err != nil {
			return err
		}
		h.follow(&payloads[i], &decisions[i])
	}
	return nil
}

// follow does what the SMF would, on getting a payload.
func (h *history) follow(p *nas.Payload, d *routing.Decision) {
	switch t := nas.SMTypeOf(p.PayloadContainerType, p.Payload); {
	case !p.PDUSessionID.Valid():
	case t == nas.SMEstablishmentRequest:
		h.created[p.PDUSessionID] = d.Outcome == routing.Forwarded && d.Operation == routing.CreateSMContext
	case t == nas.SMReleaseComplete && d.Outcome == routing.Forwarded:
		h.end(func(s uectx.Session) bool { return s.ID == p.PDUSessionID })
	}
}

func (r *replay) downlink(m capture.Message) {
	whole, err := nas.DecodeDLNASTransport(m.NAS)
	if err != nil {
		return
	}
	entries, _ := whole.Entries() // a broken entry says nothing about a session
	for _, dl := range append(entries, whole) {
		t := nas.SMTypeOf(dl.PayloadContainerType, dl.Payload)
		if refused := t == nas.SMEstablishmentReject || t == nas.SMEstablishmentRequest && dl.Cause != 0; refused {
			h := r.historyOf(m.UE)
			h.end(func(s uectx.Session) bool { return s.ID == dl.PDUSessionID && h.created[s.ID] })
		}
	}
}
