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

// writer is the only writer of a stream. What gathers while it is busy reaches
// gRPC in one burst, and so shares a write to the socket.
type writer struct {
	mu     sync.Mutex
	more   sync.Cond
	queue  []outgoing
	closed bool
	done   chan struct{}
}

func startWriter(rpc pb.RouterService_AttachServer) *writer {
	w := &writer{done: make(chan struct{})}
	w.more.L = &w.mu
	go w.run(rpc)
	return w
}

// push never blocks.
func (w *writer) push(m outgoing) {
	w.mu.Lock()
	w.queue = append(w.queue, m)
	w.mu.Unlock()
	w.more.Signal()
}

// close returns a channel that is closed when all that was pushed has been sent.
func (w *writer) close() <-chan struct{} {
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.more.Signal()
	return w.done
}

func (w *writer) run(rpc pb.RouterService_AttachServer) {
	defer close(w.done)
	encodes := !isLocal(rpc.Context())
	var err error // ends the stream, which the receiver notices
	for burst := w.take(nil); len(burst) > 0; burst = w.take(burst) {
		for _, m := range burst {
			if err == nil {
				err = rpc.Send(m.message)
			}
			if m.answers != nil {
				m.answers.recycle(encodes)
			}
		}
	}
}

// take swaps a spent burst for the next, which is empty only after close.
func (w *writer) take(spent []outgoing) (burst []outgoing) {
	clear(spent)
	w.mu.Lock()
	defer w.mu.Unlock()
	for len(w.queue) == 0 && !w.closed {
		w.more.Wait()
	}
	burst, w.queue = w.queue, spent[:0]
	return burst
}
