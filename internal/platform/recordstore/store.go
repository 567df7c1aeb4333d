// Package recordstore keeps records that replicas change by compare-and-set,
// in Redis or in the process. A [Kind] describes the type of record.
//
// Each write gives the record a random version token. A commit also changes
// three indexes: of the records by when they are due, of the members of each
// group, and of counters. In Redis a record shares a shard with the indexes
// that mention it, and one script changes them all, so they are exact on a
// Cluster too. [Claims] find a record by a second name.
package recordstore

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// The errors of a store.
var (
	ErrNotFound = errors.New("no such record")
	// ErrConflict means that the record has changed since it was loaded.
	ErrConflict = errors.New("the record has changed")
	// ErrUnavailable means that the store gave no answer in time. A write may
	// have happened or not.
	ErrUnavailable = redisconn.ErrUnavailable
	// ErrFull and ErrNotDurable are causes of ErrUnavailable. A commit that frees
	// memory in the end belongs in [redisconn.EvenIfFull].
	ErrFull       = redisconn.ErrFull
	ErrNotDurable = redisconn.ErrNotDurable
	// ErrNewerFormat means that a later release wrote the record. It is left alone.
	ErrNewerFormat = errors.New("the record has a newer format than this release reads")
	// ErrMalformed means that a stored value is not one of ours, or is damaged.
	ErrMalformed = errors.New("malformed record")
)

// Store keeps the records of one kind. Every call ends within the store's own time limit.
type Store[ID ~string, R any] interface {
	// Load returns a record or ErrNotFound. The caller must not change it.
	Load(ctx context.Context, id ID) (*R, error)

	// Commit replaces before with after, and gives after a new version; from
	// then on after must not be changed. With a nil before it creates the
	// record, and with a removable after it removes it. It fails with ErrConflict
	// unless the stored record is still before. A commit whose reply was lost
	// is retried, and recognises itself even if others have written since.
	Commit(ctx context.Context, before, after *R) error

	// Due returns up to limit records whose time has come, the longest overdue first.
	Due(ctx context.Context, now time.Time, limit int) ([]ID, error)

	// List returns a page of about limit listed records, of one group or with
	// "" of all. The first cursor is "", and so is the one after the last page.
	// Records may be removed between pages.
	List(ctx context.Context, group, cursor string, limit int) (ids []ID, next string, err error)

	// Count counts without reading the records.
	Count(ctx context.Context) (Counts, error)
}

// Counts is how much a store holds.
type Counts struct {
	Listed   int
	Counters map[string]int // without those that are zero
}

// Kind describes a type of record. Only Counter may be nil.
type Kind[ID ~string, R any] struct {
	Keys   Keys
	Format Format

	ID func(*R) ID
	// Version returns the field that holds the token of the write that made the record.
	Version func(*R) *uint64

	AppendBody func(to []byte, record *R) ([]byte, error)
	// DecodeBody reads into a record that has only its version.
	DecodeBody func(body string, record *R) error

	// Due returns when the record next needs attention, or the zero time.
	Due func(*R) time.Time
	// Removable reports whether the record is to be removed. Such a record is in no index.
	Removable func(*R) bool
	// Group returns the record's group, and whether List and Count include the record.
	Group func(*R) (group string, listed bool)
	// Counter returns the i-th counter to which the record adds one.
	Counter func(record *R, i int) (name string, ok bool)
}

// Keys names the Redis keys of a kind of record, of which each shard has its
// own. They are stored, and hold no colon.
type Keys struct {
	Record  string // a string for each record
	Due     string // sorted set: IDs by when they are due
	Members string // sorted set: group and ID, in lexical order
	Counts  string // hash: the counters
	// Operations starts the names under which requests are observed.
	Operations string
}

// KeysOf returns keys that all start with a prefix.
func KeysOf(prefix string) Keys {
	return Keys{Record: prefix, Due: prefix + "-due", Members: prefix + "-members", Counts: prefix + "-counts", Operations: prefix + "_"}
}

// New returns a store in Redis, or with a nil connection in the process. The
// connection stays the caller's to close.
func New[ID ~string, R any](conn *redisconn.Conn, kind *Kind[ID, R]) Store[ID, R] {
	if conn == nil {
		return newMemoryStore(kind)
	}
	return newRedisStore(conn, kind)
}

// NewVersion returns a random token, which is never zero.
func NewVersion() uint64 { return rand.Uint64() | 1 }

// indexed is what the due and members indexes hold of a record.
type indexed struct {
	due    time.Time
	group  string
	listed bool
}

// indexed takes nil for a record that does not exist, as does count.
func (k *Kind[ID, R]) indexed(record *R) (x indexed) {
	if record != nil {
		x.due = k.Due(record)
		x.group, x.listed = k.Group(record)
	}
	return x
}

// count adds a record to counters, or takes it out.
func (k *Kind[ID, R]) count(counters map[string]int, record *R, sign int) {
	if record == nil || k.Counter == nil {
		return
	}
	for i := 0; ; i++ {
		name, ok := k.Counter(record, i)
		if !ok {
			return
		}
		if counters[name] += sign; counters[name] == 0 {
			delete(counters, name)
		}
	}
}

// kept returns a record as it is after its commit: nil if it is removed.
func (k *Kind[ID, R]) kept(record *R) *R {
	if k.Removable(record) {
		return nil
	}
	return record
}
