package grpcapi

import (
	"sync"

	"golang.org/x/sync/semaphore"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// A UE's requests on a stream pass three queues, of which only the last two wait for NFs:
//
//	arrivals  all of them, in the order sent. A change of state is carried out here;
//	          the others are bound to the UE's state at this moment, and go on to
//	uplinks   where an uplink is routed, or
//	updates   where a session update is passed to the SMFs

// exchange is a request, the work on it and its reply, in one block that is used
// again once the reply has been sent.
type exchange struct {
	request pb.AttachRequest
	method  string // that of the same request as a single call
	work    uplinkWork
	update  *updateWork
	// It takes cost from both budgets. That of the stream bounds the queue of a
	// node that does not read.
	budgets budgets
	cost    int64

	*replySpace
}

// replySpace is a reply with the parts that an uplink's has. A node in this process keeps it.
type replySpace struct {
	response pb.AttachResponse
	asReply  pb.AttachResponse_Reply
	reply    pb.Reply
	asUplink pb.Reply_Uplink
	uplink   uplinkAnswer
}

// budgets bounds one kind of request, so that no kind crowds another out. unsent
// is the stream's, held until the reply is sent. underWay is that of all streams,
// held only during the work, so a node that does not read takes nothing from the others.
type budgets struct{ unsent, underWay *semaphore.Weighted }

var exchanges = sync.Pool{New: func() any { return &exchange{replySpace: new(replySpace)} }}

// unlessBroken makes a queue's worker of a step. What still waits when a stream
// breaks is dropped: it could overtake what the node has sent on its next stream.
func (in *receiver) unlessBroken(step func(*exchange)) func(*exchange) {
	return func(e *exchange) {
		if in.rpc.Context().Err() != nil {
			in.answer(e, nil)
			return
		}
		step(e)
	}
}

func (in *receiver) arrive(e *exchange) {
	switch kind := e.request.Kind.(type) {
	case *pb.AttachRequest_Uplink:
		in.admitUplink(e, kind.Uplink)
	case *pb.AttachRequest_UpdateSessions:
		in.admitUpdate(e, kind.UpdateSessions)
	default:
		in.answer(e, in.changeState(e))
	}
}

func (in *receiver) admitUplink(e *exchange, request *pb.SendUplinkRequest) {
	ahead := in.uplinks.Len(request.UeId)
	if ahead > in.limits.QueuePerUE {
		in.answer(e, in.queueFull())
		return
	}
	if e.work.invalid = e.work.read(in.node, request); e.work.invalid == nil {
		in.relay.Admit(in.workCtx, &e.work.uplink, ahead > 0)
	}
	in.uplinks.Submit(request.UeId, e) // only this worker adds to that queue, so it has room
}

func (in *receiver) admitUpdate(e *exchange, request *pb.UpdateSessionsRequest) {
	var err error
	if ahead := in.updates.Len(request.UeId); ahead > in.limits.QueuePerUE {
		err = in.queueFull()
	} else {
		e.update, err = in.acceptUpdate(in.workCtx, request, ahead > 0)
	}
	if err != nil {
		in.answer(e, err)
		return
	}
	in.updates.Submit(request.UeId, e)
}

func (in *receiver) changeState(e *exchange) (err error) {
	service, ctx := routerService{Server: in.Server}, in.workCtx
	switch kind := e.request.Kind.(type) {
	case *pb.AttachRequest_PutUe:
		reply := new(pb.Reply_PutUe)
		reply.PutUe, err = service.PutUE(ctx, kind.PutUe)
		e.reply.Kind = reply
	case *pb.AttachRequest_UpdateUe:
		reply := new(pb.Reply_UpdateUe)
		reply.UpdateUe, err = service.UpdateUE(ctx, kind.UpdateUe)
		e.reply.Kind = reply
	case *pb.AttachRequest_DeleteUe:
		reply := new(pb.Reply_DeleteUe)
		reply.DeleteUe, err = service.DeleteUE(ctx, kind.DeleteUe)
		e.reply.Kind = reply
	case *pb.AttachRequest_SyncSessions:
		reply := new(pb.Reply_SyncSessions)
		reply.SyncSessions, err = service.SyncSessions(ctx, kind.SyncSessions)
		e.reply.Kind = reply
	}
	return err
}

func (in *receiver) routeUplink(e *exchange) {
	e.asUplink.Uplink, e.reply.Kind = &e.uplink.response, &e.asUplink
	err := e.work.invalid
	if err == nil {
		err = in.sendUplink(in.workCtx, &e.work, &e.uplink, e.request.GetUplink().IncludeReason)
	}
	in.answer(e, err)
}

func (in *receiver) updateSessions(e *exchange) {
	response, err := in.sendUpdate(in.workCtx, e.update)
	e.reply.Kind = &pb.Reply_UpdateSessions{UpdateSessions: response}
	in.answer(e, err)
}

// answer ends the work on a request, lets go of it, and sends its reply.
func (in *receiver) answer(e *exchange, err error) {
	if err != nil {
		e.reply.Kind = &pb.Reply_Error{Error: in.fail(e.method, err)}
	}
	if e.budgets.underWay != nil {
		e.budgets.underWay.Release(e.cost)
	}
	e.reply.Id, e.asReply.Reply, e.response.Kind = e.request.Id, &e.reply, &e.asReply
	e.request.Reset()
	in.out.push(outgoing{&e.response, e})
}

// recycle is called when the reply has been sent. gRPC keeps no message that it has
// encoded, since the server has no stats handler and no tracing.
func (e *exchange) recycle(encoded bool) {
	e.budgets.unsent.Release(e.cost)
	space := e.replySpace
	if encoded {
		*space = replySpace{}
	} else {
		space = new(replySpace)
	}
	*e = exchange{replySpace: space}
	exchanges.Put(e)
}
