package recordstore

import (
	"context"
	_ "embed" // for the script
	"fmt"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

//go:embed swap.lua
var swapSource string

var swapScript = redisconn.NewScript(4, swapSource)

type redisStore[ID ~string, R any] struct {
	conn *redisconn.Conn
	kind *Kind[ID, R]
	// The names of the two frequent operations, made once.
	load, commit string
}

func newRedisStore[ID ~string, R any](conn *redisconn.Conn, kind *Kind[ID, R]) *redisStore[ID, R] {
	return &redisStore[ID, R]{conn: conn, kind: kind, load: kind.Keys.Operations + "load", commit: kind.Keys.Operations + "commit"}
}

func (s *redisStore[ID, R]) Load(ctx context.Context, id ID) (*R, error) {
	shard := redisconn.ShardOf(string(id))
	reply, err := s.conn.Do(ctx, s.load, redisconn.Command(shard, "get", s.conn.NamedKey(shard, s.kind.Keys.Record, string(id))))
	switch {
	case err != nil:
		return nil, err
	case reply.Missing():
		return nil, ErrNotFound
	}
	return s.kind.Decode(reply.Text())
}

// Commit cannot tell its outcome if a reply is lost, and before the retry the
// record is removed or written eight more times: that is [ErrUnavailable]. A
// create that finds no record is simply made again.
func (s *redisStore[ID, R]) Commit(ctx context.Context, before, after *R) error {
	kind, version := s.kind, NewVersion()
	encoded, err := kind.Encode(after, version)
	if err != nil {
		return err
	}
	id, kept := string(kind.ID(after)), kind.kept(after)
	shard := redisconn.ShardOf(id)
	swap := Swap{
		Shard: shard, Key: s.conn.NamedKey(shard, kind.Keys.Record, id), Record: encoded,
		remove: kept == nil, indexKeys: &kind.Keys, indexChanges: s.indexChanges(id, before, kept),
	}
	if before != nil {
		swap.Expected = Token(*kind.Version(before))
	}
	if err := swap.Do(ctx, s.conn, s.commit); err != nil {
		return err
	}
	*kind.Version(after) = version
	return nil
}

// Swap is one compare-and-set in Redis. It serves a single record that is in
// no [Store], too.
type Swap struct {
	Shard redisconn.Shard
	Key   string
	// Expected is the [Token] of the stored record; empty: there is none.
	Expected []byte
	// Record starts with a [Format.Header].
	Record []byte

	remove       bool
	indexKeys    *Keys
	indexChanges []any
}

// Do makes the swap, with the errors of [Store.Commit].
func (s *Swap) Do(ctx context.Context, conn *redisconn.Conn, operation string) error {
	args := append(make([]any, 0, 24), s.Key)
	if keys := s.indexKeys; keys != nil {
		args = append(args, conn.Key(s.Shard, keys.Due), conn.Key(s.Shard, keys.Members), conn.Key(s.Shard, keys.Counts))
	} else {
		args = append(args, args[0], args[0], args[0])
	}
	var action any = "keep"
	if s.remove {
		action = "remove"
	}
	args = append(append(args, s.Expected, s.Record, action), s.indexChanges...)
	reply, err := conn.Do(ctx, operation, swapScript.Call(s.Shard, args...))
	if err != nil {
		return err
	}
	switch verdict := reply.Text(); {
	case verdict == "done":
		return nil
	case verdict == "newer":
		return ErrNewerFormat
	case verdict == "conflict" || !reply.Repeated:
		return ErrConflict
	case verdict == "gone" && s.remove:
		return nil // the record that was to go has gone, whatever is there now
	}
	return fmt.Errorf("%w: a reply was lost, and the record no longer shows whether the write happened", ErrUnavailable)
}
