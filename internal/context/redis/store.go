// Package redis keeps UE records, overrides and journals in Redis, for any
// number of replicas.
//
// A UE's record shares a shard with the indexes that mention it, and one
// script changes them all. So the indexes are exact, on a Cluster too.
package redis

import (
	"context"
	_ "embed" // for the scripts
	"fmt"
	"math/rand/v2"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// The kinds of key. They are stored.
const (
	ueKey         = "ue"         // string: a record
	dueKey        = "due"        // sorted set: UE IDs by when they need attention
	membersKey    = "members"    // sorted set: node and UE ID, in lexical order
	sessionsKey   = "sessions"   // hash: SMF to number of sessions
	referencesKey = "references" // hash: digest of a reference to its owner
	overridesKey  = "overrides"  // string: a record
	journalKey    = "journal"    // stream: steps
)

//go:embed swap.lua
var swapSource string

var swapScript = redisconn.NewScript(4, swapSource)

// Store implements [uectx.Store], [uectx.OverrideStore] and [uectx.Journal].
type Store struct{ conn *redisconn.Conn }

// New returns a store on a connection, which stays the caller's to close.
func New(conn *redisconn.Conn) *Store { return &Store{conn} }

// Load implements [uectx.Store].
func (s *Store) Load(ctx context.Context, id nf.UEID) (*uectx.UE, error) {
	shard := redisconn.ShardOf(string(id))
	reply, err := s.conn.Do(ctx, "load", redisconn.Command(shard, "get", s.conn.NamedKey(shard, ueKey, string(id))))
	switch {
	case err != nil:
		return nil, err
	case reply.Missing():
		return nil, uectx.ErrNotFound
	}
	return record.DecodeUE(reply.Text())
}

// Commit implements [uectx.Store]. If a reply is lost, and before the retry the
// record is removed or written eight more times, the outcome is unknown: that
// is [uectx.ErrUnavailable]. A create that finds no record is simply made again.
func (s *Store) Commit(ctx context.Context, before, after *uectx.UE) error {
	version := newVersion()
	encoded, err := record.EncodeUE(after, version)
	if err != nil {
		return err
	}
	id := string(after.ID())
	shard := redisconn.ShardOf(id)
	change := swap{shard: shard, key: s.conn.NamedKey(shard, ueKey, id), record: encoded, remove: after.Removable()}
	if before != nil {
		change.expected = record.Token(before.Version)
	}
	change.indexes = indexChanges(before, after)
	if err := s.swap(ctx, "commit", change); err != nil {
		return err
	}
	after.Version = version
	return nil
}

// newVersion is never zero.
func newVersion() uint64 { return rand.Uint64() | 1 }

// A swap is one compare-and-set of a record.
type swap struct {
	shard    redisconn.Shard
	key      string
	expected []byte // the token of the stored record; empty: there is none
	record   []byte
	remove   bool
	indexes  []any
}

func (s *Store) swap(ctx context.Context, operation string, change swap) error {
	var action any = "keep"
	if change.remove {
		action = "remove"
	}
	shard := change.shard
	args := append(make([]any, 0, 24),
		change.key, s.conn.Key(shard, dueKey), s.conn.Key(shard, membersKey), s.conn.Key(shard, sessionsKey),
		change.expected, change.record, action)
	reply, err := s.conn.Do(ctx, operation, swapScript.Call(shard, append(args, change.indexes...)...))
	if err != nil {
		return err
	}
	switch verdict := reply.Text(); {
	case verdict == "done":
		return nil
	case verdict == "newer":
		return uectx.ErrNewerFormat
	case verdict == "conflict" || !reply.Repeated:
		return uectx.ErrConflict
	case verdict == "gone" && change.remove:
		return nil // the record that was to go has gone, whatever is there now
	}
	return fmt.Errorf("%w: a reply was lost, and the record no longer shows whether the write happened", uectx.ErrUnavailable)
}
