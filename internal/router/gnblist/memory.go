package gnblist

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"
)

type memory struct {
	mu      sync.Mutex
	reports map[string]Report
	sharing map[string]time.Time
}

// InMemory returns a store for a single replica.
func InMemory() Store { return &memory{reports: map[string]Report{}, sharing: map[string]time.Time{}} }

func (m *memory) Put(_ context.Context, report Report, now time.Time) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.expire(now)
	if _, known := m.reports[report.Node]; !known && len(m.reports) >= MaxNodes {
		return ErrTooManyNodes
	}
	m.reports[report.Node] = report
	return nil
}

func (m *memory) expire(now time.Time) {
	maps.DeleteFunc(m.reports, func(_ string, r Report) bool { return !r.Expires.After(now) })
}

func (m *memory) Reports(_ context.Context, now time.Time) ([]Report, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.expire(now)
	return slices.SortedFunc(maps.Values(m.reports), byNode), nil
}

func byNode(a, b Report) int { return cmp.Compare(a.Node, b.Node) }

func (m *memory) Share(_ context.Context, node string, connectedUntil time.Time) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.sharing[node] = connectedUntil
	maps.DeleteFunc(m.sharing, func(_ string, until time.Time) bool { return connectedUntil.Sub(until) >= sharingMemory })
	if len(m.sharing) > MaxNodes {
		delete(m.sharing, slices.MinFunc(slices.Collect(maps.Keys(m.sharing)), func(a, b string) int { return m.sharing[a].Compare(m.sharing[b]) }))
	}
	return nil
}

func (m *memory) Sharing(context.Context) (map[string]time.Time, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return maps.Clone(m.sharing), nil
}
