package grpcapi

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// A node's stream has four kinds of goroutine, so that none of them waits for
// another's peer:
//
//	receiver     reads the node's messages, and queues each request under its UE
//	workers      carry requests out, one goroutine for each UE that has any
//	eventSender  takes events from the outbox, and acknowledgements back to it
//	writer       writes, in bursts, whatever the others have for the node
//
// The handler itself only watches them, so it can end a stream whose node
// neither reads nor writes.

func (s routerService) Attach(rpc pb.RouterService_AttachServer) error {
	if s.draining.Err() != nil {
		return errDraining
	}
	if !s.streams.TryAcquire(1) {
		return overloaded("%d streams are open", s.limits.Streams)
	}
	defer s.streams.Release(1)
	hello, err := awaitHello(rpc)
	if err != nil {
		return err
	}
	node, err := callerOf(rpc.Context()).nodeNamed(hello.Node)
	if err != nil {
		return err
	}
	node = cmp.Or(node, uectx.DefaultNode)
	queue, err := s.outbox.Attach(rpc.Context(), node)
	if err != nil {
		return err
	}
	attached := &pb.Attached{Node: node, Epoch: convert.Text(queue.Epoch()), StateChanges: true}
	attached.Resync = hello.Epoch != "" && hello.Epoch != attached.Epoch
	s.observer.Attached(node)
	err = s.serveStream(rpc, hello, attached, queue)
	s.observer.Detached(node, err)
	return err
}

// awaitHello sends the headers first. A node that waits for them knows that the
// replica is running, and leaves no hello behind in one that is frozen.
func awaitHello(rpc pb.RouterService_AttachServer) (*pb.Hello, error) {
	if err := rpc.SendHeader(nil); err != nil {
		return nil, err
	}
	var first pb.AttachRequest
	received := make(chan error, 1)
	go func() { received <- rpc.RecvMsg(&first) }()
	select {
	case err := <-received:
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		if hello := first.GetHello(); hello != nil {
			return hello, nil
		}
	case <-time.After(handshakeTimeout):
	}
	return nil, &convert.FieldError{Field: "hello", Problem: "must be the first message of a stream, within " + handshakeTimeout.String()}
}

// serveStream runs a stream until every request that it took has been carried out.
func (s *Server) serveStream(rpc pb.RouterService_AttachServer, hello *pb.Hello, attached *pb.Attached, queue outbox.Stream) error {
	out := startWriter(rpc)
	out.push(outgoing{message: &pb.AttachResponse{Kind: &pb.AttachResponse_Attached{Attached: attached}}})
	events := s.startEventSender(rpc.Context(), attached.Node, hello.Deletions, queue, out)
	in := s.startReceiver(rpc, attached.Node, events, out)

	var why error
	select {
	case why = <-in.ended:
	case <-rpc.Context().Done():
		why = context.Canceled
	case why = <-events.failed:
		s.announceEnd(why, in, events, out)
	case <-s.draining.Done():
		why = errDraining
		s.announceEnd(why, in, events, out)
	}
	events.close()
	in.close()
	select {
	case <-out.close():
	case <-time.After(s.limits.CloseTimeout):
	}
	return why
}

// announceEnd asks the node to close its side, and serves it until it has.
func (s *Server) announceEnd(why error, in *receiver, events *eventSender, out *writer) {
	events.stopEvents()
	out.push(outgoing{message: &pb.AttachResponse{Kind: &pb.AttachResponse_Closing{Closing: describe(why)}}})
	select {
	case <-in.ended:
	case <-time.After(s.limits.CloseTimeout):
	}
}
