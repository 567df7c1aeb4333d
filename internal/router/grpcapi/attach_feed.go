package grpcapi

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/platform/keyedqueue"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/relay"
)

const (
	// maxEventBatch bounds one read of the outbox.
	maxEventBatch = 256
	// ackPause lets acknowledgements gather, so that many share a write to the store.
	ackPause = 2 * time.Millisecond
)

// feed takes a node's events from the outbox to its stream. An event fills a
// place in the window from when it is read until the outbox has removed it.
type feed struct {
	*Server
	// workCtx outlives the stream, so that an acknowledgement that came in is kept.
	workCtx context.Context
	node    string
	queue   outbox.Stream
	out     *outlet
	failed  chan error // gets the first error of the outbox or the store

	inWindow atomic.Int64
	room     chan struct{} // holds a token after the window has shrunk
	returns  *keyedqueue.Pool[*outbox.Delivery]
	receipts chan string // of finished events; as long as the window

	mu   sync.Mutex
	sent map[uint64]*outbox.Delivery // unacknowledged, by ID; nil after close

	stopPump        context.CancelFunc
	pumping, acking sync.WaitGroup
}

func (s *Server) startFeed(ctx context.Context, node string, queue outbox.Stream, out *outlet) *feed {
	window := s.limits.UnacknowledgedEvents
	f := &feed{
		Server: s, workCtx: context.WithoutCancel(ctx), node: node, queue: queue, out: out, failed: make(chan error, 1),
		room: make(chan struct{}, 1), receipts: make(chan string, window), sent: map[uint64]*outbox.Delivery{},
	}
	f.returns = keyedqueue.New(window, f.giveBack)
	ctx, f.stopPump = context.WithCancel(ctx)
	f.pumping.Go(func() {
		if err := f.pump(ctx); ctx.Err() == nil {
			f.abort(err)
		}
	})
	f.acking.Go(f.removeFinished)
	return f
}

// stopEvents returns when no more events will be sent. Acknowledgements go on.
func (f *feed) stopEvents() {
	f.stopPump()
	f.pumping.Wait()
}

// close stores the acknowledgements that have come in, and lets go of the queue.
func (f *feed) close() {
	f.stopEvents()
	f.mu.Lock()
	f.sent = nil
	f.mu.Unlock()
	f.returns.Close()
	close(f.receipts)
	f.acking.Wait()
	f.queue.Close()
}

func (f *feed) abort(err error) {
	select {
	case f.failed <- err:
	default:
	}
}

func (f *feed) pump(ctx context.Context) error {
	for ctx.Err() == nil {
		room := f.limits.UnacknowledgedEvents - int(f.inWindow.Load())
		if room == 0 {
			f.awaitRoom(ctx)
			continue
		}
		deliveries, err := f.queue.Next(ctx, min(room, maxEventBatch))
		if err != nil {
			return err
		}
		f.inWindow.Add(int64(len(deliveries)))
		now := time.Now()
		for _, d := range deliveries {
			f.offer(&d, now)
		}
	}
	return ctx.Err()
}

func (f *feed) awaitRoom(ctx context.Context) {
	select {
	case <-f.room:
	case <-ctx.Done():
	}
}

func (f *feed) offer(d *outbox.Delivery, now time.Time) {
	if !d.Expires.IsZero() && d.Expires.Before(now) {
		f.returns.Submit(string(d.UE), d)
		return
	}
	f.mu.Lock()
	_, repeat := f.sent[d.ID]
	if !repeat {
		f.sent[d.ID] = d
	}
	f.mu.Unlock()
	if repeat { // queued twice, and the first copy is still there
		f.receipts <- d.Receipt
		return
	}
	f.observer.EventSent(d.Kind)
	f.out.push(outgoing{message: &pb.AttachResponse{Kind: &pb.AttachResponse_Event{Event: convert.EventToProto(&d.Event)}}})
}

// acknowledge never blocks, since each queue behind it can hold the whole window.
func (f *feed) acknowledge(ack *pb.Ack) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, id := range ack.Delivered {
		if d := f.sent[id]; d != nil {
			delete(f.sent, id)
			f.receipts <- d.Receipt
		}
	}
	for _, id := range ack.NotDelivered {
		if d := f.sent[id]; d != nil {
			delete(f.sent, id)
			f.returns.Submit(string(d.UE), d)
		}
	}
}

// giveBack hands an undelivered event to the relay. If that may work later, the
// stream ends and the event stays queued; else it would block the queue for ever.
func (f *feed) giveBack(d *outbox.Delivery) {
	err := f.relay.NotDelivered(f.workCtx, f.node, d.Event)
	if errors.Is(err, uectx.ErrUnavailable) || errors.Is(err, relay.ErrOverloaded) {
		f.abort(err)
		return
	}
	if err != nil {
		f.fail(pb.RouterService_Attach_FullMethodName, err)
	}
	f.receipts <- d.Receipt
}

// removeFinished takes acknowledged events off the outbox, many at a time.
func (f *feed) removeFinished() {
	var batch []string
	for receipt := range f.receipts {
		time.Sleep(ackPause)
		batch = append(batch[:0], receipt)
		for range len(f.receipts) {
			batch = append(batch, <-f.receipts)
		}
		if err := f.queue.Ack(f.workCtx, batch...); err != nil {
			f.abort(err)
			return
		}
		f.inWindow.Add(-int64(len(batch)))
		select {
		case f.room <- struct{}{}:
		default:
		}
	}
}
