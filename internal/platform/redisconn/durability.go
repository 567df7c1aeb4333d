package redisconn

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
)

// Durability says where a master's data must be before a reply counts. With the
// zero value, in its memory is enough.
//
// It holds for reads too. What a read finds may be another's write that is not
// yet safe, or the old data of a master that has been replaced and does not know.
type Durability struct {
	// Replicas is how many of the master's replicas must have the data.
	Replicas int
	// Fsync requires it in the append-only files of the master and those replicas.
	Fsync bool
}

// IsZero reports whether replies count at once.
func (d Durability) IsZero() bool { return d == Durability{} }

// ErrNotDurable is an [ErrUnavailable] whose cause is that a master cannot meet the [Durability].
var ErrNotDurable = errors.New("redis.durability is not met")

var errNotProbed = fmt.Errorf("%w: the master has not confirmed a write yet", ErrNotDurable)

// barrierSource is a write that leaves nothing behind. WAIT covers the data up to
// its connection's last write, so after this one it covers all that the
// connection has seen. A script that starts with a DEL runs on a full server too.
const barrierSource = `
redis.call('DEL', KEYS[1])
redis.call('SET', KEYS[1], '')
return redis.call('DEL', KEYS[1])`

// barrierKey is a kind of key that exists only while that script runs.
const barrierKey = "barrier"

// confirm runs a pipeline with a barrier at its end, and returns nil if its
// replies count. The key says which slot the barrier writes to.
func (d Durability) confirm(ctx context.Context, pipeline redis.Pipeliner, key string, wait time.Duration) error {
	barrier := pipeline.Eval(ctx, barrierSource, []string{key})
	limit := max(wait.Milliseconds(), 1)
	var counts *redis.Cmd
	if d.Fsync {
		// A replica that reads the question with the write answers before its fsync, and then
		// not for up to a second. After a WAIT, the master asks again.
		if d.Replicas > 0 {
			limit = max(limit/2, 1)
			pipeline.Do(ctx, "wait", d.Replicas, limit)
		}
		counts = pipeline.Do(ctx, "waitaof", 1, d.Replicas, limit)
	} else {
		counts = pipeline.Do(ctx, "wait", d.Replicas, limit)
	}
	_, _ = pipeline.Exec(ctx) // each command has its own error
	if _, err := outcome(barrier); redis.HasErrorPrefix(err, "NOREPLICAS") {
		return fmt.Errorf("%w: %s", ErrNotDurable, err.Error())
	} else if err != nil {
		return err
	}
	value, err := outcome(counts)
	if err != nil {
		return explainWait(err)
	}
	return d.shortfall(Reply{value: value}, wait)
}

// explainWait tells a server that cannot wait from one that failed meanwhile.
func explainWait(err error) error {
	switch text := err.Error(); {
	case mayPass(err) || !refused(err):
		return err
	case strings.Contains(text, "unknown command"):
		return fmt.Errorf("%w: fsync needs WAITAOF, which came with Redis 7.2", ErrNotDurable)
	default:
		return fmt.Errorf("%w: %s", ErrNotDurable, text)
	}
}

// shortfall judges the reply of WAIT or WAITAOF.
func (d Durability) shortfall(counts Reply, wait time.Duration) error {
	replicas, did := counts.Int(), "received"
	if d.Fsync {
		if replicas, did = counts.At(1).Int(), "synced"; counts.At(0).Int() == 0 {
			return fmt.Errorf("%w: the master has not synced its append-only file within %v", ErrNotDurable, wait)
		}
	}
	if replicas < int64(d.Replicas) {
		return fmt.Errorf("%w: too few replicas: %d of the %d required have %s a write within %v", ErrNotDurable, replicas, d.Replicas, did, wait)
	}
	return nil
}

// notSent is the failure of a request that Redis never saw.
type notSent struct{ error }

func (e notSent) Unwrap() error { return e.error }

// unconfirmed is the failure of a request that has run, but whose reply does
// not count. It hides the barrier's error, which is no refusal of the request.
type unconfirmed struct{ cause error }

func (e unconfirmed) Error() string { return e.cause.Error() }

func (e unconfirmed) Is(target error) bool { return errors.Is(e.cause, target) }

// execConfirmed runs commands of one master on one connection, and fails those
// whose replies do not count. It sends nothing while the master is known to fall
// short, so that a write that is refused has not happened.
func (c *Conn) execConfirmed(ctx context.Context, client *redis.Client, shard Shard, cmds ...*redis.Cmd) {
	m := c.routes.Load()[shard]
	failure := m.shortfall()
	if failure != nil {
		failure = notSent{failure}
	} else {
		pipeline := client.Pipeline()
		for _, cmd := range cmds {
			_ = pipeline.Process(ctx, cmd)
		}
		if err := c.confirm(ctx, m, pipeline, shard); err != nil {
			failure = unconfirmed{err}
		}
	}
	for i := 0; i < len(cmds) && failure != nil; i++ {
		if err := cmds[i].Err(); err == nil || errors.Is(err, redis.Nil) {
			cmds[i].SetErr(failure)
		}
	}
}

// confirm also notes what it learns of the master. It waits for half of a request's
// time, so that the request still hears the reason.
func (c *Conn) confirm(ctx context.Context, m *master, pipeline redis.Pipeliner, shard Shard) error {
	err := c.durability.confirm(ctx, pipeline, c.Key(shard, barrierKey), c.timeout/2)
	if err == nil || errors.Is(err, ErrNotDurable) {
		m.verdict.Store(&err)
	}
	return err
}

// shortfall returns why the master cannot confirm a request now, if that is known.
func (m *master) shortfall() error {
	if m == nil {
		return errNoMaster
	}
	if verdict := m.verdict.Load(); verdict != nil {
		return *verdict
	}
	return errNotProbed
}

// probe sends barriers until the context ends. They find a shortfall before a
// request does, and they alone find its end.
func (c *Conn) probe(ctx context.Context, m *master) {
	// It goes round the master's shards, since one whose slot is moving takes no barrier.
	for shard := Shard(0); ctx.Err() == nil; shard = (shard + 1) % Shards {
		if c.routes.Load()[shard] != m {
			continue
		}
		limited, cancel := context.WithTimeout(ctx, c.timeout+MaxBlock)
		err := c.confirm(limited, m, m.client.Pipeline(), shard)
		cancel()
		pause := watchInterval
		if err != nil {
			pause = longestPause
		}
		if err != nil && !redirected(err) { // a master that follows one that was away may have no replica yet
			m.verdict.Store(&err)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

// shortfall returns the first of any master.
func (c *Conn) shortfall() error {
	if c.durability.IsZero() {
		return nil
	}
	for _, m := range c.routes.Load() {
		if err := m.shortfall(); err != nil {
			return err
		}
	}
	return nil
}

// Durable reports whether every master met the [Durability] when it was last tried.
func (c *Conn) Durable() bool { return c.shortfall() == nil }
