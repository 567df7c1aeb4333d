package ledger

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// SMFCall is a request that reached an SMF.
type SMFCall struct {
	// SMContext has the reference that was called, or that a create was given.
	nf.SMContext
	Arrived time.Time
	Tag     Tag // of its payload, if it has one
	Effect  Effect
}

// Effect is what an SMF made of a request.
type Effect uint8

// The effects.
const (
	// Unanswered requests met an SMF that hung or died.
	Unanswered Effect = iota
	// NotFound requests named no context.
	NotFound
	Created
	Served
	// Closed is the UE's confirmation of a release, or a release. That may come
	// after the SMF has replaced the context by a newer one with its ID.
	Closed
)

// smContext is an SM context as its SMF knew it.
type smContext struct {
	contextKey
	session *Session
	created time.Time
	closed  time.Time
	left    bool // after the run
}

type contextKey struct {
	nf.SMContext
	life int
}

// Called enters a request at an SMF.
func (l *Ledger) Called(call SMFCall) {
	l.enter(func() {
		l.smfCalls = append(l.smfCalls, call)
		if u := l.uplinks[call.Tag]; u != nil && call.Tag == u.session.Request {
			u.session.smf, u.session.arrived = call.SMF, call.Arrived
		}
	})
}

// LeftAtSMF enters an SM context that has outlived all UEs.
func (l *Ledger) LeftAtSMF(sm nf.SMContext) {
	l.enter(func() { l.leftAtSMF = append(l.leftAtSMF, sm) })
}

// OrphanCounted enters that a replica has reported a possible orphan.
func (l *Ledger) OrphanCounted(ue nf.UEID, id nas.PDUSessionID) {
	l.enter(func() { l.counted[sessionID{ue, id}]++ })
}

// findContexts works out the SMFs' contexts from the calls that they saw.
func (a *audit) findContexts() {
	for _, call := range a.smfCalls {
		if u := a.uplinks[call.Tag]; call.Effect == Created && u != nil {
			c := &smContext{contextKey: a.keyAt(call.SMContext, call.Arrived), session: u.session, created: call.Arrived}
			a.contexts[c.contextKey], a.contextOf[u.session] = c, c
		}
	}
	for _, call := range a.smfCalls {
		if c := a.contextCalled(call); c != nil && call.Effect == Closed && c.closed.IsZero() {
			c.closed = call.Arrived
		}
	}
}

func (a *audit) keyAt(sm nf.SMContext, at time.Time) contextKey {
	return contextKey{sm, a.lifeOf(sm.SMF, at)}
}

func (a *audit) contextCalled(call SMFCall) *smContext {
	return a.contexts[a.keyAt(call.SMContext, call.Arrived)]
}

// checkOrphans also finds the contexts that an SMF replaced when their ID was
// used again, which are no longer there to be seen.
func (a *audit) checkOrphans() {
	end := a.now()
	for _, sm := range a.leftAtSMF {
		if c := a.contexts[a.keyAt(sm, end)]; c != nil {
			c.left = true
		} else {
			a.violated(OrphanUncounted, "%s is left, and no UE asked for it", sm.Reference)
		}
	}
	orphans := map[sessionID]int{}
	for _, s := range a.sessions {
		c, id := a.contextOf[s], sessionID{s.UE, s.ID}
		switch {
		case c == nil, !c.left && (!c.closed.IsZero() || a.lifeOf(c.SMF, end) > c.life):
		case orphans[id] < a.counted[id]:
			orphans[id]++
			a.OrphansCounted++
		default:
			a.violated(OrphanUncounted, "%v, created at %s as %s, was never released", s, clock(c.created), c.Reference)
		}
	}
	for _, count := range a.counted {
		a.OrphansReported += count
	}
}
