package capture

import (
	"bytes"
	"cmp"
	"net/netip"
	"slices"

	"github.com/amf-router/amf-router/internal/platform/recent"
)

const (
	maxIPFragments      = 64      // of one packet
	rememberedFragments = 1024    // to recognise one that is captured twice; far fewer than there are IP IDs
	fragmentMemory      = 1 << 20 // octets, for each generation of waiting fragments
	fragmentOverhead    = 128     // what a fragment weighs besides its data
)

type datagramID struct {
	from, to netip.Addr
	id       uint32
}

type fragmentID struct {
	datagram datagramID
	offset   int
}

type ipFragment struct {
	offset int
	data   []byte
	last   bool
}

// ipReassembler puts IPv4 and IPv6 fragments together, in whatever order they come.
type ipReassembler struct {
	waiting *recent.Map[datagramID, []ipFragment] // sorted by offset
	seen    repeats[fragmentID]
	stats   *Stats
}

func newIPReassembler(stats *Stats) ipReassembler {
	return ipReassembler{recent.New[datagramID, []ipFragment](fragmentMemory), newRepeats[fragmentID](rememberedFragments), stats}
}

// add returns the whole payload when p was its last missing fragment.
func (r ipReassembler) add(p ipPacket) (payload []byte, complete bool) {
	key := datagramID{p.from, p.to, p.id}
	if r.seen.again(fragmentID{key, p.offset}, p.payload) {
		return nil, false
	}
	fragments, _ := r.waiting.Get(key)
	i, taken := slices.BinarySearchFunc(fragments, p.offset, func(f ipFragment, offset int) int { return cmp.Compare(f.offset, offset) })
	if taken || len(fragments) == maxIPFragments { // the ID now belongs to another packet
		fragments, i = nil, 0
	}
	fragments = slices.Insert(fragments, i, ipFragment{p.offset, bytes.Clone(p.payload), !p.more})
	r.stats.LooseFragments++
	r.waiting.Delete(key)

	if !fitTogether(fragments) {
		r.waiting.PutWeighing(key, fragments, weigh(fragments))
		return nil, false
	}
	r.stats.LooseFragments -= len(fragments)
	for _, f := range fragments {
		payload = append(payload, f.data...)
	}
	return payload, true
}

// fitTogether reports whether the fragments run from the start to the end,
// without gap or overlap.
func fitTogether(fragments []ipFragment) bool {
	size := 0
	for _, f := range fragments {
		if f.offset != size {
			return false
		}
		size += len(f.data)
	}
	return fragments[len(fragments)-1].last
}

func weigh(fragments []ipFragment) (weight int) {
	for _, f := range fragments {
		weight += len(f.data) + fragmentOverhead
	}
	return weight
}
