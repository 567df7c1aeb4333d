package redis

import (
	"context"
	"encoding/json"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// KEYS: journal. ARGV: a token of this write, steps to keep, milliseconds to
// keep them, steps. A retry that finds its token last adds nothing. An entry
// without the journal's room is of a release that did not note it.
var recordScript = redisconn.NewScript(1, `
local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
if not last or last[2][4] ~= ARGV[1] then
  local room = math.max(tonumber(ARGV[2]), last and (tonumber(last[2][6] or '') or redis.call('XLEN', KEYS[1])) or 0)
  for i = 4, #ARGV do
    redis.call('XADD', KEYS[1], 'MAXLEN', room, '*', 'step', ARGV[i], 'write', ARGV[1], 'room', room)
  end
end
return redis.call('PEXPIRE', KEYS[1], math.max(tonumber(ARGV[3]), redis.call('PTTL', KEYS[1])))`)

// Record implements [uectx.Journal].
func (s *Store) Record(ctx context.Context, id nf.UEID, steps []uectx.Step, keep uectx.Retention) error {
	if len(steps) == 0 {
		return nil
	}
	shard := redisconn.ShardOf(string(id))
	args := []any{s.conn.NamedKey(shard, journalKey, string(id)), recordstore.Token(recordstore.NewVersion()), max(keep.Steps, 0), keep.Age.Milliseconds()}
	for i := range steps {
		encoded, err := json.Marshal(&steps[i])
		if err != nil {
			return fmt.Errorf("journal: %w", err)
		}
		args = append(args, encoded)
	}
	_, err := s.conn.Do(ctx, "journal_record", recordScript.Call(shard, args...).Unconfirmed())
	return err
}

// Steps implements [uectx.Journal]. A cursor is the ID of a stream entry.
func (s *Store) Steps(ctx context.Context, id nf.UEID, cursor string) (steps []uectx.Step, next string, err error) {
	from := "-"
	if cursor != "" {
		if !redisconn.IsEntryID(cursor) {
			return nil, "", fmt.Errorf("%q is not a cursor of this store", cursor)
		}
		from = "(" + cursor
	}
	shard := redisconn.ShardOf(string(id))
	entries, err := s.conn.Do(ctx, "journal_steps", redisconn.Command(shard, "xrange", s.conn.NamedKey(shard, journalKey, string(id)), from, "+").Unconfirmed())
	if err != nil {
		return nil, "", err
	}
	for i := range entries.Len() {
		var step uectx.Step
		var encoded string
		cursor, encoded = entries.At(i).Entry()
		if err := json.Unmarshal([]byte(encoded), &step); err != nil {
			return nil, "", fmt.Errorf("%w: step %s of a journal: %w", record.ErrMalformed, cursor, err)
		}
		steps = append(steps, step)
	}
	return steps, cursor, nil
}

// Erase implements [uectx.Journal].
func (s *Store) Erase(ctx context.Context, id nf.UEID) error {
	shard := redisconn.ShardOf(string(id))
	_, err := s.conn.Do(ctx, "journal_erase", redisconn.Command(shard, "unlink", s.conn.NamedKey(shard, journalKey, string(id))).Unconfirmed())
	return err
}
