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
	// Generation is set by [Ledger.Confirmed].
	Generation uint64

	smfs                    []string // those that serve its DNN
	asked, confirmed, ended time.Time
	lost                    loss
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
		s.asked, s.Request = l.now(), l.newUplink(s)
		l.sessions = append(l.sessions, s)
	})
	return s
}

// Confirmed enters that the router has answered the request as forwarded.
func (l *Ledger) Confirmed(s *Session, generation uint64) {
	l.enter(func() { s.confirmed, s.Generation, l.uplinks[s.Request].forwarded = l.now(), generation, true })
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

// Released enters a session-released event.
func (l *Ledger) Released(generation uint64, reason string) {
	l.enter(func() { l.released[generation] = loss{l.now(), "released as " + reason} })
}

// lossOf reports whether a confirmed session ended without the UE's wish.
func (l *Ledger) lossOf(s *Session) (loss, bool) {
	if event, ok := l.released[s.Generation]; ok && (s.ended.IsZero() || event.at.Before(s.ended)) {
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
		loss, lost := a.lossOf(s)
		switch c := a.contextOf[s]; {
		case !lost:
		case c != nil && a.lifeOf(c.SMF, loss.at) > c.life:
			a.SessionsLostWithSMF++
		case a.inFailover(s.asked, s.confirmed):
			a.SessionsLostInFailover++
		case c != nil && !c.closed.IsZero() && a.unclaimedAt(c, c.closed.Add(-longestFlight)):
			a.SessionsHitByStaleRelease++
		default:
			a.violated(SessionLost, "%v, confirmed at %s: %s at %s", s, clock(s.confirmed), loss.how, clock(loss.at))
		}
	}
}
