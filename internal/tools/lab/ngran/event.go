package ngran

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// Event is a message of either layer. One with neither is a change that no message caused.
type Event struct {
	NGAP ngap.Message
	NAS  nas.Message // plain
}

// Match picks an event.
type Match func(Event) bool

// Is matches the messages of type M, of either layer.
func Is[M any](e Event) bool {
	_, isNAS := e.NAS.(M)
	_, isNGAP := e.NGAP.(M)
	return isNAS || isNGAP
}

// watched is a lock, and those who wait for the events that happen under it.
type watched struct {
	mu       sync.Mutex
	watchers []*watcher
}

type watcher struct {
	ends  func(Event) (bool, error)
	event Event
	done  chan error
}

// await calls begin under the lock, and waits until ends, also under the lock, is true or fails.
func (w *watched) await(ctx context.Context, begin func() error, ends func(Event) (bool, error)) (Event, error) {
	me := &watcher{ends: ends, done: make(chan error, 1)}
	w.mu.Lock()
	w.watchers = append(w.watchers, me)
	if err := begin(); err != nil {
		w.dismiss(me, err)
	}
	w.mu.Unlock()
	select {
	case err := <-me.done:
		return me.event, err
	case <-ctx.Done():
		w.mu.Lock()
		defer w.mu.Unlock()
		w.dismiss(me, fmt.Errorf("no answer from the AMF: %w", ctx.Err()))
		return me.event, <-me.done
	}
}

func (w *watched) dismiss(one *watcher, err error) {
	if i := slices.Index(w.watchers, one); i >= 0 {
		w.watchers = slices.Delete(w.watchers, i, i+1)
		one.done <- err
	}
}

// tell shows an event to the watchers. The lock is held.
func (w *watched) tell(e Event) {
	for _, one := range slices.Backward(w.watchers) {
		if done, err := one.ends(e); done || err != nil {
			one.event = e
			w.dismiss(one, err)
		}
	}
}

// fail ends every wait. The lock is held.
func (w *watched) fail(err error) {
	for len(w.watchers) > 0 {
		w.dismiss(w.watchers[0], err)
	}
}

// expect returns the first event that matches once provoke has been called, outside the lock.
func (w *watched) expect(ctx context.Context, match Match, provoke func() error) (Event, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	provoked := make(chan error, 1)
	e, err := w.await(ctx, func() error {
		go func() {
			err := provoke()
			if provoked <- err; err != nil {
				cancel()
			}
		}()
		return nil
	}, func(e Event) (bool, error) { return match(e), nil })
	if failure := <-provoked; failure != nil {
		return e, failure
	}
	return e, err
}
