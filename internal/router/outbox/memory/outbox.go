// Package memory is an outbox in the process, for a router of one replica.
package memory

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// Outbox implements [outbox.Outbox].
type Outbox struct {
	limits outbox.Limits
	epoch  string

	mu     sync.Mutex
	queues map[string]*queue
}

// New returns an empty outbox.
func New(limits outbox.Limits) *Outbox {
	return &Outbox{limits: limits.OrDefaults(), epoch: rand.Text(), queues: map[string]*queue{}}
}

func (o *Outbox) queueOf(node string) *queue {
	q := o.queues[node]
	if q == nil {
		q = newQueue(time.Now())
		o.queues[node] = q
	}
	return q
}

// Append implements [outbox.Outbox].
func (o *Outbox) Append(_ context.Context, node string, events ...uectx.Event) error {
	if len(events) == 0 {
		return nil
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.queueOf(node).add(events, o.limits, time.Now())
}

// Attach implements [outbox.Outbox].
func (o *Outbox) Attach(_ context.Context, node string) (outbox.Stream, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	q := o.queueOf(node)
	q.wake()
	s := &stream{outbox: o, queue: q, changed: make(chan struct{}, 1)}
	if q.newest != nil {
		s.inherited = len(q.entries)
	}
	q.newest = s
	return s, nil
}

// Absent implements [outbox.Outbox].
func (o *Outbox) Absent(_ context.Context, since time.Time) ([]string, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	var nodes []string
	for node, q := range o.queues {
		if !q.attached() && q.seen.Before(since) {
			nodes = append(nodes, node)
		}
	}
	slices.Sort(nodes)
	return nodes, nil
}

// Reclaim implements [outbox.Outbox].
func (o *Outbox) Reclaim(_ context.Context, node string, take func(*uectx.Event) (bool, error)) error {
	o.mu.Lock()
	q := cmp.Or(o.queues[node], new(queue))
	entries := slices.Clone(q.entries)
	o.mu.Unlock()
	for _, e := range entries {
		if taken, err := take(&e.event); err != nil {
			return err
		} else if taken {
			o.mu.Lock()
			q.remove(e.number)
			o.mu.Unlock()
		}
	}
	return nil
}

// Forget implements [outbox.Outbox].
func (o *Outbox) Forget(_ context.Context, node string) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if q := o.queues[node]; q != nil && !q.attached() {
		q.newest = nil
		delete(o.queues, node)
	}
	return nil
}

// Backlog implements [outbox.Outbox].
func (o *Outbox) Backlog(context.Context) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	total := 0
	for _, q := range o.queues {
		total += len(q.entries)
	}
	return total, nil
}
