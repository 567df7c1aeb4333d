package lifecycle

import (
	"errors"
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
	// spareEvents is the room in a record for events beyond the waiting downlinks.
	spareEvents = 48
)

// The refusals of an event. The machine is to be discarded after one.
var (
	ErrUnknownSession = errors.New("unknown PDU session")
	ErrLimit          = errors.New("limit reached")
	// ErrHandoverOngoing refuses a transfer until an N2 handover has ended.
	ErrHandoverOngoing = errors.New("a handover is ongoing")
	// ErrIdle refuses N2 information about resources that an idle UE does not have.
	ErrIdle = errors.New("the UE is in CM-IDLE state")
	// ErrUnreachable refuses a transfer to an idle UE that cannot be paged.
	ErrUnreachable = errors.New("the UE is idle and cannot be paged")
)

// Config is the same for all machines of a replica.
type Config struct {
	CreateTime    time.Duration // after which a pending session expires
	TaskLease     time.Duration // for which a task belongs to the writer that took it
	PagingTimeout time.Duration
	EventAge      time.Duration // after which an event is not delivered

	WaitingDownlinks, WaitingBytes int // for each UE
	// RejectDuringHandover refuses transfers as TS 29.518 has it, instead of keeping them.
	RejectDuringHandover bool
	// DeregisterOnLoss has the UE of a lost session register anew, instead of being paged.
	DeregisterOnLoss bool
	// NewID returns a random identifier.
	NewID func() uint64
}

// Machine applies events to the next version of a UE's record.
type Machine struct {
	*uectx.UE
	Now time.Time
	Effects

	config *Config
}

// Effects is what the caller has to do. Events and tasks are in the record too,
// so that a sweeper takes over if the caller dies.
type Effects struct {
	// Changed is set if an event has changed the record in more than its Events.
	Changed bool
	// SendEvents asks for the record's Events to be moved to the node's queue.
	SendEvents bool
	RunTasks   []uectx.Task
	// Notes and Establishments are for logs and metrics.
	Notes          []Note
	Establishments []Establishment
}

// New returns a machine on a copy of the record.
func New(ue *uectx.UE, now time.Time, config *Config) *Machine {
	return &Machine{UE: ue.Clone(), Now: now, config: config}
}

var offline = Config{CreateTime: time.Hour, NewID: func() uint64 { return 0 }}

// Simulate applies events to a UE's sessions, for explanations: no time passes,
// and the effects are dropped.
func Simulate(ue *uectx.UE, events func(*Machine)) {
	m := New(ue, time.Unix(0, 0), &offline)
	events(m)
	ue.Sessions = m.Sessions
}

func (m *Machine) note(incident Incident, format string, args ...any) {
	m.Notes = append(m.Notes, Note{incident, m.ID(), fmt.Sprintf(format, args...)})
}

func (m *Machine) isDue(t time.Time) bool { return !t.IsZero() && !t.After(m.Now) }

// stamp completes an event for this UE.
func (m *Machine) stamp(e uectx.Event) uectx.Event {
	e.UE, e.Connection = m.ID(), m.Connection
	if e.ID == 0 {
		e.ID = m.config.NewID()
	}
	if e.Expires.IsZero() {
		e.Expires = m.Now.Add(m.config.EventAge)
	}
	return e
}

// Emit adds an event for the UE's node. Downlinks were counted when they were
// accepted; the bound here holds while a node's queue stays full.
func (m *Machine) Emit(e uectx.Event) {
	switch {
	case m.Deleted:
	case e.Kind != uectx.Downlink && len(m.Events) >= m.config.WaitingDownlinks+spareEvents:
		m.note(EventDropped, "%d events for node %q are outstanding already", len(m.Events), m.Node)
	default:
		m.Events = append(m.Events, m.stamp(e))
		m.takeEvents()
	}
}

func (m *Machine) takeEvents() { m.SendEvents, m.EventsDue = true, m.Now.Add(eventLease) }

// RemoveEvents takes events out of the record.
func (m *Machine) RemoveEvents(gone []uectx.Event) {
	m.Events = slices.DeleteFunc(m.Events, func(e uectx.Event) bool {
		return slices.ContainsFunc(gone, func(g uectx.Event) bool { return g.ID == e.ID })
	})
	if len(m.Events) == 0 {
		m.EventsDue = time.Time{}
	}
}

// AddTask adds a task. The caller runs it after the commit, unless it has a
// due time: then the sweeper does.
func (m *Machine) AddTask(t uectx.Task) {
	t.ID = m.config.NewID()
	if t.Due.IsZero() {
		m.takeTask(&t)
	}
	m.Tasks, m.Changed = append(m.Tasks, t), true
}

func (m *Machine) takeTask(t *uectx.Task) {
	t.Attempts++
	t.Due = m.Now.Add(m.config.TaskLease)
	m.RunTasks = append(m.RunTasks, *t)
}

// LeaveTasksToSweeper is for a caller that must not wait for NFs.
func (m *Machine) LeaveTasksToSweeper() {
	for i := range m.Tasks {
		if t := &m.Tasks[i]; slices.Contains(m.RunTasks, *t) {
			t.Due, t.Attempts = m.Now, t.Attempts-1
		}
	}
	m.RunTasks = nil
}

// removeTasks removes a session's tasks of one kind, or with zero of all kinds.
func (m *Machine) removeTasks(kind uectx.TaskKind, key nf.SessionKey) (removed bool) {
	had := len(m.Tasks)
	m.Tasks = slices.DeleteFunc(m.Tasks, func(t uectx.Task) bool {
		return (kind == 0 || t.Kind == kind) && t.Session == key.ID && t.Generation == key.Generation
	})
	m.Changed = m.Changed || len(m.Tasks) < had
	return len(m.Tasks) < had
}

// Expire applies the time-outs that have come, and takes on the work that is due.
func (m *Machine) Expire() {
	if !m.isDue(m.NextDue()) {
		return
	}
	m.Changed = true
	m.expireSessions()
	m.expireStatusTimer()
	for i := range m.Tasks {
		if t := &m.Tasks[i]; m.isDue(t.Due) {
			if t.Kind == uectx.AwaitCreate && t.URI != "" { // so nothing need be left behind
				t.Kind, t.Cause = uectx.ReleaseSMContext, string(nf.ReleaseUnspecified)
			}
			m.takeTask(t)
		}
	}
	m.expireWaiting()
	if m.isDue(m.EventsDue) {
		m.takeEvents()
		expired := slices.DeleteFunc(slices.Clone(m.Events), func(e uectx.Event) bool { return !e.Expires.Before(m.Now) })
		m.RemoveEvents(expired)
		m.fail(nf.FailureUnspecified, expiredInQueue, expired...)
	}
}
