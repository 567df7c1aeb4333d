// Package flight runs one call at a time for all who need its result. The call
// runs apart from any of them, so one that gives up fails no other.
//
// Unlike in x/sync/singleflight, the user's own lock guards the call: deciding
// to start one, and storing its result, are each one step with the user's state.
package flight

import "sync"

// Call is work in progress. Value and Err are set when Done is closed.
type Call[T any] struct {
	Done  <-chan struct{}
	Value T
	Err   error
}

// Single holds at most one call in progress. Its methods need the user's lock.
type Single[T any] struct{ call *Call[T] }

// Running returns the call in progress, or nil.
func (s *Single[T]) Running() *Call[T] { return s.call }

// Do returns the call in progress, or starts work. finish gets its result
// under the lock, before anybody else does.
func (s *Single[T]) Do(lock sync.Locker, work func() (T, error), finish func(T, error)) *Call[T] {
	if s.call != nil {
		return s.call
	}
	done := make(chan struct{})
	call := &Call[T]{Done: done}
	s.call = call
	go func() {
		defer close(done)
		call.Value, call.Err = work()
		lock.Lock()
		defer lock.Unlock()
		s.call = nil
		finish(call.Value, call.Err)
	}()
	return call
}
