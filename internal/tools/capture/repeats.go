package capture

import "hash/maphash"

// repeats recognises what was seen lately, by a digest of its ID and its data.
// The data counts because IDs wrap, and because tools that write captures may
// give everything the same one.
type repeats[ID comparable] struct {
	seed    maphash.Seed
	digests *recent[uint64, struct{}]
}

func newRepeats[ID comparable](limit int) repeats[ID] {
	return repeats[ID]{maphash.MakeSeed(), newRecent[uint64, struct{}](limit)}
}

// again notes a sighting, and reports whether there was an earlier one.
func (r repeats[ID]) again(id ID, data []byte) bool {
	digest := maphash.Comparable(r.seed, id) ^ maphash.Bytes(r.seed, data)
	_, seen := r.digests.get(digest)
	r.digests.put(digest, struct{}{})
	return seen
}
