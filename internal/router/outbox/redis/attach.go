package redis

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

const (
	// heartbeat is how often a stream renews its lease, and learns if it was superseded.
	heartbeat = 500 * time.Millisecond
	// lease is how long a node counts as attached after a heartbeat.
	lease = 5 * time.Second
)

// KEYS: state, nodes, queue. ARGV: token, node, attached until. The token before the
// present one is kept, so that a retry does not oust a stream that came after it.
// It returns the number of entries that an earlier stream has left.
var attachScript = redisconn.NewScript(3, `
local tokens = redis.call('HMGET', KEYS[1], 'fence', 'ousted')
if tokens[1] ~= ARGV[1] and tokens[2] ~= ARGV[1] then
  redis.call('HSET', KEYS[1], 'fence', ARGV[1], 'ousted', tokens[1] or '')
  redis.call('ZADD', KEYS[2], ARGV[3], ARGV[2])
end
return tokens[1] and redis.call('XLEN', KEYS[3]) or 0`)

// KEYS and ARGV: as for attachScript.
var leaseScript = redisconn.NewScript(3, `
if redis.call('HGET', KEYS[1], 'fence') ~= ARGV[1] then
  return 0
end
redis.call('ZADD', KEYS[2], ARGV[3], ARGV[2])
return 1`)

// Attach implements [outbox.Outbox].
func (o *Outbox) Attach(ctx context.Context, node string) (outbox.Stream, error) {
	// The epoch comes first: whatever is lost after this ends the stream.
	epoch, err := o.conn.Epoch(ctx)
	if err != nil {
		return nil, err
	}
	shard := redisconn.ShardOf(node)
	s := &stream{
		conn: o.conn, epoch: epoch, node: node, token: rand.Text(), shard: shard,
		queue: o.conn.NamedKey(shard, queueKey, node), state: o.conn.NamedKey(shard, stateKey, node),
		last: "0-0", stopped: make(chan struct{}),
	}
	left, err := o.conn.Do(ctx, "attach", s.attachedFor(attachScript, lease))
	if err != nil {
		return nil, err
	}
	s.inherited = int(left.Int())
	s.life, s.end = context.WithCancelCause(context.Background())
	go s.keepAlive()
	return s, nil
}

func (s *stream) attachedFor(script *redisconn.Script, d time.Duration) redisconn.Request {
	return script.Call(s.shard, s.state, s.conn.Key(s.shard, nodesKey), s.queue, s.token, s.node, time.Now().Add(d).UnixMilli()).EvenIfFull()
}

// keepAlive holds the lease until the stream ends, and then gives it up.
func (s *stream) keepAlive() {
	defer close(s.stopped)
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for s.life.Err() == nil {
		select {
		case <-ticker.C:
			_ = s.renew(s.life) // if Redis is away, Next says so
		case <-s.epoch.Ended():
			s.end(outbox.ErrStoreLost)
		case <-s.life.Done():
		}
	}
	// If this fails, the lease runs out by itself.
	_, _ = s.conn.Do(context.Background(), "detach", s.attachedFor(leaseScript, 0).Unconfirmed())
}

// renew extends the lease, or ends the stream if it is no longer the node's.
func (s *stream) renew(ctx context.Context) error {
	held, err := s.conn.Do(ctx, "heartbeat", s.attachedFor(leaseScript, lease).Unconfirmed())
	if err == nil && held.Int() == 0 {
		return s.fencedOut(ctx)
	}
	return err
}

// fencedOut ends a stream whose token is not the stored one, and returns why:
// another stream has replaced it, or the store has lost it.
func (s *stream) fencedOut(ctx context.Context) error {
	present, err := s.conn.Epoch(ctx)
	switch {
	case err != nil:
		return err
	case present != s.epoch:
		s.end(outbox.ErrStoreLost)
	default:
		s.end(outbox.ErrSuperseded)
	}
	return context.Cause(s.life)
}

func (s *stream) Close() {
	s.end(context.Canceled)
	<-s.stopped
}
