package redisconn

import (
	"context"
	"iter"
	"sync/atomic"

	"github.com/redis/go-redis/v9"
)

// master is the way to one server. With a [Durability] it has two pipelines, so
// that unconfirmed requests never wait behind a barrier.
type master struct {
	client                 *redis.Client
	confirmed, unconfirmed *pipeline

	verdict   atomic.Pointer[error] // of the last barrier
	stopProbe context.CancelFunc
}

func (c *Conn) newMaster(client *redis.Client) *master {
	m := &master{client: client, stopProbe: func() {}}
	m.unconfirmed = newPipeline(func(ctx context.Context, batch []*call) {
		pipeline := client.Pipeline()
		for _, c := range batch {
			_ = pipeline.Process(ctx, c.cmd)
		}
		_, _ = pipeline.Exec(ctx) // each command has its own error
	})
	c.workers.Go(m.unconfirmed.run)
	if m.confirmed = m.unconfirmed; c.durability.IsZero() {
		return m
	}
	m.confirmed = newPipeline(func(ctx context.Context, batch []*call) {
		cmds := make([]*redis.Cmd, len(batch))
		for i, call := range batch {
			cmds[i] = call.cmd
		}
		c.execConfirmed(ctx, client, batch[0].request.shard, cmds...)
	})
	c.workers.Go(m.confirmed.run)
	return m
}

// enqueue never blocks. A nil master takes nothing.
func (m *master) enqueue(c *call) error {
	switch {
	case m == nil:
		return errNoMaster
	case c.request.unconfirmed:
		return m.unconfirmed.enqueue(c)
	}
	return m.confirmed.enqueue(c)
}

func (m *master) close() {
	m.stopProbe()
	m.confirmed.close()
	m.unconfirmed.close()
}

// routes is the master of each shard. It is replaced, never changed.
type routes [Shards]*master

// masters yields each master once, with the first of its shards.
func (r *routes) masters() iter.Seq2[Shard, *master] {
	return func(yield func(Shard, *master) bool) {
		seen := map[*master]bool{nil: true}
		for shard, m := range r {
			if !seen[m] && !yield(Shard(shard), m) {
				return
			}
			seen[m] = true
		}
	}
}

// reroute opens the way to new masters, and closes that to former ones.
func (c *Conn) reroute(clientOf func(Shard) *redis.Client) {
	known, unused := map[*redis.Client]*master{}, map[*master]bool{}
	for _, m := range c.routes.Load().masters() {
		known[m.client], unused[m] = m, true
	}
	var next routes
	var added []*master
	for shard := range Shard(Shards) {
		client := clientOf(shard)
		if client != nil && known[client] == nil {
			known[client] = c.newMaster(client)
			added = append(added, known[client])
		}
		next[shard] = known[client]
		delete(unused, next[shard])
	}
	c.routes.Store(&next)
	for m := range unused {
		m.close()
	}
	for i := 0; i < len(added) && !c.durability.IsZero(); i++ {
		var ctx context.Context
		ctx, added[i].stopProbe = context.WithCancel(context.Background())
		c.workers.Go(func() { c.probe(ctx, added[i]) })
	}
}
