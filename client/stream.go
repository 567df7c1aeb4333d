package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// errLeft means that a stream takes no more requests. Nothing was sent.
var errLeft = errors.New("the stream has been left")

// queue names one of the router's queues, in which requests keep their order.
type queue struct {
	ue   string
	kind queueKind
}

type queueKind uint8

const (
	uplinks queueKind = iota
	sessionUpdates
	stateChanges
)

// follows reports whether a request of q must not overtake one of earlier.
func (q queue) follows(earlier queue) bool {
	return q == earlier || q.ue == earlier.ue && earlier.kind == stateChanges
}

// call is a request that waits for its reply.
type call struct {
	queue queue
	// unary makes a change of state as a single call of that node, for an older router.
	unary func(node string) (*pb.Reply, error)
	done  chan struct{} // closed once reply and err are set
	reply *pb.Reply
	err   error
	then  atomic.Pointer[func()] // nil, what [Pending.Then] has left, or finished
}

var finished = new(func())

func (c *call) finish(reply *pb.Reply, err error) {
	c.reply, c.err = reply, err
	if then := c.then.Swap(finished); then != nil {
		(*then)()
	}
	close(c.done)
}

// stream is one Attach call.
type stream struct {
	rpc      pb.RouterService_AttachClient
	cancel   context.CancelFunc
	attached *pb.Attached
	left     chan error // gets the first reason to use the stream no more
	leaving  atomic.Bool

	sendMu     sync.Mutex
	sendClosed bool
	scratch    []byte

	mu        sync.Mutex
	lastID    uint64
	calls     map[uint64]*call // nil once the stream has ended
	unsentAck *pb.Ack
}

// openStream attaches, unless ctx ends first. The stream lives on in streamCtx.
func openStream(ctx, streamCtx context.Context, c *Client, hello *pb.Hello) (*stream, error) {
	streamCtx, cancel := context.WithCancel(streamCtx)
	defer context.AfterFunc(ctx, cancel)()
	defer time.AfterFunc(connectTimeout, cancel).Stop()
	s := &stream{cancel: cancel, left: make(chan error, 1), calls: map[uint64]*call{}}
	var err error
	if s.rpc, err = c.Attach(streamCtx); err == nil {
		err = s.greet(hello)
	}
	if err != nil {
		if streamCtx.Err() != nil {
			err = status.Errorf(codes.DeadlineExceeded, "the router did not take the stream within %v", connectTimeout)
		}
		cancel()
		return nil, err
	}
	return s, nil
}

func (s *stream) greet(hello *pb.Hello) error {
	// Headers show that the replica is running. A frozen one would find the hello
	// when it thaws, and supersede the stream that the node has by then.
	// Recv gives the reason for a failure of either step.
	if _, err := s.rpc.Header(); err == nil {
		_ = s.rpc.Send(&pb.AttachRequest{Kind: &pb.AttachRequest_Hello{Hello: hello}})
	}
	first, err := s.rpc.Recv()
	if err != nil {
		return err
	}
	if s.attached = first.GetAttached(); s.attached == nil {
		return errors.New("the router did not answer the hello")
	}
	return nil
}

// start sends a request, whose reply will complete c. A nil stream has been left.
func (s *stream) start(c *call, request *pb.AttachRequest) error {
	if s == nil {
		return errLeft
	}
	if c.unary != nil && !s.attached.StateChanges {
		c.finish(c.unary(s.attached.Node))
		return nil
	}
	s.sendMu.Lock()
	defer s.sendMu.Unlock()
	if err := s.check(request); err != nil {
		return (&pb.Error{Code: uint32(codes.InvalidArgument), Reason: pb.ErrorReason_ERROR_REASON_INVALID_REQUEST, Message: err.Error()}).Err()
	}
	if s.sendClosed || !s.register(c, request) {
		return errLeft
	}
	_ = s.rpc.Send(request) // a failure ends the stream, and receive then fails the call
	return nil
}

