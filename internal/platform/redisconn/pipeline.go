package redisconn

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"
)

const (
	// MaxQueued is how many requests can wait for one master. Further ones fail at once.
	MaxQueued = 16384
	// maxBatch bounds the replies that Redis holds for one pipeline.
	maxBatch = 512
)

var (
	errQueueFull = fmt.Errorf("%d requests are waiting for Redis already", MaxQueued)
	errNoMaster  = errors.New("the master of the key is not known yet")
	errExpired   = errors.New("the request's time ran out behind earlier ones")
)

// A pipeline sends the requests for one master, a batch at a time. Those that
// arrive during a round trip make up the next pipeline, so batches grow with
// the load and nothing waits on a timer. A slow master delays only its own pipeline.
type pipeline struct {
	exec  func(context.Context, []*call) // gives each command its outcome
	queue chan *call

	mu     sync.RWMutex // keeps enqueue from a closed queue
	closed bool
}

func newPipeline(exec func(context.Context, []*call)) *pipeline {
	return &pipeline{exec: exec, queue: make(chan *call, MaxQueued)}
}

// enqueue never blocks.
func (p *pipeline) enqueue(c *call) error {
	p.mu.RLock()
	defer p.mu.RUnlock()
	if p.closed {
		return errNoMaster
	}
	select {
	case p.queue <- c:
		return nil
	default:
		return errQueueFull
	}
}

// close lets run end when the queue is empty.
func (p *pipeline) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.closed {
		p.closed = true
		close(p.queue)
	}
}

func (p *pipeline) run() {
	batch := make([]*call, 0, maxBatch)
	for first := range p.queue {
		// Goroutines that are ready to run get to add their requests. A round trip
		// costs far more than a command, and with none ready this returns at once.
		runtime.Gosched()
		batch = append(batch[:0], first)
		for range min(len(p.queue), maxBatch-1) {
			batch = append(batch, <-p.queue)
		}
		p.send(batch)
	}
}

// send ends every call of a batch by the deadline of its oldest.
func (p *pipeline) send(batch []*call) {
	now := time.Now()
	for len(batch) > 0 && !batch[0].deadline.After(now) {
		batch[0].fail(errExpired)
		batch = batch[1:]
	}
	if len(batch) == 0 {
		return
	}
	ctx, cancel := context.WithDeadline(context.Background(), batch[0].deadline)
	defer cancel()
	p.exec(ctx, batch)
	for _, c := range batch {
		c.done <- struct{}{}
	}
}
