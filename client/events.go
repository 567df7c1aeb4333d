package client

import (
	"context"
	"math"
	"sync"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/platform/keyedqueue"
	"github.com/amf-router/amf-router/internal/platform/recent"
)

// remembered is how many events are recognised when they come again. It is many
// times what a router leaves unacknowledged.
const remembered = 1 << 15

// dispatcher hands events to the handler, and acknowledges them. The router's
// window of unacknowledged events bounds its queues and goroutines.
type dispatcher struct {
	ctx    context.Context
	handle func(context.Context, *pb.Event) error
	byUE   *keyedqueue.Pool[arrival]

	mu        sync.Mutex
	delivered *recent.Map[uint64, bool] // the outcomes of events, by ID
}

// arrival is an event, and the stream on which to acknowledge it.
type arrival struct {
	stream *stream
	event  *pb.Event
}

func newDispatcher(ctx context.Context, handle func(context.Context, *pb.Event) error) *dispatcher {
	d := &dispatcher{ctx: ctx, handle: handle, delivered: recent.New[uint64, bool](remembered)}
	d.byUE = keyedqueue.New(math.MaxInt, d.run)
	return d
}

// dispatch queues an event. A repeat queues behind its original, so by its turn
// the outcome is known.
func (d *dispatcher) dispatch(s *stream, event *pb.Event) {
	d.byUE.Submit(event.UeId, arrival{s, event})
}

// close waits for the handlers that are running.
func (d *dispatcher) close() { d.byUE.Close() }

func (d *dispatcher) run(a arrival) {
	d.mu.Lock()
	delivered, repeat := d.delivered.Get(a.event.Id)
	d.mu.Unlock()
	if !repeat {
		if d.ctx.Err() != nil {
			return
		}
		if delivered = d.handle(d.ctx, a.event) == nil; !delivered && d.ctx.Err() != nil {
			return
		}
		d.remember(a.event.Id, delivered)
	}
	a.stream.acknowledge(a.event.Id, delivered)
}

func (d *dispatcher) remember(id uint64, delivered bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.delivered.Put(id, delivered)
}