// check refuses a request that would end the stream for all UEs: one that is too
// large, or whose text, such as a DNN from a UE, is not UTF-8.
func (s *stream) check(request *pb.AttachRequest) (err error) {
	const limit = pb.MaxRequestSize - 11 // leaves room for the ID
	if u := request.GetUplink(); len(u.GetOctets()) > 0 && len(u.GetOctets())+len(u.UeId)+len(u.Node) < limit/2 && utf8.ValidString(u.UeId) && utf8.ValidString(u.Node) {
		return nil // the usual request, which is spared the encoding
	}
	if s.scratch, err = (proto.MarshalOptions{}).MarshalAppend(s.scratch[:0], request); err != nil {
		return fmt.Errorf("the request cannot be encoded: %w", err)
	}
	if size := len(s.scratch); size > limit {
		s.scratch = nil
		return fmt.Errorf("the request has %d octets, and the limit is %d", size, limit)
	}
	return nil
}

func (s *stream) register(c *call, request *pb.AttachRequest) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.leaving.Load() {
		return false
	}
	s.lastID++
	request.Id, s.calls[s.lastID] = s.lastID, c
	return true
}

// unanswered returns the end of some call that q follows, or nil if there is none.
func (s *stream) unanswered(q queue) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range s.calls {
		if q.follows(c.queue) {
			return c.done
		}
	}
	return nil
}

// acknowledge sends an acknowledgement. If it is lost, the event comes again.
// Handlers that end together share a message, which the first of them sends.
func (s *stream) acknowledge(event uint64, delivered bool) {
	if !s.noteOutcome(event, delivered) {
		return
	}
	runtime.Gosched()
	s.sendMu.Lock()
	defer s.sendMu.Unlock()
	s.mu.Lock()
	ack := s.unsentAck
	s.unsentAck = nil
	s.mu.Unlock()
	if !s.sendClosed {
		_ = s.rpc.Send(&pb.AttachRequest{Kind: &pb.AttachRequest_Ack{Ack: ack}})
	}
}

func (s *stream) noteOutcome(event uint64, delivered bool) (first bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if first = s.unsentAck == nil; first {
		s.unsentAck = new(pb.Ack)
	}
	if delivered {
		s.unsentAck.Delivered = append(s.unsentAck.Delivered, event)
	} else {
		s.unsentAck.NotDelivered = append(s.unsentAck.NotDelivered, event)
	}
	return first
}

// closeSend tells the router to answer what it has been sent, and to end the stream.
func (s *stream) closeSend() {
	s.sendMu.Lock()
	defer s.sendMu.Unlock()
	if !s.sendClosed {
		s.sendClosed = true
		_ = s.rpc.CloseSend() // documented never to fail
	}
}

func (s *stream) leave(why error) {
	if !s.leaving.Swap(true) {
		s.left <- why
	}
}

// receive reads the stream to its end. It never waits for a handler or a send.
func (s *stream) receive(events *dispatcher) {
	defer s.cancel()
	for {
		message, err := s.rpc.Recv()
		if errors.Is(err, io.EOF) {
			err = status.Error(codes.Unavailable, "the router ended the stream")
		}
		if err != nil {
			s.fail(err)
			return
		}
		switch kind := message.Kind.(type) {
		case *pb.AttachResponse_Reply:
			s.complete(kind.Reply)
		case *pb.AttachResponse_Event:
			events.dispatch(s, kind.Event)
		case *pb.AttachResponse_Closing:
			s.leave(kind.Closing.Err())
		}
	}
}

func (s *stream) complete(reply *pb.Reply) {
	s.mu.Lock()
	c := s.calls[reply.Id]
	delete(s.calls, reply.Id)
	s.mu.Unlock()
	if c != nil {
		c.finish(reply, reply.GetError().Err())
	}
}

// fail ends the calls that have no reply. They do not wrap the stream's status,
// whose code would invite a retry.
func (s *stream) fail(why error) {
	s.leave(why)
	s.mu.Lock()
	calls := s.calls
	s.calls = nil
	s.mu.Unlock()
	for _, id := range slices.Sorted(maps.Keys(calls)) {
		calls[id].finish(nil, fmt.Errorf("%w: %s", ErrStreamBroken, status.Convert(why).Message()))
	}
}
