package redisconn

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
)

const (
	// MaxQueued is how many requests can wait for one master. Further ones fail at once.
	MaxQueued = 16384
	// maxBatch bounds the replies that Redis holds for one pipeline.
	maxBatch = 512
)

var (
	errQueueFull = fmt.Errorf("%d requests are waiting for Redis already", MaxQueued)
	errNoLane    = errors.New("the master of the key is not known yet")
	errExpired   = errors.New("the request's time ran out behind earlier ones")
)

// A lane sends the requests for one master, a pipeline at a time. Those that
// arrive during a round trip make up the next pipeline, so batches grow with
// the load and nothing waits on a timer. A slow master delays only its own lane.
type lane struct {
	master *redis.Client
	queue  chan *call

	mu     sync.RWMutex // keeps enqueue from a closed queue
	closed bool
}

func newLane(master *redis.Client) *lane {
	return &lane{master: master, queue: make(chan *call, MaxQueued)}
}

// enqueue never blocks. A nil lane takes nothing.
func (l *lane) enqueue(c *call) error {
	if l == nil {
		return errNoLane
	}
	l.mu.RLock()
	defer l.mu.RUnlock()
	if l.closed {
		return errNoLane
	}
	select {
	case l.queue <- c:
		return nil
	default:
		return errQueueFull
	}
}

// close lets run end when the queue is empty.
func (l *lane) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.closed {
		l.closed = true
		close(l.queue)
	}
}

func (l *lane) run() {
	batch := make([]*call, 0, maxBatch)
	for first := range l.queue {
		// Goroutines that are ready to run get to add their requests. A round trip
		// costs far more than a command, and with none ready this returns at once.
		runtime.Gosched()
		batch = append(batch[:0], first)
		for range min(len(l.queue), maxBatch-1) {
			batch = append(batch, <-l.queue)
		}
		l.send(batch)
	}
}

// send ends every call of a batch by the deadline of its oldest.
func (l *lane) send(batch []*call) {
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
	pipeline := l.master.Pipeline()
	for _, c := range batch {
		_ = pipeline.Process(ctx, c.cmd)
	}
	_, _ = pipeline.Exec(ctx) // each command has its own error
	for _, c := range batch {
		c.done <- struct{}{}
	}
}

// routes is the lane of each shard. It is replaced, never changed.
type routes [Shards]*lane

// reroute gives each master a lane, and closes those of former masters.
func (c *Conn) reroute(masterOf func(Shard) *redis.Client) {
	unused := map[*lane]bool{}
	lanes := map[*redis.Client]*lane{}
	for _, l := range c.routes.Load() {
		if l != nil {
			lanes[l.master], unused[l] = l, true
		}
	}
	var next routes
	for shard := range Shard(Shards) {
		master := masterOf(shard)
		if master != nil && lanes[master] == nil {
			lanes[master] = newLane(master)
			c.workers.Go(lanes[master].run)
		}
		next[shard] = lanes[master]
		delete(unused, next[shard])
	}
	c.routes.Store(&next)
	for l := range unused {
		l.close()
	}
}
