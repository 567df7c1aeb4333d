// Package memory keeps UE records, overrides and journals in the process. It
// behaves as the Redis store does, but serves one replica and dies with it.
package memory

import (
	"context"
	"hash/maphash"
	"math/rand/v2"
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

// shardCount keeps locks short, and a page of [Store.List] cheap.
const shardCount = 128

// Store implements [uectx.Store], [uectx.OverrideStore] and [uectx.Journal].
type Store struct {
	seed   maphash.Seed
	shards [shardCount]shard

	references
	overrides
	journals
}

// shard is some records and their indexes.
type shard struct {
	mu       sync.RWMutex
	records  map[nf.UEID]*uectx.UE
	due      map[nf.UEID]time.Time
	ues      int
	sessions map[string]int // by SMF
}

// New returns an empty store.
func New() *Store {
	s := &Store{seed: maphash.MakeSeed()}
	for i := range s.shards {
		s.shards[i].records = map[nf.UEID]*uectx.UE{}
		s.shards[i].due = map[nf.UEID]time.Time{}
		s.shards[i].sessions = map[string]int{}
	}
	s.owners = map[nf.Reference]nf.SessionKey{}
	s.byUE = map[nf.UEID]*journal{}
	return s
}

func (s *Store) shardOf(id nf.UEID) *shard {
	return &s.shards[maphash.String(s.seed, string(id))%shardCount]
}

// Load implements [uectx.Store].
func (s *Store) Load(_ context.Context, id nf.UEID) (*uectx.UE, error) {
	shard := s.shardOf(id)
	shard.mu.RLock()
	defer shard.mu.RUnlock()
	ue, ok := shard.records[id]
	if !ok {
		return nil, uectx.ErrNotFound
	}
	return ue, nil
}

// Commit implements [uectx.Store].
func (s *Store) Commit(_ context.Context, before, after *uectx.UE) error {
	id := after.ID()
	shard := s.shardOf(id)
	shard.mu.Lock()
	defer shard.mu.Unlock()

	stored := shard.records[id]
	if (stored == nil) != (before == nil) || stored != nil && stored.Version != before.Version {
		return uectx.ErrConflict
	}
	after.Version = rand.Uint64() | 1
	shard.count(stored, -1)
	shard.count(after, +1)
	if due := after.NextDue(); due.IsZero() {
		delete(shard.due, id)
	} else {
		shard.due[id] = due
	}
	if after.Removable() {
		delete(shard.records, id)
	} else {
		shard.records[id] = after
	}
	return nil
}

// count adds a record to the counts, or takes it out.
func (s *shard) count(ue *uectx.UE, sign int) {
	if ue == nil || ue.Deleted {
		return
	}
	s.ues += sign
	for i := range ue.Sessions {
		smf := ue.Sessions[i].SMF
		if s.sessions[smf] += sign; s.sessions[smf] == 0 {
			delete(s.sessions, smf)
		}
	}
}
