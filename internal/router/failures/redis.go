package failures

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// The keys, all in one shard. They are stored.
const (
	shard redisconn.Shard = 0

	tablesKey  = "failures"         // hash: each table as JSON, by its ID
	writtenKey = "failures-written" // sorted set: those IDs, by the last write
)

const (
	// MaxTables bounds the stored tables. The one that was written longest ago makes room.
	MaxTables = 64
	// storePause is the least time between two writes of a table.
	storePause = 250 * time.Millisecond
	// lastWrite bounds the write at the end.
	lastWrite = 2 * time.Second
)

// KEYS: tables, written. ARGV: ID, table, now, longest age, most tables, the newest write that is too old.
var storeScript = redisconn.NewScript(2, `
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
redis.call('ZADD', KEYS[2], ARGV[3], ARGV[1])
local stale = #redis.call('ZRANGEBYSCORE', KEYS[2], '-inf', ARGV[6])
local excess = math.max(stale, redis.call('ZCARD', KEYS[2]) - ARGV[5])
if excess > 0 then
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], '-inf', '+inf', 'LIMIT', 0, excess)) do
    redis.call('ZREM', KEYS[2], id)
    redis.call('HDEL', KEYS[1], id)
  end
end
redis.call('PEXPIRE', KEYS[1], ARGV[4])
return redis.call('PEXPIRE', KEYS[2], ARGV[4])`)

// KEYS: tables. In a script its reply is flat, whatever the protocol's version.
var readScript = redisconn.NewScript(1, `return redis.call('HGETALL', KEYS[1])`)

// Run stores the table after each change until the context ends, and then once more.
func (l *Log) Run(ctx context.Context) {
	if l.redis == nil {
		return
	}
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
			continue
		case <-l.changed:
		}
		if l.store(ctx) != nil {
			l.noteChange() // Redis's own metrics show the failure
		}
		select {
		case <-ctx.Done():
		case <-time.After(storePause):
		}
	}
	if len(l.changed) > 0 {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastWrite)
		defer cancel()
		_ = l.store(ctx)
	}
}

func (l *Log) store(ctx context.Context) error {
	now := time.Now()
	table, err := json.Marshal(l.own(now.Add(-MaxAge)))
	if err != nil {
		return err
	}
	_, err = l.redis.Do(ctx, "failures_store", storeScript.Call(shard, l.redis.Key(shard, tablesKey), l.redis.Key(shard, writtenKey),
		l.id, table, now.UnixMilli(), MaxAge.Milliseconds(), MaxTables, now.Add(-MaxAge).UnixMilli()).Unconfirmed().EvenIfFull())
	return err
}

// others returns the groups in the tables of other processes.
func (l *Log) others(ctx context.Context) (groups []Group, err error) {
	if l.redis == nil {
		return nil, nil
	}
	pairs, err := l.redis.Do(ctx, "failures_read", readScript.Call(shard, l.redis.Key(shard, tablesKey)).Unconfirmed())
	for i := 0; i < pairs.Len(); i += 2 {
		if pairs.At(i).Text() == l.id {
			continue
		}
		var table []Group
		if malformed := json.Unmarshal([]byte(pairs.At(i+1).Text()), &table); malformed != nil {
			err = fmt.Errorf("a stored table of failures: %w", malformed)
			continue
		}
		groups = append(groups, table...)
	}
	return groups, err
}
