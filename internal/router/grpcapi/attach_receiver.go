package grpcapi

import (
	"context"
	"errors"
	"io"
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
	// spareArrivals is the room for a UE's changes of state that its other requests cannot take.
	spareArrivals = 16
)

// receiver reads a node's messages, and queues each request under its UE.
type receiver struct {
	*Server
	rpc  pb.RouterService_AttachServer
	node caller
	// workCtx outlives the stream: work that has begun is finished. Its caller is the node.
	workCtx context.Context
	events  *eventSender
	out     *writer

	arrivals, uplinks, updates               *keyedqueue.Pool[*exchange]
	uplinkBudget, updateBudget, changeBudget budgets
	refusals                                 *semaphore.Weighted
	closed                                   atomic.Bool
	ended                                    chan error // gets nil when the node closes its side
}

func (s *Server) startReceiver(rpc pb.RouterService_AttachServer, node string, events *eventSender, out *writer) *receiver {
	with := func(underWay *semaphore.Weighted) budgets {
		return budgets{semaphore.NewWeighted(int64(s.limits.Requests)), underWay}
	}
	in := &receiver{
		Server: s, rpc: rpc, node: caller{node: node}, events: events, out: out,
		uplinkBudget: with(s.uplinksUnderWay), updateBudget: with(s.updatesUnderWay), changeBudget: with(s.changesUnderWay),
		refusals: semaphore.NewWeighted(maxUnreadRefusals), ended: make(chan error, 1),
	}
	in.workCtx = context.WithValue(context.WithoutCancel(rpc.Context()), callerKey{}, in.node)
	in.arrivals = keyedqueue.New(in.maxForNFs()+spareArrivals, in.unlessBroken(in.arrive))
	in.uplinks = keyedqueue.New(s.limits.QueuePerUE, in.unlessBroken(in.routeUplink))
	in.updates = keyedqueue.New(s.limits.QueuePerUE, in.unlessBroken(in.updateSessions))
	go func() { in.ended <- in.read() }()
	return in
}

// maxForNFs is how many uplinks and session updates one UE can have under way.
func (in *receiver) maxForNFs() int { return 2 * (in.limits.QueuePerUE + 1) }

// close refuses further requests, and waits for those that were taken.
func (in *receiver) close() {
	in.closed.Store(true)
	in.arrivals.Close()
	in.uplinks.Close()
	in.updates.Close()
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
	var ue string
	budget := in.changeBudget
	switch kind := e.request.Kind.(type) {
	case *pb.AttachRequest_Uplink:
		e.method, ue, budget = pb.RouterService_SendUplink_FullMethodName, kind.Uplink.UeId, in.uplinkBudget
	case *pb.AttachRequest_UpdateSessions:
		e.method, ue, budget = pb.RouterService_UpdateSessions_FullMethodName, kind.UpdateSessions.UeId, in.updateBudget
	case *pb.AttachRequest_PutUe:
		e.method, ue = pb.RouterService_PutUE_FullMethodName, kind.PutUe.Ue.ID()
	case *pb.AttachRequest_UpdateUe:
		e.method, ue = pb.RouterService_UpdateUE_FullMethodName, kind.UpdateUe.UeId
	case *pb.AttachRequest_DeleteUe:
		e.method, ue = pb.RouterService_DeleteUE_FullMethodName, kind.DeleteUe.UeId
	case *pb.AttachRequest_SyncSessions:
		e.method, ue = pb.RouterService_SyncSessions_FullMethodName, kind.SyncSessions.UeId
	case *pb.AttachRequest_Ack:
		in.events.acknowledge(kind.Ack, in.arrivals.Flush)
		e.request.Reset()
		exchanges.Put(e)
		return nil
	default: // perhaps one of a later release, which need not end the stream
		e.method = pb.RouterService_Attach_FullMethodName
		return in.refuse(e, &convert.FieldError{Field: "kind", Problem: "must be an uplink, a session update, a change of state or an ack"})
	}
	if err := in.submit(budget, ue, e); err != nil {
		return in.refuse(e, err)
	}
	return nil
}

// submit queues a request, or says why not.
func (in *receiver) submit(b budgets, ue string, e *exchange) error {
	if b != in.changeBudget && in.arrivals.Len(ue) >= in.maxForNFs() {
		return in.queueFull()
	}
	e.budgets, e.cost = b, int64(min(1+sizeOf(&e.request)/costUnit, in.limits.Requests))
	if !b.unsent.TryAcquire(e.cost) {
		return overloaded("this stream has reached its limit of %d requests without a reply", in.limits.Requests)
	}
	if !b.underWay.TryAcquire(e.cost) {
		b.unsent.Release(e.cost)
		return overloaded("this replica's queues are full")
	}
	if in.arrivals.Submit(ue, e) {
		return nil
	}
	b.underWay.Release(e.cost)
	b.unsent.Release(e.cost)
	if in.closed.Load() {
		return overloaded("the stream is closing")
	}
	return in.queueFull()
}

// sizeOf is about the octets of a request. The usual one is spared a walk through its fields.
func sizeOf(request *pb.AttachRequest) int {
	if u := request.GetUplink(); u.GetOctets() != nil {
		return len(u.GetOctets()) + len(u.UeId) + len(u.Node) + len(u.ProtoReflect().GetUnknown()) + len(request.ProtoReflect().GetUnknown())
	}
	return proto.Size(request)
}

func (in *receiver) queueFull() error {
	return overloaded("%d requests of this UE are waiting", in.limits.QueuePerUE)
}

func (in *receiver) refuse(e *exchange, why error) error {
	if in.refusals.Acquire(in.rpc.Context(), 1) != nil {
		return context.Canceled
	}
	e.budgets, e.cost = budgets{unsent: in.refusals}, 1
	in.answer(e, why)
	return nil
}
