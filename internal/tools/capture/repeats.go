package capture

import (
	"hash/maphash"

	"github.com/amf-router/amf-router/internal/platform/recent"
)

// repeats recognises what was seen lately, by a digest of its ID and its data.
// The data counts because IDs wrap, and because tools that write captures may
// give everything the same one.
type repeats[ID comparable] struct {
	seed    maphash.Seed
	digests *recent.Map[uint64, struct{}]
}

func newRepeats[ID comparable](limit int) repeats[ID] {
	return repeats[ID]{maphash.MakeSeed(), recent.New[uint64, struct{}](limit)}
}

// again notes a sighting, and reports whether there was an earlier one.
func (r repeats[ID]) again(id ID, data []byte) bool {
	digest := maphash.Comparable(r.seed, id) ^ maphash.Bytes(r.seed, data)
	_, seen := r.digests.Get(digest)
	r.digests.Put(digest, struct{}{})
	return seen
}
