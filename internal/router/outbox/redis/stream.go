package redis

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// staleRead is the age at which a read no longer proves that the stream is the
// node's. A healthy read is never as slow; one of a frozen process is.
const staleRead = redisconn.MaxBlock + heartbeat/2

// KEYS: state, queue. ARGV: token, receipts.
var ackScript = redisconn.NewScript(2, `
if redis.call('HGET', KEYS[1], 'fence') ~= ARGV[1] then
  return 0
end
for first = 2, #ARGV, 1000 do
  redis.call('XDEL', KEYS[2], unpack(ARGV, first, math.min(first + 999, #ARGV)))
end
return 1`)

// stream implements [outbox.Stream].
type stream struct {
	conn         *redisconn.Conn
	epoch        *redisconn.Epoch
	node, token  string
	shard        redisconn.Shard
	queue, state string // keys

	last      string // the ID of the last entry handed out
	inherited int    // entries that have yet to be

	life    context.Context // its cause says why the stream ended
	end     context.CancelCauseFunc
	stopped chan struct{} // closed when the lease has been given up
}

func (s *stream) Epoch() string { return s.epoch.Name }

func (s *stream) Next(ctx context.Context, limit int) ([]outbox.Delivery, error) {
	for {
		entries, err := s.await(ctx, max(limit, 1))
		if err != nil {
			return nil, err
		}
		if deliveries, err := s.handOut(ctx, entries); err != nil || len(deliveries) > 0 {
			return deliveries, err
		}
	}
}

// await reads in the background, since a blocked read cannot be interrupted.
// One that is abandoned has changed nothing, and soon ends.
func (s *stream) await(ctx context.Context, limit int) (entries redisconn.Reply, err error) {
	if err := s.interruption(ctx); err != nil {
		return entries, err
	}
	type result struct {
		entries redisconn.Reply
		err     error
	}
	done := make(chan result, 1)
	go func(after string) {
		entries, err := s.read(after, limit)
		done <- result{entries, err}
	}(s.last)

	var read result
	select {
	case read = <-done:
	case <-ctx.Done():
	case <-s.life.Done():
	}
	if err := s.interruption(ctx); err != nil {
		return entries, err
	}
	return read.entries, read.err
}

func (s *stream) interruption(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return context.Cause(s.life)
}

// read waits a while for entries, and checks the token after they were read.
func (s *stream) read(after string, limit int) (entries redisconn.Reply, err error) {
	start := time.Now()
	replies, err := s.conn.Block(s.life,
		redisconn.Command(s.shard, "xread", "count", limit, "block", redisconn.MaxBlock.Milliseconds(), "streams", s.queue, after).KeyAt(6),
		redisconn.Command(s.shard, "hget", s.state, "fence"))
	switch {
	case err != nil:
		return entries, err
	case replies[1].Text() != s.token:
		return entries, s.fencedOut(s.life)
	case time.Since(start) > staleRead:
		err = s.renew(s.life)
	}
	return replies[0].At(0).At(1), err
}

// handOut decodes entries. A damaged one is removed, lest it block the queue
// for ever; one of a newer format stays for a replica that can read it. Either
// is reported once the entries before it have been handed out.
func (s *stream) handOut(ctx context.Context, entries redisconn.Reply) ([]outbox.Delivery, error) {
	deliveries := make([]outbox.Delivery, entries.Len())
	for i := range deliveries {
		id, encoded := entries.At(i).Entry()
		err := record.DecodeEvent(encoded, &deliveries[i].Event)
		switch {
		case err == nil:
			deliveries[i].Receipt, s.last = id, id
			deliveries[i].Inherited = s.inherited > 0
			s.inherited--
		case i > 0:
			return deliveries[:i], nil
		case errors.Is(err, recordstore.ErrNewerFormat):
			return nil, fmt.Errorf("event %s: %w", id, err)
		default:
			return nil, errors.Join(fmt.Errorf("event %s is dropped: %w", id, err), s.Ack(ctx, id))
		}
	}
	return deliveries, nil
}

func (s *stream) Ack(ctx context.Context, receipts ...string) error {
	args := append(make([]any, 0, 3+len(receipts)), s.state, s.queue, s.token)
	for _, receipt := range receipts {
		if redisconn.IsEntryID(receipt) {
			args = append(args, receipt)
		}
	}
	held, err := s.conn.Do(ctx, "ack", ackScript.Call(s.shard, args...))
	if err != nil || held.Int() == 1 {
		return err
	}
	if err := s.fencedOut(ctx); !errors.Is(err, context.Canceled) {
		return err
	}
	return outbox.ErrSuperseded // and closed before that
}
