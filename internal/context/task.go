package uectx

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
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
)

// Task is a call that the router owes to an NF. It is committed together with
// its reason, so that another replica makes it if this one dies. Every task
// is safe to repeat.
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
	MessageID  uint64
}
