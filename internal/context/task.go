package uectx

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// TaskKind says what a task does. The numbers are stored.
type TaskKind uint8

// The kinds of task.
const (
	// ReleaseSMContext releases the SM context at URI, with Cause.
	ReleaseSMContext TaskKind = iota + 1
	// NotifyTransferFailure posts Cause and MessageID to URI.
	NotifyTransferFailure
	// ActivateSMS and DeactivateSMS tell the SMSF named Target.
	ActivateSMS
	DeactivateSMS
	// DeleteAMPolicy and DeleteSDMSubscription delete the resource at URI.
	DeleteAMPolicy
	DeleteSDMSubscription
	// ForgetReference gives up the claim on the reference URI.
	ForgetReference
	// AwaitCreate stands for a create that has outlived its routing context.
	// The replica that sent it removes the task; if it falls due, that replica
	// has died, and the SMF may hold an orphan.
	AwaitCreate
	// ReleaseAccess tells the SMF of an MA PDU session that it has lost Access.
	ReleaseAccess
	// SessionTimer falls due when a session has waited too long for an accept. It
	// is a task since every release keeps tasks, and the due index with them.
	SessionTimer
	// DeactivateUserPlane tells a session's SMF that the RAN has released its resources on Access.
	DeactivateUserPlane
	// TookBack is no work. It remembers that the downlink MessageID has been submitted
	// again, for as long as its node may repeat that it could not deliver it.
	TookBack
	// StatusTimer falls due when a UE has not been given the PDU session status since it lost a session.
	StatusTimer
)

// Task is outstanding work, mostly a call to an NF. It is committed
// together with its reason, so that another replica does it if this one dies.
// Every task is safe to repeat.
type Task struct {
	ID       uint64
	Kind     TaskKind
	Due      time.Time // until then, it belongs to the replica that set this
	Attempts uint8

	Target string // the NF instance's ID, if known
	URI    string
	Cause  string

	Session    nas.PDUSessionID
	Generation uint64
	Access     nas.Access
	MessageID  uint64
	// Incarnation is that of the SM context at URI.
	Incarnation nf.Incarnation
}

// SMContext returns the SM context that a task is about.
func (t *Task) SMContext() nf.SMContext {
	return nf.SMContext{SMF: t.Target, Reference: nf.Reference(t.URI), Incarnation: t.Incarnation}
}
