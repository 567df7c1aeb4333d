package capture

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/amf-router/amf-router/internal/platform/recent"
)

const (
	ngapPort        = 38412
	ngapPPID        = 60
	ngapPPIDSwapped = ngapPPID << 24 // from senders that forget the network byte order

	sctpHeaderLength  = 12 // RFC 9260 section 3
	chunkHeaderLength = 4
	dataHeaderLength  = 16
	chunkTypeData     = 0
	flagEnding        = 1
	flagBeginning     = 2

	maxSCTPFragments = 1024    // of one message, on each side of the fragment that completes it
	rememberedChunks = 1 << 15 // how far back, at least, a retransmission is recognised
	rememberedFlows  = 1 << 12
)

// path holds the two ends of a message's way. Both are zero for bare NGAP.
type path struct{ from, to netip.AddrPort }

func (p path) back() path { return path{p.to, p.from} }

// flow is one direction of an association. The verification tag stands in for
// the addresses, since a multi-homed host has several; only where a tool has left
// the tag zero does the path have them.
type flow struct {
	path path
	tag  uint32
}

type chunkID struct {
	flow flow
	tsn  uint32
}

type dataChunk struct {
	flags byte
	data  []byte
}

// sctpLayer turns SCTP packets into the NGAP messages that they carry.
type sctpLayer struct {
	deliver   func(route path, pdu []byte)
	paths     *recent.Map[flow, path]   // the first on which a flow was seen
	aliases   *recent.Map[path, path]   // that first path, by the others of its association
	lastPaths *recent.Map[uint32, path] // by tag
	seen      repeats[chunkID]
	fragments *recent.Map[chunkID, dataChunk]
	stats     *Stats
}

func newSCTPLayer(stats *Stats, deliver func(route path, pdu []byte)) *sctpLayer {
	return &sctpLayer{
		deliver:   deliver,
		paths:     recent.New[flow, path](rememberedFlows),
		aliases:   recent.New[path, path](rememberedFlows),
		lastPaths: recent.New[uint32, path](rememberedFlows),
		seen:      newRepeats[chunkID](rememberedChunks),
		fragments: recent.New[chunkID, dataChunk](fragmentMemory),
		stats:     stats,
	}
}

func (l *sctpLayer) read(p ipPacket) {
	if len(p.payload) < sctpHeaderLength {
		return
	}
	fromPort, toPort := binary.BigEndian.Uint16(p.payload), binary.BigEndian.Uint16(p.payload[2:])
	route := path{netip.AddrPortFrom(p.from, fromPort), netip.AddrPortFrom(p.to, toPort)}
	f := flow{route, binary.BigEndian.Uint32(p.payload[4:])}
	if f.tag != 0 {
		f.path = path{netip.AddrPortFrom(netip.Addr{}, fromPort), netip.AddrPortFrom(netip.Addr{}, toPort)}
	}
	for chunks := p.payload[sctpHeaderLength:]; len(chunks) >= chunkHeaderLength; {
		length := int(binary.BigEndian.Uint16(chunks[2:]))
		if length < chunkHeaderLength {
			return
		}
		switch chunk := chunks[:min(length, len(chunks))]; {
		case !carriesNGAP(route, chunk):
		case len(chunk) < length:
			l.stats.CutChunks++
		default:
			l.readData(f, route, chunk)
		}
		padded := (length + 3) &^ 3
		chunks = chunks[min(padded, len(chunks)):]
	}
}

func carriesNGAP(route path, chunk []byte) bool {
	if chunk[0] != chunkTypeData || len(chunk) < dataHeaderLength {
		return false
	}
	ppid := binary.BigEndian.Uint32(chunk[12:])
	return ppid == ngapPPID || ppid == ngapPPIDSwapped || route.from.Port() == ngapPort || route.to.Port() == ngapPort
}

func (l *sctpLayer) readData(f flow, route path, octets []byte) {
	id, chunk := chunkID{f, binary.BigEndian.Uint32(octets[4:])}, dataChunk{octets[1], octets[dataHeaderLength:]}
	sighting := id
	if f.tag != 0 {
		sighting.flow.path = path{} // NAT changes the ports too
	}
	repeated := l.seen.again(sighting, chunk.data)
	if route = l.firstPath(f, route, repeated); repeated {
		l.stats.Retransmissions++
		return
	}
	if chunk.flags&flagBeginning != 0 && chunk.flags&flagEnding != 0 {
		l.deliver(route, chunk.data)
	} else if pdu, ok := l.reassemble(id, chunk); ok {
		l.deliver(route, pdu)
	}
}

// firstPath returns the one path that stands for all of an association's. Where a
// capture has both sides of a NAT, each direction shows first with other addresses,
// and only a repeated chunk tells that they belong together.
func (l *sctpLayer) firstPath(f flow, route path, repeated bool) path {
	first, known := l.paths.Get(f)
	if !known && repeated && f.tag != 0 {
		first, known = l.lastPaths.Get(f.tag)
	}
	if !known {
		first, known = l.aliases.Get(route)
	}
	if !known {
		first = route
	}
	if first != route {
		l.aliases.Put(route, first)
		l.aliases.Put(route.back(), first.back())
	}
	l.paths.Put(f, first)
	l.lastPaths.Put(f.tag, first)
	return first
}

// reassemble returns the whole message when chunk was its last missing
// fragment. The fragments of a message have consecutive TSNs.
func (l *sctpLayer) reassemble(id chunkID, chunk dataChunk) (pdu []byte, complete bool) {
	chunk.data = bytes.Clone(chunk.data)
	l.fragments.PutWeighing(id, chunk, len(chunk.data)+fragmentOverhead)
	l.stats.LooseFragments++

	last, ok := l.seek(id, +1, flagEnding)
	if !ok {
		return nil, false
	}
	first, ok := l.seek(id, -1, flagBeginning)
	if !ok {
		return nil, false
	}
	var parts [][]byte
	for id.tsn = first; id.tsn != last+1; id.tsn++ {
		fragment, _ := l.fragments.Get(id)
		l.fragments.Delete(id)
		parts = append(parts, fragment.data)
	}
	l.stats.LooseFragments -= len(parts)
	return slices.Concat(parts...), true
}

// seek steps through the waiting fragments to the TSN of one with that flag.
func (l *sctpLayer) seek(id chunkID, step int32, flag byte) (tsn uint32, found bool) {
	for range maxSCTPFragments {
		fragment, ok := l.fragments.Get(id)
		if !ok || fragment.flags&flag != 0 {
			return id.tsn, ok
		}
		id.tsn += uint32(step)
	}
	return 0, false
}
