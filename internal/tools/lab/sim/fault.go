package sim

import (
	"context"
	"sync"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// Fault is how an NF misbehaves towards requests. The zero value is none.
type Fault struct {
	// Delay holds a request back before the NF acts on it, which it does even
	// if the caller has given up.
	Delay time.Duration
	// AnswerDelay holds the answer back after the NF has acted.
	AnswerDelay time.Duration
	// Hang neither acts nor answers, until the caller gives up or the fault is replaced.
	Hang bool
	// Abort resets the request's stream, without acting.
	Abort bool
	// Status, from 400, refuses with a ProblemDetails that has Cause.
	Status int
	Cause  string
	// SMCause has an SMF reject a new session: in its answer, which then has
	// Status and Cause if they are set, or if Late in a transfer after a 201.
	SMCause nas.SMCause
	Late    bool

	// Operation limits the fault to one, as [Exchange] names it.
	Operation string
	// Count limits it to that many requests.
	Count int
}

type faults struct {
	mu       sync.Mutex
	current  Fault
	replaced chan struct{}
}

// SetFault replaces the NF's fault, and lets the requests go on that the old one holds.
func (s *Server) SetFault(fault Fault) {
	f := &s.faults
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.replaced != nil {
		close(f.replaced)
	}
	f.current, f.replaced = fault, make(chan struct{})
}

// Fault returns the NF's fault, with what is left of its Count.
func (s *Server) Fault() Fault {
	s.faults.mu.Lock()
	defer s.faults.mu.Unlock()
	return s.faults.current
}

// take returns the fault for a request, and a channel that closes when it is replaced.
func (f *faults) take(operation string) (Fault, <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	fault := f.current
	if fault.Operation != "" && fault.Operation != operation {
		return Fault{}, nil
	}
	if fault.Count == 1 {
		f.current = Fault{}
	} else if fault.Count > 1 {
		f.current.Count--
	}
	return fault, f.replaced
}

// pause waits for d or until cut closes, and reports whether ctx is still alive.
func pause(ctx context.Context, d time.Duration, cut <-chan struct{}) bool {
	if d > 0 {
		select {
		case <-time.After(d):
		case <-cut:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}
