package lifecycle

import (
	"cmp"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// How long an SMF has for each step.
const (
	// acceptTime is less than T3580, after which the UE's next request replaces the session.
	acceptTime  = 10 * time.Second
	moveTime    = 30 * time.Second
	releaseTime = 90 * time.Second
)

// StateOf returns the state of a routing context, which may be nil.
func StateOf(s *uectx.Session) SessionState {
	switch {
	case s == nil:
		return Inactive
	case s.Pending() && s.Awaits == uectx.AwaitsAccept:
		return Creating
	case s.Pending():
		return AcceptedEarly
	case !s.ReleasedUntil.IsZero():
		return Releasing
	case s.Awaits == uectx.AwaitsAccept:
		return AwaitingAccept
	case s.Awaits == uectx.AwaitsOverdueAccept:
		return AcceptOverdue
	case s.Awaits == uectx.AwaitsMove:
		return Moving
	}
	return Active
}

// enterSessionState is the inverse of [StateOf]. It also sets the state's timer.
func (m *Machine) enterSessionState(s *uectx.Session, state SessionState) {
	m.removeTasks(uectx.SessionTimer, m.Key(s))
	startTimer := func(d time.Duration) {
		m.AddTask(uectx.Task{Kind: uectx.SessionTimer, Session: s.ID, Generation: s.Generation, Due: m.Now.Add(d)})
	}
	s.Awaits = 0
	if state&pending == 0 {
		s.PendingUntil = time.Time{}
	}
	switch state {
	case Inactive:
		m.removeTasks(uectx.DeactivateUserPlane, m.Key(s))
		m.RemoveSession(s.ID)
		return
	case Creating:
		s.Awaits, s.PendingUntil = uectx.AwaitsAccept, m.Now.Add(m.config.CreateTime)
	case AwaitingAccept:
		s.Awaits = uectx.AwaitsAccept
		startTimer(acceptTime)
	case AcceptOverdue:
		s.Awaits = uectx.AwaitsOverdueAccept
	case Moving:
		s.Awaits = uectx.AwaitsMove
		startTimer(moveTime)
	case Releasing:
		s.ReleasedUntil = m.Now.Add(releaseTime)
	case AcceptedEarly, Active:
	}
	if state != Moving {
		s.Move = uectx.Move{}
	}
	m.PutSession(*s)
}

// Apply applies an event to a session, if that is still there, and reports
// whether the table has a row for it.
func (m *Machine) Apply(key nf.SessionKey, event SessionEvent) bool {
	s := m.SessionOf(key)
	return s != nil && m.applyIn(StateOf(s), *s, event)
}

// releaseCauses has the events for which TS 29.502 has a cause.
var releaseCauses = map[SessionEvent]nf.ReleaseCause{
	DuplicateID:     nf.ReleaseDuplicateSessionID,
	UnknownToUE:     nf.ReleaseStatusMismatch,
	SliceNotAllowed: nf.ReleaseSliceNotAvailable,
}

func (m *Machine) applyIn(state SessionState, s uectx.Session, event SessionEvent) bool {
	row, found := sessionTable.find(state, event)
	if !found {
		return false
	}
	if row.do&reportOutcome != 0 {
		m.Establishments = append(m.Establishments, Establishment{
			UE: m.ID(), Session: s, Outcome: outcomes[event], Subscription: cmp.Or(m.Subscription, m.UDM.Subscription),
		})
	}
	if row.do&tellNode != 0 {
		m.Emit(uectx.Event{Kind: uectx.SessionReleased, Access: s.Access, Reason: reasonOf(event), Session: s.ID, Generation: s.Generation, SNSSAI: s.SNSSAI})
	}
	if row.do&tellUE != 0 {
		m.tellUEOfLoss(&s)
	}
	switch {
	case row.do&(releaseAtSMF|forgetReference) != 0 && s.Pending():
		m.awaitCreate(m.Key(&s), s.SMContext, s.PendingUntil)
	case row.do&releaseAtSMF != 0:
		m.releaseSMContext(&s, cmp.Or(releaseCauses[event], nf.ReleaseUnspecified))
	case row.do&forgetReference != 0 && !s.Reference.EndsInUUID():
		m.AddTask(sessionTask(uectx.ForgetReference, m.Key(&s), s.SMContext))
	case row.do&changeAccess != 0:
		s.MultiAccess, s.UserPlane, s.ReleasedOn = s.Move.MultiAccess, !s.ControlPlaneOnly, [2]bool{}
		if !s.MultiAccess {
			s.Access = s.Move.Access
		}
	case row.do&reportOverdue != 0:
		m.note(NoAccept, "SMF %q made the SM context of session %d, and has sent neither an accept nor a reject within %v; "+
			"check that it can reach the router at sbi.advertise, which it learns from the NRF", s.SMF, s.ID, acceptTime)
	}
	m.enterSessionState(&s, row.to)
	m.Changed = true
	return true
}

func reasonOf(event SessionEvent) string {
	if event == GoneInRelease {
		return string(UnknownToSMF)
	}
	return string(event)
}

func (m *Machine) releaseSMContext(s *uectx.Session, cause nf.ReleaseCause) {
	task := sessionTask(uectx.ReleaseSMContext, m.Key(s), s.SMContext)
	task.Cause, task.Access = string(cause), s.Access
	m.AddTask(task)
}

func sessionTask(kind uectx.TaskKind, key nf.SessionKey, sm nf.SMContext) uectx.Task {
	return uectx.Task{Kind: kind, Target: sm.SMF, URI: string(sm.Reference), Incarnation: sm.Incarnation, Session: key.ID, Generation: key.Generation}
}

func (m *Machine) expireSessions() {
	for _, s := range slices.Clone(m.Sessions) {
		if m.isDue(s.PendingUntil) {
			m.Apply(m.Key(&s), CreateUnanswered)
		} else if m.isDue(s.ReleasedUntil) {
			m.Apply(m.Key(&s), ReleaseUnfinished)
		}
	}
	for _, t := range slices.Clone(m.Tasks) {
		if key := (nf.SessionKey{ID: t.Session, Generation: t.Generation}); t.Kind == uectx.SessionTimer && m.isDue(t.Due) {
			m.removeTasks(uectx.SessionTimer, key)
			m.Apply(key, AcceptUnanswered)
		}
	}
}

// ApplyByID applies an event to whichever session has the ID now.
func (m *Machine) ApplyByID(id nas.PDUSessionID, event SessionEvent) bool {
	s := m.Session(id)
	return s != nil && m.Apply(m.Key(s), event)
}

// RequestMove comes before the SMF hears of a move, since its accept or reject
// may overtake its answer.
func (m *Machine) RequestMove(key nf.SessionKey, to uectx.Move) {
	if m.Apply(key, MoveRequested) {
		m.SessionOf(key).Move = to
	}
}

// SyncSessions takes the UE's PDU session status for one access, and returns the
// network's and what was released. An MA PDU session loses only that access.
func (m *Machine) SyncSessions(access nas.Access, inUE nas.SessionSet) (active, released nas.SessionSet) {
	m.statusFetched(access)
	for _, s := range slices.Clone(m.Sessions) {
		switch {
		case s.Access != access && !s.MultiAccess:
		case inUE.Has(s.ID):
			active = active.With(s.ID)
		case s.MultiAccess:
			released = released.With(s.ID)
			s.MultiAccess, s.Access = false, access.Other()
			m.PutSession(s)
			m.AddTask(uectx.Task{Kind: uectx.ReleaseAccess, Target: s.SMF, Session: s.ID, Generation: s.Generation, Access: access})
		default:
			released = released.With(s.ID)
			m.Apply(m.Key(&s), UnknownToUE)
		}
	}
	return active, released
}
