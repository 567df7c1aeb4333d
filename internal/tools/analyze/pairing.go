package analyze

import (
	"hash/crc32"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// maxOpen is how many procedures of one UE wait for their answers.
const maxOpen = 20

// party is a subject with the procedures that it has open.
type party struct {
	Subject
	number     number
	open       []*pending
	lastAnswer uint32 // a checksum, to tell a retransmission
}

// pending is a procedure that waits for its answer.
type pending struct {
	Procedure
	connection capture.Connection
	direction  capture.Direction // of the request
	overNAS    bool
	pti        uint8
	// unlisted are the outcomes that are not worth listing.
	unlisted      []Outcome
	needsNoAnswer bool

	slices      []nas.SNSSAI // asked for in a registration
	sessionType nas.SessionType
	last        lastMessage
	// These are frames: the first that may be a ciphered answer, and how far a registration came.
	ciphered, challenged, secured int
}

type lastMessage struct {
	name      string
	frame     int
	direction capture.Direction
}

var (
	unlessRejected = []Outcome{Accepted, Unanswered, Unreadable}
	unlessFailed   = []Outcome{Accepted}
)

func (s *party) waiting(kind Kind, session nas.PDUSessionID) *pending {
	for _, p := range s.open {
		if p.Kind == kind && p.Session == session {
			return p
		}
	}
	return nil
}

// request returns the UE's latest open registration or service request, if it has one.
func (s *party) request() *pending {
	for _, p := range slices.Backward(s.open) {
		if p.Kind == Registration || p.Kind == ServiceRequest {
			return p
		}
	}
	return nil
}

func (s *party) close(p *pending) {
	s.open = slices.DeleteFunc(s.open, func(other *pending) bool { return other == p })
}

func (a *analyzer) newPending(kind Kind, session nas.PDUSessionID) *pending {
	return &pending{
		Procedure:  Procedure{Kind: kind, Session: session, Time: a.pdu.Time},
		connection: a.pdu.Connection, direction: a.pdu.Direction, overNAS: a.message != a.pdu.Kind.String(),
	}
}

// begin opens a procedure with the message in hand, unless that repeats an open request.
func (a *analyzer) begin(s *party, kind Kind, session nas.PDUSessionID, pti uint8, request string) *pending {
	p := s.waiting(kind, session)
	if p != nil && p.connection == a.pdu.Connection && p.direction == a.pdu.Direction && p.pti == pti && p.Request == request {
		p.Repeats++
		return p
	}
	p = a.newPending(kind, session)
	p.Frames, p.Request, p.pti, s.lastAnswer = append(make([]int, 0, 2), a.pdu.Frame), request, pti, 0
	a.keepOpen(s, p)
	return p
}

// keepOpen lets a procedure take the place of an earlier one of its kind.
func (a *analyzer) keepOpen(s *party, p *pending) {
	if earlier := s.waiting(p.Kind, p.Session); earlier != nil {
		if !earlier.needsNoAnswer {
			earlier.find("a new request followed in frame %d, after %v", p.Frames[0], report.Rounded(p.Time.Sub(earlier.Time)))
		}
		a.abandon(s, earlier)
	}
	if len(s.open) == maxOpen {
		a.abandon(s, s.open[0])
	}
	s.open = append(s.open, p)
}

// answer ends a procedure with the message in hand. The capture need not have its request.
// Unless it is nil, complete adds what else there is to say.
func (a *analyzer) answer(s *party, kind Kind, session nas.PDUSessionID, outcome Outcome, cause *Cause, complete func(*pending)) {
	p, checksum := s.waiting(kind, session), crc32.ChecksumIEEE(append([]byte(a.message), byte(session)))
	if p == nil {
		if p = a.newPending(kind, session); outcome == Accepted && checksum == s.lastAnswer {
			return
		}
	}
	s.close(p)
	p.Outcome, p.Cause, p.Answer, p.Took, s.lastAnswer = outcome, cause, a.message, a.pdu.Time.Sub(p.Time), checksum
	p.Frames = append(p.Frames, a.pdu.Frame)
	if complete != nil {
		complete(p)
	}
	a.record(s, p)
}

// confirm accepts a procedure of the UE in hand, if that is open.
func (a *analyzer) confirm(kind Kind, session nas.PDUSessionID) {
	if a.ue.waiting(kind, session) != nil {
		last := a.ue.lastAnswer
		a.answer(&a.ue.party, kind, session, Accepted, nil, nil)
		a.ue.lastAnswer = last
	}
}

// abandon ends a procedure that got no answer that could be read.
func (a *analyzer) abandon(s *party, p *pending) {
	s.close(p)
	switch {
	case p.needsNoAnswer:
		p.Outcome, p.Findings = Accepted, nil
	case p.ciphered != 0:
		p.Outcome, p.Findings = Unreadable, nil
		p.find("the answer may be in frame %d or later, ciphered", p.ciphered)
	default:
		p.Outcome = Unanswered
		a.explainSilence(p)
	}
	a.record(s, p)
}

func (a *analyzer) explainSilence(p *pending) {
	if p.last.frame > p.Frames[0] {
		silent := map[capture.Direction]string{capture.Uplink: "network", capture.Downlink: "UE"}[p.last.direction]
		p.find("it came as far as the %s in frame %d; then the %s was silent", p.last.name, p.last.frame, silent)
	}
	const usualWait = 2 * time.Second
	if left := a.Summary.End.Sub(p.Time); !a.Summary.End.IsZero() && left >= 0 && left < usualWait && len(p.Findings) == 0 {
		p.find("the capture ends %v after the request, perhaps too early for the answer", report.Rounded(left))
	}
}

func (a *analyzer) record(s *party, p *pending) {
	if slices.Contains(p.unlisted, p.Outcome) {
		return
	}
	s.Failed = s.Failed || p.Outcome.failed() && !isRoutine(p.Cause)
	a.Summary.add(s.number, &p.Procedure)
	a.procedures.add(s.number, p.Frames[0], &p.Procedure)
}
