package memory

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

// Due implements [uectx.Index]. The longest overdue come first.
func (s *Store) Due(_ context.Context, now time.Time, limit int) ([]nf.UEID, error) {
	overdue := map[nf.UEID]time.Time{}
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
	ids := slices.SortedFunc(maps.Keys(overdue), func(a, b nf.UEID) int { return overdue[a].Compare(overdue[b]) })
	return ids[:min(len(ids), max(limit, 0))], nil
}

// List implements [uectx.Index]. A cursor is a shard and the last ID taken from it.
func (s *Store) List(_ context.Context, node, cursor string, limit int) ([]nf.UEID, string, error) {
	first, last := 0, ""
	if cursor != "" {
		number, rest, found := strings.Cut(cursor, ":")
		n, err := strconv.ParseUint(number, 10, 16)
		if err != nil || !found || n >= shardCount {
			return nil, "", fmt.Errorf("%q is not a cursor of this store", cursor)
		}
		first, last = int(n), rest
	}
	limit = max(limit, 1)
	var page []nf.UEID
	for i := first; i < shardCount; i, last = i+1, "" {
		page = append(page, s.shards[i].members(node, nf.UEID(last))...)
		if len(page) >= limit {
			return page[:limit], fmt.Sprintf("%d:%s", i, page[limit-1]), nil
		}
	}
	return page, "", nil
}

// members returns, in order, the UEs of a node whose IDs follow last.
func (s *shard) members(node string, last nf.UEID) []nf.UEID {
	s.mu.RLock()
	defer s.mu.RUnlock()
	var ids []nf.UEID
	for id, ue := range s.records {
		if id > last && !ue.Deleted && (node == "" || ue.Node == node) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// Counts implements [uectx.Index].
func (s *Store) Counts(context.Context) (uectx.Counts, error) {
	counts := uectx.Counts{Sessions: map[string]int{}}
	for i := range s.shards {
		shard := &s.shards[i]
		shard.mu.RLock()
		counts.UEs += shard.ues
		for smf, n := range shard.sessions {
			counts.Sessions[smf] += n
		}
		shard.mu.RUnlock()
	}
	return counts, nil
}
