package recent

import "testing"

func TestRemembersBetweenOneAndTwoLimits(t *testing.T) {
	const limit = 3
	m := New[int, int](limit)
	for n := range 5 * limit {
		m.Put(n, n)
		_, hasRecent := m.Get(max(n-limit, 0))
		_, hasOld := m.Get(n - 2*limit)
		if !hasRecent || hasOld {
			t.Fatalf("after %d: remembers a recent entry: %v, an old one: %v", n, hasRecent, hasOld)
		}
	}
}
