package grpcapi

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/platform/keyedqueue"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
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

// eventSender takes a node's events from the outbox to its stream. An event fills a
// place in the window from when it is read until the outbox has removed it.
type eventSender struct {
	*Server
	// workCtx outlives the stream, so that an acknowledgement that came in is kept.
	workCtx   context.Context
	node      string
	deletions bool // the node has asked to hear of them
	queue     outbox.Stream
	out       *writer
	failed    chan error // gets the first error of the outbox or the store

	inWindow    atomic.Int64
	room        chan struct{} // holds a token after the window has shrunk
	undelivered *keyedqueue.Pool[func()]
	receipts    chan string // of finished events; as long as the window

	mu   sync.Mutex
	sent map[uint64]*outbox.Delivery // unacknowledged, by ID; nil after close

	stopSending     context.CancelFunc
	sending, acking sync.WaitGroup
}

func (s *Server) startEventSender(ctx context.Context, node string, deletions bool, queue outbox.Stream, out *writer) *eventSender {
	window := s.limits.UnacknowledgedEvents
	es := &eventSender{
		Server: s, workCtx: context.WithoutCancel(ctx), node: node, deletions: deletions, queue: queue, out: out, failed: make(chan error, 1),
		room: make(chan struct{}, 1), receipts: make(chan string, window), sent: map[uint64]*outbox.Delivery{},
	}
	es.undelivered = keyedqueue.New(window, func(report func()) { report() })
	ctx, es.stopSending = context.WithCancel(ctx)
	es.sending.Go(func() {
		if err := es.send(ctx); ctx.Err() == nil {
			es.abort(err)
		}
	})
	es.acking.Go(es.removeFinished)
	return es
}

// stopEvents returns when no more events will be sent. Acknowledgements go on.
func (es *eventSender) stopEvents() {
	es.stopSending()
	es.sending.Wait()
}

// close stores the acknowledgements that have come in, and lets go of the queue.
func (es *eventSender) close() {
	es.stopEvents()
	es.mu.Lock()
	es.sent = nil
	es.mu.Unlock()
	es.undelivered.Close()
	close(es.receipts)
	es.acking.Wait()
	es.queue.Close()
}

func (es *eventSender) abort(err error) {
	select {
	case es.failed <- err:
	default:
	}
}

func (es *eventSender) send(ctx context.Context) error {
	for ctx.Err() == nil {
		room := es.limits.UnacknowledgedEvents - int(es.inWindow.Load())
		if room == 0 {
			es.awaitRoom(ctx)
			continue
		}
		deliveries, err := es.queue.Next(ctx, min(room, maxEventBatch))
		if err != nil {
			return err
		}
		es.inWindow.Add(int64(len(deliveries)))
		now := time.Now()
		for _, d := range deliveries {
			es.sendOne(&d, now)
		}
	}
	return ctx.Err()
}

func (es *eventSender) awaitRoom(ctx context.Context) {
	select {
	case <-es.room:
	case <-ctx.Done():
	}
}

func (es *eventSender) sendOne(d *outbox.Delivery, now time.Time) {
	if d.Deleted && !es.deletions {
		es.receipts <- d.Receipt
		return
	}
	if !d.Expires.IsZero() && d.Expires.Before(now) {
		es.undelivered.Submit(string(d.UE), func() { es.reportUndelivered(d) })
		return
	}
	es.mu.Lock()
	_, repeat := es.sent[d.ID]
	if !repeat {
		es.sent[d.ID] = d
	}
	es.mu.Unlock()
	if repeat { // queued twice, and the first copy is still there
		es.receipts <- d.Receipt
		return
	}
	es.observer.EventSent(d.Kind)
	es.out.push(outgoing{message: &pb.AttachResponse{Kind: &pb.AttachResponse_Event{Event: convert.EventToProto(&d.Event)}}})
}

// acknowledge never blocks, since each queue behind it can hold the whole window.
// What becomes of an undelivered event depends on the UE's state, so its report
// follows the changes of state that the node sent first.
func (es *eventSender) acknowledge(ack *pb.Ack, awaitChanges func(ue string)) {
	es.mu.Lock()
	defer es.mu.Unlock()
	for _, id := range ack.Delivered {
		if d := es.sent[id]; d != nil {
			delete(es.sent, id)
			es.receipts <- d.Receipt
		}
	}
	for _, id := range ack.NotDelivered {
		if d := es.sent[id]; d != nil {
			delete(es.sent, id)
			es.undelivered.Submit(string(d.UE), func() {
				awaitChanges(string(d.UE))
				es.reportUndelivered(d)
			})
		}
	}
}

// reportUndelivered hands an undelivered event to the relay. If that may work later, the
// stream ends and the event stays queued; else it would block the queue for ever.
func (es *eventSender) reportUndelivered(d *outbox.Delivery) {
	var err error
	if d.ServingNode == "" && !d.Deleted { // nothing depends on a copy, or on a deleted UE
		d.ForWorkingSession = d.ForWorkingSession || d.Inherited
		err = es.relay.NotDelivered(es.workCtx, es.node, d.Event)
	}
	if errors.Is(err, recordstore.ErrUnavailable) || errors.Is(err, relay.ErrOverloaded) {
		es.abort(err)
		return
	}
	if err != nil {
		es.fail(pb.RouterService_Attach_FullMethodName, err)
	}
	es.receipts <- d.Receipt
}

// removeFinished takes acknowledged events off the outbox, many at a time.
func (es *eventSender) removeFinished() {
	var batch []string
	for receipt := range es.receipts {
		time.Sleep(ackPause)
		batch = append(batch[:0], receipt)
		for range len(es.receipts) {
			batch = append(batch, <-es.receipts)
		}
		if err := es.queue.Ack(es.workCtx, batch...); err != nil {
			es.abort(err)
			return
		}
		es.inWindow.Add(-int64(len(batch)))
		select {
		case es.room <- struct{}{}:
		default:
		}
	}
}
