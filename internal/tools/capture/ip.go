package capture

import (
	"encoding/binary"
	"net"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// Link types that gopacket has no name for.
const (
	linkTypeRawBSD      layers.LinkType = 12
	linkTypeRawOpenBSD  layers.LinkType = 14
	linkTypeNGAP        layers.LinkType = 152 // a user's link type, which srsRAN gives to NGAP
	linkTypeExportedPDU layers.LinkType = 252
)

// linuxVXLANPort is the kernel's default, which Flannel and Cilium keep. IANA's is 4789.
const linuxVXLANPort = 8472

func init() { layers.RegisterUDPPortLayerType(linuxVXLANPort, layers.LayerTypeVXLAN) }

// ipPacket is the payload of an IP packet, or of a fragment of one.
type ipPacket struct {
	from, to netip.Addr
	payload  []byte

	id     uint32
	offset int
	more   bool
}

// ipLayer finds the SCTP packets in frames.
type ipLayer struct {
	ipv4      layers.IPv4
	ipv6      layers.IPv6
	decoders  []gopacket.DecodingLayer
	parsers   map[gopacket.LayerType]*gopacket.DecodingLayerParser // by first layer
	decoded   []gopacket.LayerType
	fragments ipReassembler
	stats     *Stats
}

func newIPLayer(stats *Stats) *ipLayer {
	l := &ipLayer{parsers: map[gopacket.LayerType]*gopacket.DecodingLayerParser{}, fragments: newIPReassembler(stats), stats: stats}
	l.decoders = []gopacket.DecodingLayer{
		&layers.Ethernet{}, &layers.Dot1Q{}, &layers.LinuxSLL{}, &layers.LinuxSLL2{}, &layers.Loopback{},
		&l.ipv4, &l.ipv6, &layers.UDP{}, &layers.VXLAN{}, &layers.Geneve{}, &layers.GRE{}, &layers.ERSPANII{},
	}
	return l
}

// findSCTP returns the SCTP packet that the frame holds or completes.
func (l *ipLayer) findSCTP(f frame) (ipPacket, bool) {
	first, ok := firstLayer(f)
	if !ok {
		l.stats.UnknownLink++
		l.stats.UnknownLinkType = int(f.link)
		return ipPacket{}, false
	}
	parser := l.parsers[first]
	if parser == nil {
		parser = gopacket.NewDecodingLayerParser(first, l.decoders...)
		parser.IgnoreUnsupported = true
		l.parsers[first] = parser
	}
	if err := parser.DecodeLayers(f.data, &l.decoded); err != nil || len(l.decoded) == 0 {
		return ipPacket{}, false
	}
	var packet ipPacket
	switch l.decoded[len(l.decoded)-1] {
	case layers.LayerTypeIPv4:
		packet, ok = sctpInIPv4(&l.ipv4)
	case layers.LayerTypeIPv6:
		packet, ok = sctpInIPv6(&l.ipv6)
	default:
		ok = false
	}
	if ok && (packet.more || packet.offset > 0) {
		packet.payload, ok = l.fragments.add(packet)
	}
	return packet, ok
}

func firstLayer(f frame) (gopacket.LayerType, bool) {
	switch f.link {
	case layers.LinkTypeEthernet:
		return layers.LayerTypeEthernet, true
	case layers.LinkTypeLinuxSLL:
		return layers.LayerTypeLinuxSLL, true
	case layers.LinkTypeLinuxSLL2:
		return layers.LayerTypeLinuxSLL2, true
	case layers.LinkTypeNull, layers.LinkTypeLoop:
		return layers.LayerTypeLoopback, true
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, linkTypeRawBSD, linkTypeRawOpenBSD:
		if len(f.data) > 0 && f.data[0]>>4 == 6 {
			return layers.LayerTypeIPv6, true
		}
		return layers.LayerTypeIPv4, true
	}
	return 0, false
}

func sctpInIPv4(ip *layers.IPv4) (ipPacket, bool) {
	return ipPacket{
		from: address(ip.SrcIP), to: address(ip.DstIP), payload: ip.Payload,
		id: uint32(ip.Id), offset: 8 * int(ip.FragOffset), more: ip.Flags&layers.IPv4MoreFragments != 0,
	}, ip.Protocol == layers.IPProtocolSCTP
}

// sctpInIPv6 walks the extension headers (RFC 8200 section 4).
func sctpInIPv6(ip *layers.IPv6) (ipPacket, bool) {
	const unit = 8
	p, next := ipPacket{from: address(ip.SrcIP), to: address(ip.DstIP), payload: ip.Payload}, ip.NextHeader
	if ip.HopByHop != nil {
		next = ip.HopByHop.NextHeader
	}
	for next != layers.IPProtocolSCTP && len(p.payload) >= unit {
		header, length := p.payload, unit
		switch next {
		case layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
			length += unit * int(header[1])
		case layers.IPProtocolIPv6Fragment:
			position := binary.BigEndian.Uint16(header[2:])
			p.id, p.offset, p.more = binary.BigEndian.Uint32(header[4:]), int(position&^7), position&1 != 0
		default:
			return ipPacket{}, false
		}
		next, p.payload = layers.IPProtocol(header[0]), header[min(length, len(header)):]
	}
	return p, next == layers.IPProtocolSCTP
}

func address(ip net.IP) netip.Addr {
	addr, _ := netip.AddrFromSlice(ip)
	return addr
}
