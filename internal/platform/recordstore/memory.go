package recordstore

import (
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// memoryShards keeps locks short, and a page of List cheap.
const memoryShards = 128

// memoryStore behaves as redisStore does, but serves one process and dies with it.
type memoryStore[ID ~string, R any] struct {
	kind   *Kind[ID, R]
	seed   maphash.Seed
	shards [memoryShards]memoryShard[ID, R]
}

// memoryShard is some records and their indexes.
type memoryShard[ID ~string, R any] struct {
	mu      sync.RWMutex
	records map[ID]*R
	due     map[ID]time.Time
	counts  Counts
}

func newMemoryStore[ID ~string, R any](kind *Kind[ID, R]) *memoryStore[ID, R] {
	s := &memoryStore[ID, R]{kind: kind, seed: maphash.MakeSeed()}
	for i := range s.shards {
		s.shards[i].records = map[ID]*R{}
		s.shards[i].due = map[ID]time.Time{}
		s.shards[i].counts.Counters = map[string]int{}
	}
	return s
}

func (s *memoryStore[ID, R]) shardOf(id ID) *memoryShard[ID, R] {
	return &s.shards[maphash.String(s.seed, string(id))%memoryShards]
}

func (s *memoryStore[ID, R]) Load(_ context.Context, id ID) (*R, error) {
	shard := s.shardOf(id)
	shard.mu.RLock()
	defer shard.mu.RUnlock()
	record, ok := shard.records[id]
	if !ok {
		return nil, ErrNotFound
	}
	return record, nil
}

func (s *memoryStore[ID, R]) Commit(_ context.Context, before, after *R) error {
	kind, id := s.kind, s.kind.ID(after)
	shard := s.shardOf(id)
	shard.mu.Lock()
	defer shard.mu.Unlock()

	stored := shard.records[id]
	if (stored == nil) != (before == nil) || stored != nil && *kind.Version(stored) != *kind.Version(before) {
		return ErrConflict
	}
	*kind.Version(after) = NewVersion()
	if after = kind.kept(after); after == nil {
		delete(shard.records, id)
	} else {
		shard.records[id] = after
	}

	was, is := kind.indexed(stored), kind.indexed(after)
	if is.due.IsZero() {
		delete(shard.due, id)
	} else {
		shard.due[id] = is.due
	}
	if was.listed {
		shard.counts.Listed--
	}
	if is.listed {
		shard.counts.Listed++
	}
	kind.count(shard.counts.Counters, after, +1)
	kind.count(shard.counts.Counters, stored, -1)
	return nil
}

func (s *memoryStore[ID, R]) Due(_ context.Context, now time.Time, limit int) ([]ID, error) {
	overdue := map[ID]time.Time{}
	for i := range s.shards {
		shard := &s.shards[i]
		shard.mu.RLock()
		for id, due := range shard.due {
			if !due.After(now) {
				overdue[id] = due
			}
		}
		shard.mu.RUnlock()
	}
	ids := slices.SortedFunc(maps.Keys(overdue), func(a, b ID) int { return overdue[a].Compare(overdue[b]) })
	return ids[:min(len(ids), max(limit, 0))], nil
}

// List's cursor is a shard and the last ID taken from it.
func (s *memoryStore[ID, R]) List(_ context.Context, group, cursor string, limit int) ([]ID, string, error) {
	first, last := 0, ""
	if cursor != "" {
		number, rest, found := strings.Cut(cursor, ":")
		n, err := strconv.ParseUint(number, 10, 16)
		if err != nil || !found || n >= memoryShards {
			return nil, "", fmt.Errorf("%q is not a cursor of this store", cursor)
		}
		first, last = int(n), rest
	}
	limit = max(limit, 1)
	var page []ID
	for i := first; i < memoryShards; i, last = i+1, "" {
		page = append(page, s.members(&s.shards[i], group, ID(last))...)
		if len(page) >= limit {
			return page[:limit], fmt.Sprintf("%d:%s", i, page[limit-1]), nil
		}
	}
	return page, "", nil
}

// members returns, in order, a shard's records of a group whose IDs follow last.
func (s *memoryStore[ID, R]) members(shard *memoryShard[ID, R], group string, last ID) []ID {
	shard.mu.RLock()
	defer shard.mu.RUnlock()
	var ids []ID
	for id, record := range shard.records {
		if own, listed := s.kind.Group(record); listed && id > last && (group == "" || own == group) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

func (s *memoryStore[ID, R]) Count(context.Context) (Counts, error) {
	counts := Counts{Counters: map[string]int{}}
	for i := range s.shards {
		shard := &s.shards[i]
		shard.mu.RLock()
		counts.Listed += shard.counts.Listed
		for name, n := range shard.counts.Counters {
			counts.Counters[name] += n
		}
		shard.mu.RUnlock()
	}
	return counts, nil
}
