package h2

import "sync/atomic"

// A Budget bounds the memory of the answers that have begun and not ended, on
// all connections that share it. It is safe for concurrent use.
type Budget struct {
	// Exempt is how many octets of each answer are not counted, so that large
	// answers cannot crowd out ordinary ones. Limit bounds the sum of the rest.
	Exempt, Limit int

	held atomic.Int64
}

// Grow reports whether an answer of size octets may have more, and counts them if so.
func (b *Budget) Grow(size, more int) bool {
	n := b.counted(size+more) - b.counted(size)
	if n > 0 && b.held.Add(n) > int64(b.Limit) {
		b.held.Add(-n)
		return false
	}
	return true
}

// Release takes back what an answer has grown to.
func (b *Budget) Release(size int) {
	if n := b.counted(size); n > 0 {
		b.held.Add(-n)
	}
}

func (b *Budget) counted(size int) int64 { return int64(max(size-b.Exempt, 0)) }
