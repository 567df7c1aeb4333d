package relay

import (
	"fmt"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

const (
	// eventLease is how long a writer has to move its events to the outbox
	// before the sweeper does.
	eventLease = 2 * time.Second
	// storeAllowance is the time that a lease leaves for steps in the store.
	storeAllowance = 3 * time.Second
	// spareEvents is the room in a record for events beyond the waiting downlinks.
	spareEvents = 48
)

// transaction is the next version of a record, with the work that its writer takes
// on. Its methods do no I/O.
type transaction struct {
	*uectx.UE
	before *uectx.UE // nil if there is no record yet
	relay  *Relay
	now    time.Time

	ownsEvents bool
	// tasksInBackground spares the writer the wait for ownTasks.
	tasksInBackground bool
	ownTasks          []uectx.Task
	notes             []Note
}

func (r *Relay) newTransaction(ue *uectx.UE) *transaction {
	return &transaction{UE: ue.Clone(), before: ue, relay: r, now: r.now()}
}

// note is reported once the transaction has been committed.
func (d *transaction) note(incident Incident, format string, args ...any) {
	d.notes = append(d.notes, Note{incident, d.ID(), fmt.Sprintf(format, args...)})
}

// stamp completes an event for this UE.
func (d *transaction) stamp(e uectx.Event) uectx.Event {
	e.UE = d.ID()
	if e.ID == 0 {
		e.ID = newID()
	}
	if e.Expires.IsZero() {
		e.Expires = d.now.Add(d.relay.limits.EventAge)
	}
	return e
}

// emit owes an event to the UE's node. Downlinks were counted when they were
// accepted; the bound here holds while a node's queue stays full.
func (d *transaction) emit(e uectx.Event) {
	switch {
	case d.Deleted:
	case e.Kind != uectx.Downlink && len(d.Events) >= d.relay.limits.WaitingDownlinks+spareEvents:
		d.note(EventDropped, "%d events are owed to node %q already", len(d.Events), d.Node)
	default:
		d.Events = append(d.Events, d.stamp(e))
		d.takeEvents()
	}
}

// takeEvents makes this writer the one that moves the owed events to the outbox.
func (d *transaction) takeEvents() {
	d.ownsEvents, d.EventsDue = true, d.now.Add(eventLease)
}

func (d *transaction) removeEvents(gone []uectx.Event) {
	d.Events = slices.DeleteFunc(d.Events, func(e uectx.Event) bool {
		return slices.ContainsFunc(gone, func(g uectx.Event) bool { return g.ID == e.ID })
	})
	if len(d.Events) == 0 {
		d.EventsDue = time.Time{}
	}
}

// addTask adds a task, which this writer attempts after the commit.
func (d *transaction) addTask(t uectx.Task) {
	t.ID = newID()
	d.Tasks = append(d.Tasks, t)
	d.takeTask(&d.Tasks[len(d.Tasks)-1])
}

// takeTask leases a task. The lease covers both rounds of [Relay.attemptTasks],
// and a discovery or a second form of the reference.
func (d *transaction) takeTask(t *uectx.Task) {
	t.Attempts++
	t.Due = d.now.Add(3*d.relay.callTimeout + storeAllowance)
	d.ownTasks = append(d.ownTasks, *t)
}

// sessionTask returns a task about the SM context of a session.
func sessionTask(kind uectx.TaskKind, key nf.SessionKey, sm nf.SMContext) uectx.Task {
	return uectx.Task{Kind: kind, Target: sm.SMF, URI: string(sm.Reference), Session: key.ID, Generation: key.Generation}
}

// concerns reports whether a task is about that session.
func concerns(t *uectx.Task, key nf.SessionKey) bool {
	return t.Session == key.ID && t.Generation == key.Generation
}
