// Package recent is a map of bounded size that forgets its oldest entries.
package recent

// Map keeps two generations of entries. When the weights put into the younger
// reach the limit, the older is dropped. It is not safe for concurrent use.
type Map[K comparable, V any] struct {
	young, old    map[K]V
	weight, limit int
}

// New returns a map that remembers the last entries that weigh limit together,
// and at most twice as much.
func New[K comparable, V any](limit int) *Map[K, V] {
	return &Map[K, V]{young: map[K]V{}, limit: limit}
}

// Get returns an entry.
func (m *Map[K, V]) Get(key K) (V, bool) {
	value, ok := m.young[key]
	if !ok {
		value, ok = m.old[key]
	}
	return value, ok
}

// Put stores an entry that weighs 1, or keeps it from being forgotten.
func (m *Map[K, V]) Put(key K, value V) {
	if _, ok := m.young[key]; ok {
		m.young[key] = value
		return
	}
	m.PutWeighing(key, value, 1)
}

// PutWeighing stores an entry of any weight.
func (m *Map[K, V]) PutWeighing(key K, value V, weight int) {
	if m.weight >= m.limit {
		m.Age()
	}
	m.young[key] = value
	m.weight += weight
}

// Age drops the older generation, and starts a new one.
func (m *Map[K, V]) Age() { m.young, m.old, m.weight = map[K]V{}, m.young, 0 }

// Delete forgets an entry.
func (m *Map[K, V]) Delete(key K) {
	delete(m.young, key)
	delete(m.old, key)
}
