package ledger

import (
	"fmt"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Session is one attempt of a UE at a PDU session.
type Session struct {
	UE nf.UEID
	ID nas.PDUSessionID
	// Request is the tag of its establishment request.
	Request Tag

	smfs       []string // those that serve its DNN
	smf        string   // the last that its request has reached
	generation uint64   // zero unless the router has answered the request

	arrived, confirmed, ended time.Time
	lost                      loss
}

// loss is the first sign that a session is gone.
type loss struct {
	at  time.Time
	how string
}

func (s *Session) String() string { return fmt.Sprintf("session %d of %s", s.ID, s.UE) }

// Asked enters an establishment request that one of these SMFs should get.
func (l *Ledger) Asked(ue nf.UEID, id nas.PDUSessionID, smfs []string) *Session {
	s := &Session{UE: ue, ID: id, smfs: smfs}
	l.enter(func() {
		s.Request = l.newUplink(s)
		l.sessions = append(l.sessions, s)
	})
	return s
}

// Confirmed enters that the UE has got the accept.
func (l *Ledger) Confirmed(s *Session) {
	l.enter(func() { s.confirmed = l.now() })
}

// SMFOf returns the SMF that has got a session's request, or "".
func (l *Ledger) SMFOf(s *Session) (smf string) {
	l.enter(func() { smf = s.smf })
	return smf
}

// Ended enters that the UE is about to give the session up.
func (l *Ledger) Ended(s *Session) {
	l.enter(func() { s.ended = l.now() })
}

// Lost enters that the UE has found the session gone.
func (l *Ledger) Lost(s *Session, how string) {
	l.enter(func() {
		if s.lost.at.IsZero() {
			s.lost = loss{l.now(), how}
		}
	})
}

// Released enters a session-released event, which may be a repeat.
func (l *Ledger) Released(generation uint64, reason string) {
	l.enter(func() {
		if _, repeat := l.released[generation]; !repeat {
			l.released[generation] = loss{l.now(), "released as " + reason}
		}
	})
}

// lossOf reports whether a confirmed session ended without the UE's wish.
func (l *Ledger) lossOf(s *Session) (loss, bool) {
	if event, ok := l.released[s.generation]; ok && s.generation != 0 && (s.ended.IsZero() || event.at.Before(s.ended)) {
		return event, true
	}
	return s.lost, !s.lost.at.IsZero()
}

func (a *audit) checkSessions() {
	for _, s := range a.sessions {
		if s.confirmed.IsZero() {
			continue
		}
		a.SessionsConfirmed++
		switch loss, lost := a.lossOf(s); {
		case !lost:
		case a.lifeOf(s.smf, loss.at) > a.lifeOf(s.smf, s.arrived):
			a.SessionsLostWithSMF++
		default:
			a.violated(SessionLost, "%v, confirmed at %s: %s at %s", s, clock(s.confirmed), loss.how, clock(loss.at))
		}
	}
}
