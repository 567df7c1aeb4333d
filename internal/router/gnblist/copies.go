package gnblist

import (
	"context"
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// sharingMaxAge is how long a replica goes by what it has read about the nodes.
const sharingMaxAge = 250 * time.Millisecond

// WithCopies returns an outbox that also gives the pages and deregistrations of a
// node that shares its UEs to each other such node with a connected gNB. An idle
// UE may be anywhere in its registration area, and its last node may be gone.
func WithCopies(inner outbox.Outbox, nodes Store) outbox.Outbox {
	return &copying{Outbox: inner, nodes: nodes}
}

type copying struct {
	outbox.Outbox
	nodes Store

	mu      sync.Mutex
	sharing map[string]time.Time // replaced, never changed
	readAt  time.Time
}

// Append makes the copies even if the node's own queue is full, as that of a node
// that has gone may be. A copy that cannot be queued is left out.
func (c *copying) Append(ctx context.Context, node string, events ...uectx.Event) error {
	err := c.Outbox.Append(ctx, node, events...)
	var copies []uectx.Event
	for _, e := range events {
		if e.Kind == uectx.Page || e.Kind == uectx.Deregister {
			e.ServingNode = node
			copies = append(copies, e)
		}
	}
	if len(copies) == 0 {
		return err
	}
	now := time.Now()
	sharing := c.sharingNodes(ctx, now)
	if _, shares := sharing[node]; shares {
		for other, connectedUntil := range sharing {
			if other != node && connectedUntil.After(now) {
				_ = c.Outbox.Append(ctx, other, copies...)
			}
		}
	}
	return err
}

// sharingNodes keeps to what it last read while the store is away.
func (c *copying) sharingNodes(ctx context.Context, now time.Time) map[string]time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	if now.Sub(c.readAt) > sharingMaxAge {
		if sharing, err := c.nodes.Sharing(ctx); err == nil {
			c.sharing = sharing
		}
		c.readAt = time.Now()
	}
	return c.sharing
}
