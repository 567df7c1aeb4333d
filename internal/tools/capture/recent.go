package capture

// recent is a map that forgets. It keeps two generations; when the weights put
// into the younger reach the limit, the older is dropped.
type recent[K comparable, V any] struct {
	young, old    map[K]V
	weight, limit int
}

func newRecent[K comparable, V any](limit int) *recent[K, V] {
	return &recent[K, V]{young: map[K]V{}, limit: limit}
}

func (r *recent[K, V]) get(key K) (V, bool) {
	value, ok := r.young[key]
	if !ok {
		value, ok = r.old[key]
	}
	return value, ok
}

// put stores an entry that weighs 1, or keeps it from being forgotten.
func (r *recent[K, V]) put(key K, value V) {
	if _, ok := r.young[key]; ok {
		r.young[key] = value
		return
	}
	r.putWeighing(key, value, 1)
}

func (r *recent[K, V]) putWeighing(key K, value V, weight int) {
	if r.weight >= r.limit {
		r.young, r.old, r.weight = map[K]V{}, r.young, 0
	}
	r.young[key] = value
	r.weight += weight
}

func (r *recent[K, V]) delete(key K) {
	delete(r.young, key)
	delete(r.old, key)
}
