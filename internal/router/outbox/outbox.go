// Package outbox carries events from the replica that accepts them to the
// NGAP node that must act on them, on whichever replica it attaches, and
// whenever it does. Delivery is in order and at least once.
package outbox

import (
	"cmp"
	"context"
	"errors"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
)

// The errors of an outbox, beside [recordstore.ErrUnavailable].
var (
	// ErrFull means that a node's queue has no room. Nothing was added.
	ErrFull = errors.New("the node's queue is full")
	// ErrSuperseded means that the node has attached again, here or elsewhere.
	ErrSuperseded = errors.New("a newer stream of this node has attached")
	// ErrStoreLost means that the store may have lost writes, in a restart or a failover.
	ErrStoreLost = errors.New("the store may have lost writes")
)

// Limits bounds each node's queue. A zero stands for the default.
type Limits struct {
	Events int
	Bytes  int
}

// OrDefaults returns the limits without zeros.
func (l Limits) OrDefaults() Limits {
	return Limits{Events: cmp.Or(l.Events, 10_000), Bytes: cmp.Or(l.Bytes, 16<<20)}
}

// Outbox is a queue of events for each node.
type Outbox interface {
	// Append adds events in order, all or none. One whose ID was added in the
	// last few minutes is skipped, so a repeat is harmless. A full queue drops
	// only events that have expired.
	Append(ctx context.Context, node string, events ...uectx.Event) error

	// Attach supersedes the node's earlier stream. The new one starts with the
	// oldest event that has not been acknowledged.
	Attach(ctx context.Context, node string) (Stream, error)

	// Absent returns the nodes that have a queue, and have had no stream since
	// that time. One that never attached counts from its first event.
	Absent(ctx context.Context, since time.Time) ([]string, error)

	// Reclaim offers each event in a node's queue to take, in order, and removes
	// those that it takes. A stream is left alone, and may have sent them too.
	Reclaim(ctx context.Context, node string, take func(*uectx.Event) (bool, error)) error

	// Forget removes the queue of a node that has no stream now.
	Forget(ctx context.Context, node string) error

	// Backlog counts the events that wait in all queues.
	Backlog(ctx context.Context) (int, error)
}

// Delivery is an event as a stream hands it out.
type Delivery struct {
	uectx.Event
	// Receipt acknowledges it.
	Receipt string
	// Inherited says that an earlier stream may have sent it, so that a node
	// which has restarted since does not know whether it was delivered.
	Inherited bool
}

// Stream reads one node's queue. One goroutine may call Next while others call Ack.
type Stream interface {
	// Epoch names the store's unbroken run of writes. If a node last saw
	// another, writes may have been lost in between.
	Epoch() string

	// Next waits for up to limit more events, expired ones included. It ends
	// with the context's error, ErrSuperseded, ErrStoreLost or
	// [recordstore.ErrUnavailable].
	Next(ctx context.Context, limit int) ([]Delivery, error)

	// Ack removes events from the queue. It fails with ErrSuperseded, and
	// removes nothing, if a newer stream has attached.
	Ack(ctx context.Context, receipts ...string) error

	// Close ends the stream. What it has not acknowledged stays in the queue.
	Close()
}
