package client

import (
	"context"
	"errors"
	"fmt"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// Pending is a request that has been sent, and whose answer is a T.
type Pending[T any] struct {
	call call
	pick func(*pb.Reply) T
}

// Wait returns the answer. If ctx ends first, the request still runs its course.
func (p *Pending[T]) Wait(ctx context.Context) (answer T, err error) {
	select {
	case <-p.call.done:
		return p.pick(p.call.reply), p.call.err
	case <-ctx.Done():
		return answer, ctx.Err()
	}
}

// Then has f called with the answer, in place of [Pending.Wait] and of a goroutine
// to wait in. The calls for one UE's uplinks keep their order, as do those for its
// session updates, if Then follows each Start. f must not block.
func (p *Pending[T]) Then(f func(T, error)) {
	take := func() { f(p.pick(p.call.reply), p.call.err) }
	if p.call.then.Swap(&take) == finished {
		take()
	}
}

// await starts a request, and waits for its answer.
func await[Request, Answer any](ctx context.Context, start func(context.Context, Request) (*Pending[Answer], error), request Request) (none Answer, err error) {
	pending, err := start(ctx, request)
	if err != nil {
		return none, err
	}
	return pending.Wait(ctx)
}

// SendUplink has a message routed, and returns a result for each of its payloads.
// A reject is a result, not an error.
func (n *Node) SendUplink(ctx context.Context, request *pb.SendUplinkRequest) (*pb.SendUplinkResponse, error) {
	return await(ctx, n.StartUplink, request)
}

// StartUplink is [Node.SendUplink] without the wait for the answer, for a caller
// that must go on reading from its RAN. It waits only for a stream to be attached.
func (n *Node) StartUplink(ctx context.Context, request *pb.SendUplinkRequest) (*Pending[*pb.SendUplinkResponse], error) {
	pending := &Pending[*pb.SendUplinkResponse]{call{queue: queue{request.GetUeId(), uplinks}}, (*pb.Reply).GetUplink}
	return pending, n.start(ctx, &pending.call, &pb.AttachRequest{Kind: &pb.AttachRequest_Uplink{Uplink: request}})
}

// UpdateSessions passes what the RAN says about sessions to their SMFs. It never
// waits behind the UE's uplinks.
func (n *Node) UpdateSessions(ctx context.Context, request *pb.UpdateSessionsRequest) (*pb.UpdateSessionsResponse, error) {
	return await(ctx, n.StartUpdateSessions, request)
}

// StartUpdateSessions is [Node.UpdateSessions] without the wait for the answer.
func (n *Node) StartUpdateSessions(ctx context.Context, request *pb.UpdateSessionsRequest) (*Pending[*pb.UpdateSessionsResponse], error) {
	pending := &Pending[*pb.UpdateSessionsResponse]{call{queue: queue{request.GetUeId(), sessionUpdates}}, (*pb.Reply).GetUpdateSessions}
	return pending, n.start(ctx, &pending.call, &pb.AttachRequest{Kind: &pb.AttachRequest_UpdateSessions{UpdateSessions: request}})
}

// start sends a request on the current stream, or on the next if that is being left.
func (n *Node) start(ctx context.Context, c *call, request *pb.AttachRequest) error {
	c.done = make(chan struct{})
	for ctx.Err() == nil {
		n.mu.Lock()
		current, changed, stopped, wait := n.current, n.changed, n.stopped, n.predecessor(c.queue)
		n.mu.Unlock()
		if stopped {
			return ErrStopped
		}
		if wait == nil {
			if err := current.start(c, request); !errors.Is(err, errLeft) {
				return err
			}
			wait = changed
		}
		select {
		case <-wait:
		case <-ctx.Done():
		}
	}
	return fmt.Errorf("the request was not sent: %w", ctx.Err())
}

// predecessor returns the end of a call that a new one must not overtake, or nil.
// A stream knows nothing of the queues of those before it. n.mu is held.
func (n *Node) predecessor(q queue) <-chan struct{} {
	for s := range n.open {
		if s == n.current {
			continue
		}
		if done := s.unanswered(q); done != nil {
			return done
		}
	}
	return nil
}
