// Package redis is an outbox in Redis, for any number of replicas.
//
// A node's queue is a Redis stream, from which an event is deleted when it is
// acknowledged. Attaching stores a random fencing token, and every read and
// acknowledgement is checked against it.
package redis

import (
	"context"
	_ "embed" // for the script
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// timeToReturn is how long nodes get to attach again after an outage.
const timeToReturn = 2 * time.Minute

// reclaimPage bounds one read of [Outbox.Reclaim].
const reclaimPage = 256

// The kinds of key. They are stored.
const (
	queueKey  = "queue"  // stream: a node's events
	stateKey  = "node"   // hash: a node's fencing token, and what append.lua notes of its queue
	recentKey = "recent" // set: IDs of its latest events
	olderKey  = "older"  // set: IDs of those before
	// nodesKey is a sorted set of the shard's nodes, by the time until which they
	// count as attached. A stream keeps that time in the future.
	nodesKey = "nodes"
)

//go:embed append.lua
var appendSource string

var appendScript = redisconn.NewScript(5, appendSource)

// KEYS: as for append.lua. ARGV: node, now.
var forgetScript = redisconn.NewScript(5, `
if tonumber(redis.call('ZSCORE', KEYS[3], ARGV[1]) or 0) <= tonumber(ARGV[2]) then
  redis.call('UNLINK', KEYS[1], KEYS[2], KEYS[4], KEYS[5])
  redis.call('ZREM', KEYS[3], ARGV[1])
end
return 0`)

// Outbox implements [outbox.Outbox].
type Outbox struct {
	conn *redisconn.Conn
	// The limits, as arguments that are made once.
	maxEvents, maxBytes any
}

// New returns an outbox on a connection, which stays the caller's to close.
func New(conn *redisconn.Conn, limits outbox.Limits) *Outbox {
	limits = limits.OrDefaults()
	return &Outbox{conn, limits.Events, limits.Bytes}
}

// keysOf appends the keys of a node, as append.lua takes them.
func (o *Outbox) keysOf(args []any, shard redisconn.Shard, node string) []any {
	return append(args,
		o.conn.NamedKey(shard, queueKey, node), o.conn.NamedKey(shard, stateKey, node), o.conn.Key(shard, nodesKey),
		o.conn.NamedKey(shard, recentKey, node), o.conn.NamedKey(shard, olderKey, node))
}

// Append implements [outbox.Outbox].
func (o *Outbox) Append(ctx context.Context, node string, events ...uectx.Event) error {
	if len(events) == 0 {
		return nil
	}
	shard := redisconn.ShardOf(node)
	args := append(o.keysOf(make([]any, 0, 16), shard, node), node, time.Now().UnixMilli(), o.maxEvents, o.maxBytes)
	for i := range events {
		encoded, err := record.EncodeEvent(&events[i])
		if err != nil {
			return err
		}
		var expires int64
		if !events[i].Expires.IsZero() {
			expires = max(events[i].Expires.UnixMilli(), 1)
		}
		// As a signed number, Redis keeps a small set of IDs without a string for each.
		args = append(args, int64(events[i].ID), expires, encoded)
	}
	reply, err := o.conn.Do(ctx, "append", appendScript.Call(shard, args...))
	if reply.Text() == "full" {
		return outbox.ErrFull
	}
	return err
}

// Absent implements [outbox.Outbox]. A stream whose replica has died counts
// for a few seconds more. After a long outage of Redis or of all replicas every
// node would seem absent, so none is until they have had time to return.
func (o *Outbox) Absent(ctx context.Context, since time.Time) ([]string, error) {
	nodes, err := o.nodes(ctx, "absent", min(since.UnixMilli()-1, time.Now().UnixMilli()))
	if outage := o.conn.LastOutage(); outage.After(since) && time.Since(outage) < timeToReturn {
		return nil, err
	}
	return nodes, err
}

// nodes returns those that do not count as attached beyond a score.
func (o *Outbox) nodes(ctx context.Context, operation string, highest any) ([]string, error) {
	replies, err := o.conn.DoEach(ctx, operation, func(shard redisconn.Shard) redisconn.Request {
		return redisconn.Command(shard, "zrangebyscore", o.conn.Key(shard, nodesKey), "-inf", highest).Unconfirmed()
	})
	if err != nil {
		return nil, err
	}
	var nodes []string
	for _, reply := range replies {
		for i := range reply.Len() {
			nodes = append(nodes, reply.At(i).Text())
		}
	}
	slices.Sort(nodes)
	return nodes, nil
}

// Reclaim implements [outbox.Outbox]. It passes over what it cannot decode.
func (o *Outbox) Reclaim(ctx context.Context, node string, take func(*uectx.Event) (bool, error)) error {
	shard := redisconn.ShardOf(node)
	queue := o.conn.NamedKey(shard, queueKey, node)
	for last := "0-0"; ; {
		read, err := o.conn.Do(ctx, "reclaim", redisconn.Command(shard, "xread", "count", reclaimPage, "streams", queue, last).KeyAt(4))
		entries := read.At(0).At(1)
		if err != nil || entries.Len() == 0 {
			return err
		}
		for i := range entries.Len() {
			var event uectx.Event
			id, encoded := entries.At(i).Entry()
			if last = id; record.DecodeEvent(encoded, &event) != nil {
				continue
			}
			taken, err := take(&event)
			if err == nil && taken {
				_, err = o.conn.Do(ctx, "reclaim", redisconn.Command(shard, "xdel", queue, id))
			}
			if err != nil {
				return err
			}
		}
	}
}

// Forget implements [outbox.Outbox].
func (o *Outbox) Forget(ctx context.Context, node string) error {
	shard := redisconn.ShardOf(node)
	_, err := o.conn.Do(ctx, "forget", forgetScript.Call(shard, append(o.keysOf(nil, shard, node), node, time.Now().UnixMilli())...))
	return err
}

// Backlog implements [outbox.Outbox].
func (o *Outbox) Backlog(ctx context.Context) (int, error) {
	nodes, err := o.nodes(ctx, "backlog", "+inf")
	if err != nil {
		return 0, err
	}
	total := 0
	for some := range slices.Chunk(nodes, redisconn.Shards) {
		requests := make([]redisconn.Request, len(some))
		for i, node := range some {
			shard := redisconn.ShardOf(node)
			requests[i] = redisconn.Command(shard, "xlen", o.conn.NamedKey(shard, queueKey, node)).Unconfirmed()
		}
		lengths, err := o.conn.DoAll(ctx, "backlog", requests)
		if err != nil {
			return 0, err
		}
		for _, length := range lengths {
			total += int(length.Int())
		}
	}
	return total, nil
}
