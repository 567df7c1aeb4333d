package sim

import (
	"maps"
	"sync"
)

// table is a map with a lock and a bound. Its values are replaced, never changed.
type table[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]V
}

// put reports whether the key was there, and fails if a new one does not fit.
func (t *table[K, V]) put(key K, value V, capacity int) (existed, ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if _, existed = t.entries[key]; !existed && len(t.entries) >= capacity {
		return false, false
	}
	if t.entries == nil {
		t.entries = map[K]V{}
	}
	t.entries[key] = value
	return existed, true
}

func (t *table[K, V]) get(key K) (V, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	value, ok := t.entries[key]
	return value, ok
}

// remove deletes an entry that matches; a nil match takes any.
func (t *table[K, V]) remove(key K, match func(V) bool) reply {
	t.mu.Lock()
	defer t.mu.Unlock()
	if value, ok := t.entries[key]; !ok || match != nil && !match(value) {
		return notFound()
	}
	delete(t.entries, key)
	return noContent()
}

func (t *table[K, V]) clear() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.entries = nil
}

func (t *table[K, V]) snapshot() map[K]V {
	t.mu.Lock()
	defer t.mu.Unlock()
	return maps.Clone(t.entries)
}

func (t *table[K, V]) resources(describe func(K, V) Resource) (resources []Resource) {
	for key, value := range t.snapshot() {
		resources = append(resources, describe(key, value))
	}
	return sortResources(resources)
}
