// Package keyedqueue runs the items of one key in order, and those of different keys
// side by side, so that a slow item delays only its own key.
//
// A busy key has one goroutine. Goroutines are kept for the next key, since
// growing a new stack costs more than routing a message. The caller bounds the
// number of items, and with it that of the goroutines.
package keyedqueue

import "sync"

// maxIdle bounds the goroutines that wait for a key.
const maxIdle = 256

// Pool is a queue for each key. It is safe for concurrent use.
type Pool[T any] struct {
	run   func(T)
	depth int

	mu     sync.Mutex
	busy   map[string]*worker[T]
	idle   []*worker[T] // the most recently used last
	closed bool
	done   sync.WaitGroup
	ran    sync.Cond // after each item
}

type worker[T any] struct {
	first   chan T
	key     string
	backlog []T
	ran     int // items, of all its keys
}

// New returns a pool that calls run for each item. Up to depth items of a key
// may wait behind the one that is running.
func New[T any](depth int, run func(T)) *Pool[T] {
	p := &Pool[T]{run: run, depth: depth, busy: map[string]*worker[T]{}}
	p.ran.L = &p.mu
	return p
}

// Submit queues an item without blocking. It reports false if the key's queue
// is full, or the pool is closed.
func (p *Pool[T]) Submit(key string, item T) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return false
	}
	if w := p.busy[key]; w != nil {
		if len(w.backlog) >= p.depth {
			return false
		}
		w.backlog = append(w.backlog, item)
		return true
	}
	w := p.idleOrNewWorker()
	w.key, p.busy[key] = key, w
	w.first <- item
	return true
}

// Len counts a key's items, the running one included.
func (p *Pool[T]) Len(key string) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	if w := p.busy[key]; w != nil {
		return 1 + len(w.backlog)
	}
	return 0
}

// Flush waits until the items that a key has now have run.
func (p *Pool[T]) Flush(key string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if w := p.busy[key]; w != nil {
		for last := w.ran + 1 + len(w.backlog); w.ran < last; {
			p.ran.Wait()
		}
	}
}

// Close refuses further items, and waits until those that were taken have run.
func (p *Pool[T]) Close() {
	p.mu.Lock()
	p.closed = true
	for _, w := range p.idle {
		close(w.first)
	}
	p.idle = nil
	p.mu.Unlock()
	p.done.Wait()
}

func (p *Pool[T]) idleOrNewWorker() *worker[T] {
	if last := len(p.idle) - 1; last >= 0 {
		w := p.idle[last]
		p.idle = p.idle[:last]
		return w
	}
	w := &worker[T]{first: make(chan T, 1)}
	p.done.Go(func() {
		for item := range w.first {
			for more := true; more; item, more = p.next(w) {
				p.run(item)
			}
		}
	})
	return w
}

// next returns the next item of the worker's key, or gives the key up.
func (p *Pool[T]) next(w *worker[T]) (item T, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	w.ran++
	p.ran.Broadcast()
	if len(w.backlog) > 0 {
		item, w.backlog[0] = w.backlog[0], item
		w.backlog = w.backlog[1:]
		return item, true
	}
	delete(p.busy, w.key)
	if p.closed || len(p.idle) >= maxIdle {
		close(w.first)
	} else {
		p.idle = append(p.idle, w)
	}
	return item, false
}
