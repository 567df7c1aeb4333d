package lifecycle

import (
	"errors"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Establish stores a session as pending, before any SMF hears of it. Its ID must be free.
func (m *Machine) Establish(s uectx.Session) {
	s.Generation = m.config.NewID()
	m.fail(nf.FailureUnspecified, sessionEnded, m.takeWaiting(func(e *uectx.Event) bool { return e.Session == s.ID })...)
	m.applyIn(StateOf(m.Session(s.ID)), s, EstablishmentRequested)
}

// AssignSMF stores which SMF is about to be asked, and gives it the full time.
func (m *Machine) AssignSMF(key nf.SessionKey, smf string) {
	if s := m.SessionOf(key); s != nil {
		s.SMF, s.PendingUntil, m.Changed = smf, m.Now.Add(m.config.CreateTime), true
	}
}

// StoreReference stores the reference of a new SM context ahead of [Machine.Created],
// so that the record leads to the claim that is made in between.
func (m *Machine) StoreReference(key nf.SessionKey, sm nf.SMContext) {
	if s := m.SessionOf(key); s != nil {
		s.SMContext, m.Changed = sm, true
		return
	}
	m.removeTasks(uectx.AwaitCreate, key)
	m.awaitCreate(key, sm, m.Now.Add(m.config.CreateTime))
}

// Created takes the SMF's 201, and the 5GSM message in it, if any. If the
// routing context has ended in the meantime, the SM context is released.
func (m *Machine) Created(key nf.SessionKey, sm nf.SMContext, n1 []byte) {
	s := m.SessionOf(key)
	if s == nil {
		m.removeTasks(uectx.AwaitCreate, key)
		m.releaseSMContext(&uectx.Session{ID: key.ID, Generation: key.Generation, SMContext: sm}, nf.ReleaseUnspecified)
		return
	}
	s.SMContext, s.CreatedAt = sm, uint32(m.Now.Unix())
	m.Apply(key, Created)
	m.applyWithMessage(key, EventOf(nas.N1SM, n1), n1)
}

// CreateFailed frees the ID of a session that got no SM context.
func (m *Machine) CreateFailed(key nf.SessionKey, failure error, n1 []byte) {
	m.applyWithMessage(key, eventOfFailedCreate(failure), n1)
	m.removeTasks(uectx.AwaitCreate, key)
	// This is free5GC's refusal when its PCF has restarted and lost the
	// association. The UE's next try makes a new one.
	if refusal, ok := errors.AsType[*nf.Refusal](failure); ok && refusal.Cause == "SUBSCRIPTION_DENIED" {
		m.EndAMPolicy()
	}
}

func eventOfFailedCreate(failure error) SessionEvent {
	switch {
	case MayHaveArrived(failure):
		return CreateUnanswered // its accept may have gone out
	case errors.Is(failure, nf.ErrNotSent):
		return CreateNotSent
	}
	return CreateRefused
}

// MayHaveArrived reports whether an NF may have carried out a call that failed.
func MayHaveArrived(failure error) bool {
	return !errors.Is(failure, nf.ErrNotSent) && !errors.Is(failure, nf.ErrRefused)
}

// awaitCreate stands in for a pending session that has ended, until its create has too.
func (m *Machine) awaitCreate(key nf.SessionKey, sm nf.SMContext, until time.Time) {
	task := sessionTask(uectx.AwaitCreate, key, sm)
	task.Due = until
	m.AddTask(task)
}

// DropReusedReference forgets a session whose reference has come to mean another,
// along with any outstanding release. The SMF is not called. The end of its claim
// becomes a task, since the new owner may die before it takes over. After a known
// restart that is no incident.
func (m *Machine) DropReusedReference(key nf.SessionKey, ref nf.Reference, restarted bool) {
	hadTasks := m.removeTasks(0, key)
	if s := m.SessionOf(key); s != nil && !restarted {
		m.note(ReusedReference, "SMF %q gave the reference of session %d to another session", s.SMF, s.ID)
	}
	if m.Apply(key, ReferenceReused) || hadTasks {
		m.AddTask(sessionTask(uectx.ForgetReference, key, nf.SMContext{Reference: ref}))
	}
}

// ReleaseRANResources passes on the N2 release of a duplicate ID (a12), and
// notes where the RAN's answer belongs.
func (m *Machine) ReleaseRANResources(t uectx.Task, n2 nf.N2Info) {
	if successor := m.Session(t.Session); successor != nil {
		successor.Predecessor = t.SMContext()
	}
	m.Emit(uectx.Event{Kind: uectx.Downlink, N2Class: nf.N2SM, N2: n2, Session: t.Session, Generation: t.Generation, Access: t.Access})
}

// ForgetPredecessor follows any report for the ID: the RAN answers in order, so
// it has said all about the session that had it before.
func (m *Machine) ForgetPredecessor(key nf.SessionKey) {
	if s := m.SessionOf(key); s != nil && s.Predecessor.Reference != "" {
		s.Predecessor, m.Changed = nf.SMContext{}, true
	}
}
