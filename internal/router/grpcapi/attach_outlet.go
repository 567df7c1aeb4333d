package grpcapi

import (
	"sync"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// outgoing is a message for the node.
type outgoing struct {
	message *pb.AttachResponse
	answers *exchange // nil for an event, which the window bounds
}

// outlet is the only writer of a stream. What gathers while it is busy reaches
// gRPC in one burst, and so shares a write to the socket.
type outlet struct {
	mu     sync.Mutex
	more   sync.Cond
	queue  []outgoing
	closed bool
	done   chan struct{}
}

func startOutlet(rpc pb.RouterService_AttachServer) *outlet {
	o := &outlet{done: make(chan struct{})}
	o.more.L = &o.mu
	go o.run(rpc)
	return o
}

// push never blocks.
func (o *outlet) push(m outgoing) {
	o.mu.Lock()
	o.queue = append(o.queue, m)
	o.mu.Unlock()
	o.more.Signal()
}

// close returns a channel that is closed when all that was pushed has been sent.
func (o *outlet) close() <-chan struct{} {
	o.mu.Lock()
	o.closed = true
	o.mu.Unlock()
	o.more.Signal()
	return o.done
}

func (o *outlet) run(rpc pb.RouterService_AttachServer) {
	defer close(o.done)
	var err error // ends the stream, which the intake notices
	for burst := o.take(nil); len(burst) > 0; burst = o.take(burst) {
		for _, m := range burst {
			if err == nil {
				err = rpc.Send(m.message)
			}
			if m.answers != nil {
				m.answers.recycle()
			}
		}
	}
}

// take swaps a spent burst for the next, which is empty only after close.
func (o *outlet) take(spent []outgoing) (burst []outgoing) {
	clear(spent)
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.queue) == 0 && !o.closed {
		o.more.Wait()
	}
	burst, o.queue = o.queue, spent[:0]
	return burst
}
