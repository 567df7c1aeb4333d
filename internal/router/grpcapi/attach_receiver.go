package grpcapi

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/platform/keyedqueue"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

const (
	// costUnit is the size at which a request counts once more against a limit.
	costUnit = 4 << 10
	// busyStreams is how many streams can be at their limit at once.
	busyStreams = 4
	// maxUnreadRefusals is how many refusals a node may leave unread. Beyond that
	// the router stops reading from it too.
	maxUnreadRefusals = 1024
)

// receiver reads a node's messages, and has its requests carried out.
type receiver struct {
	*Server
	rpc  pb.RouterService_AttachServer
	node caller
	// workCtx outlives the stream: work that has begun is finished.
	workCtx context.Context
	events  *eventSender
	out     *writer

	uplinkQueue, updateQueue requestQueue
	refusals                 *semaphore.Weighted
	closed                   atomic.Bool
	ended                    chan error // gets nil when the node closes its side
}

// requestQueue holds one kind of request, so that neither waits for the other.
type requestQueue struct {
	method string
	byUE   *keyedqueue.Pool[*exchange]
	// unsent is the stream's budget, held until the reply is sent. underWay is that
	// of all streams, held only during the work, so a node that does not read
	// takes nothing from the others.
	unsent, underWay *semaphore.Weighted
}

// exchange is a request, the work on it and its reply, in one block that is used
// again once the reply has been sent.
type exchange struct {
	request pb.AttachRequest
	work    uplinkWork
	// Until then it holds cost of a budget, which is what bounds the queue of a
	// node that does not read.
	budget *semaphore.Weighted
	cost   int64

	response pb.AttachResponse
	asReply  pb.AttachResponse_Reply
	reply    pb.Reply
	asUplink pb.Reply_Uplink
}

var exchanges = sync.Pool{New: func() any { return new(exchange) }}

func (s *Server) startReceiver(rpc pb.RouterService_AttachServer, node string, events *eventSender, out *writer) *receiver {
	in := &receiver{
		Server: s, rpc: rpc, node: caller{node: node}, workCtx: context.WithoutCancel(rpc.Context()), events: events, out: out,
		refusals: semaphore.NewWeighted(maxUnreadRefusals), ended: make(chan error, 1),
	}
	in.uplinkQueue = in.newQueue(pb.RouterService_SendUplink_FullMethodName, s.uplinks, in.routeUplink)
	in.updateQueue = in.newQueue(pb.RouterService_UpdateSessions_FullMethodName, s.updates, in.passUpdates)
	go func() { in.ended <- in.read() }()
	return in
}

func (in *receiver) newQueue(method string, underWay *semaphore.Weighted, carryOut func(*exchange) error) requestQueue {
	q := requestQueue{method: method, underWay: underWay, unsent: semaphore.NewWeighted(int64(in.limits.Requests))}
	q.byUE = keyedqueue.New(in.limits.QueuePerUE, func(e *exchange) {
		// What still waits when a stream breaks is dropped: it could overtake
		// what the node has sent on its next stream.
		if in.rpc.Context().Err() == nil {
			if err := carryOut(e); err != nil {
				e.reply.Kind = &pb.Reply_Error{Error: in.fail(method, err)}
			}
		}
		underWay.Release(e.cost)
		in.out.push(e.finish(q.unsent))
	})
	return q
}

func (in *receiver) routeUplink(e *exchange) error {
	e.asUplink.Uplink, e.reply.Kind = &e.work.response, &e.asUplink
	return in.sendUplink(in.workCtx, in.node, e.request.GetUplink(), &e.work)
}

func (in *receiver) passUpdates(e *exchange) error {
	response, err := in.updateSessions(in.workCtx, in.node, e.request.GetUpdateSessions())
	e.reply.Kind = &pb.Reply_UpdateSessions{UpdateSessions: response}
	return err
}

// finish returns the message with the reply, and lets go of the request.
func (e *exchange) finish(budget *semaphore.Weighted) outgoing {
	e.reply.Id, e.asReply.Reply, e.response.Kind = e.request.Id, &e.reply, &e.asReply
	e.request.Reset()
	e.budget = budget
	return outgoing{&e.response, e}
}

// recycle is called when gRPC has encoded the reply. It keeps no message beyond
// that, since the server has no stats handler and no tracing.
func (e *exchange) recycle() {
	e.budget.Release(e.cost)
	*e = exchange{}
	exchanges.Put(e)
}

// close refuses further requests, and waits for those that were taken.
func (in *receiver) close() {
	in.closed.Store(true)
	in.uplinkQueue.byUE.Close()
	in.updateQueue.byUE.Close()
}

func (in *receiver) read() error {
	for {
		e := exchanges.Get().(*exchange)
		err := in.rpc.RecvMsg(&e.request)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = in.take(e)
		}
		if err != nil {
			return err
		}
	}
}

// take acts on one message. An error ends the stream.
func (in *receiver) take(e *exchange) error {
	switch kind := e.request.Kind.(type) {
	case *pb.AttachRequest_Uplink:
		return in.submit(&in.uplinkQueue, kind.Uplink.UeId, e)
	case *pb.AttachRequest_UpdateSessions:
		return in.submit(&in.updateQueue, kind.UpdateSessions.UeId, e)
	case *pb.AttachRequest_Ack:
		in.events.acknowledge(kind.Ack)
		e.request.Reset()
		exchanges.Put(e)
		return nil
	default: // perhaps one of a later release, which need not end the stream
		return in.refuse(pb.RouterService_Attach_FullMethodName, e, &convert.FieldError{Field: "kind", Problem: "must be uplink, update_sessions or ack"})
	}
}

func (in *receiver) submit(q *requestQueue, ue string, e *exchange) error {
	e.cost = int64(min(1+proto.Size(&e.request)/costUnit, in.limits.Requests))
	if !q.unsent.TryAcquire(e.cost) {
		return in.refuse(q.method, e, overloaded("this stream has reached its limit of %d requests without a reply", in.limits.Requests))
	}
	if !q.underWay.TryAcquire(e.cost) {
		q.unsent.Release(e.cost)
		return in.refuse(q.method, e, overloaded("this replica's queues are full"))
	}
	if q.byUE.Submit(ue, e) {
		return nil
	}
	q.underWay.Release(e.cost)
	q.unsent.Release(e.cost)
	if in.closed.Load() {
		return in.refuse(q.method, e, overloaded("the stream is closing"))
	}
	return in.refuse(q.method, e, overloaded("%d requests of this UE are waiting", in.limits.QueuePerUE))
}

func (in *receiver) refuse(method string, e *exchange, why error) error {
	e.reply.Kind = &pb.Reply_Error{Error: in.fail(method, why)}
	if in.refusals.Acquire(in.rpc.Context(), 1) != nil {
		return context.Canceled
	}
	e.cost = 1
	in.out.push(e.finish(in.refusals))
	return nil
}
