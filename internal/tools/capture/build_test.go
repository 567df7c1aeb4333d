package capture_test

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// This file builds captures from the inside out: NAS, NGAP, SCTP, IP, link, file.

func join(parts ...[]byte) []byte { return slices.Concat(parts...) }

func hex(text string) []byte {
	b, err := nas.ParseHex(text)
	if err != nil {
		panic(err)
	}
	return b
}

func u16(n int) []byte    { return binary.BigEndian.AppendUint16(nil, uint16(n)) }
func u32(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

// data returns a UL NAS TRANSPORT with n octets of user data.
func data(n int) []byte {
	m := nas.ULNASTransport{PayloadContainerType: nas.CIoTUserData, Payload: bytes.Repeat([]byte{byte(n)}, n), PDUSessionID: 5, HasPDUSessionID: true}
	return m.Encode()
}

func protect(plain []byte) []byte { return join(hex("7e02 01020304 05"), plain) }

// open puts a length of aligned PER before the value.
func open(value []byte) []byte {
	switch n := len(value); {
	case n < 128:
		return join([]byte{byte(n)}, value)
	case n < 16384:
		return join(u16(0x8000|n), value)
	default:
		blocks := min(n/16384, 4)
		return join([]byte{0xc0 | byte(blocks)}, value[:blocks*16384], open(value[blocks*16384:]))
	}
}

func ie(id int, value ...[]byte) []byte { return join(u16(id), []byte{0}, open(join(value...))) }

func ngapPDU(procedure byte, ies ...[]byte) []byte {
	return join([]byte{0, procedure, 0x40}, open(join([]byte{0}, u16(len(ies)), join(ies...))))
}

func amfID(id byte) []byte      { return ie(10, []byte{0, id}) }
func ranID(id uint32) []byte    { return ie(85, []byte{0xc0}, u32(id)) }
func nasPDU(pdu []byte) []byte  { return ie(38, open(pdu)) }
func inNRCell(tac byte) []byte  { return ie(121, hex("40 00f110 0000000100 00f110 0000"), []byte{tac}) }
func inLTECell(tac byte) []byte { return ie(121, hex("00 00f110 00000100 00f110 0000"), []byte{tac}) }
func behindN3IWF() []byte       { return ie(121, hex("80f8 c0000201 01f4")) }
func sTMSI(tmsi string) []byte  { return ie(26, hex("001040"), hex(tmsi)) }

func uplinkNAS(amf byte, ran uint32, pdu []byte) []byte {
	return ngapPDU(46, amfID(amf), ranID(ran), nasPDU(pdu), inNRCell(7))
}

func downlinkNAS(amf byte, ran uint32, pdu []byte) []byte {
	return ngapPDU(4, amfID(amf), ranID(ran), nasPDU(pdu))
}

func initialUE(ran uint32, more ...[]byte) []byte {
	return ngapPDU(15, append([][]byte{ranID(ran), nasPDU(hex("7e0043")), inNRCell(7)}, more...)...)
}

const (
	middle, ending, beginning, whole = 0, 1, 2, 3
)

func chunkOf(ppid uint32, flags byte, tsn uint32, payload []byte) []byte {
	return join([]byte{0, flags}, u16(16+len(payload)), u32(tsn), u32(0), u32(ppid), payload, make([]byte, -len(payload)&3))
}

func chunk(flags byte, tsn uint32, payload []byte) []byte { return chunkOf(60, flags, tsn, payload) }

var sack = hex("03000010 00000001 00010000 00000000")

// route is one direction of an SCTP association.
type route struct {
	from, to netip.AddrPort
	tag      uint32
}

func between(from, to string, tag uint32) route {
	return route{netip.MustParseAddrPort(from), netip.MustParseAddrPort(to), tag}
}

var (
	gnb1 = between("192.0.2.1:9487", "192.0.2.100:38412", 1)
	gnb2 = between("192.0.2.2:9487", "192.0.2.100:38412", 2)
	gnb6 = between("[2001:db8::1]:9487", "[2001:db8::100]:38412", 6)
)

func (r route) back() route { return route{r.to, r.from, ^r.tag} }

func (r route) sctp(chunks ...[]byte) []byte {
	return join(u16(int(r.from.Port())), u16(int(r.to.Port())), u32(r.tag), u32(0), join(chunks...))
}

func (r route) ip(protocol byte, fragmentation int, payload []byte) []byte {
	addresses := join(r.from.Addr().AsSlice(), r.to.Addr().AsSlice())
	if r.from.Addr().Is4() {
		return join(hex("4500"), u16(20+len(payload)), u16(77), u16(fragmentation), []byte{64, protocol, 0, 0}, addresses, payload)
	}
	return join(hex("60000000"), u16(len(payload)), []byte{protocol, 64}, addresses, payload)
}

// packet returns an IP packet with those chunks.
func (r route) packet(chunks ...[]byte) []byte { return r.ip(132, 0, r.sctp(chunks...)) }

// fragment returns an IP packet with a part of an SCTP packet.
func (r route) fragment(sctp []byte, start, end int) []byte {
	more := 0
	if end < len(sctp) {
		more = 1
	}
	if r.from.Addr().Is4() {
		return r.ip(132, more<<13|start/8, sctp[start:end])
	}
	return r.ip(44, 0, join([]byte{132, 0}, u16(start|more), u32(77), sctp[start:end]))
}

func ethernet(types string, packet []byte) []byte {
	return join(hex("020000000001 020000000002"+types), packet)
}

var captureTime = time.Date(2025, 3, 4, 5, 6, 7, 8000, time.UTC)

func info(frame []byte) gopacket.CaptureInfo {
	return gopacket.CaptureInfo{Timestamp: captureTime, CaptureLength: len(frame), Length: len(frame)}
}

func pcap(t testing.TB, link layers.LinkType, frames ...[]byte) []byte {
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	testenv.Must(t, w.WriteFileHeader(1<<18, link))
	for _, frame := range frames {
		testenv.Must(t, w.WritePacket(info(frame), frame))
	}
	return file.Bytes()
}

func pcapng(t testing.TB, link layers.LinkType, frames ...[]byte) []byte {
	var file bytes.Buffer
	w, err := pcapgo.NewNgWriter(&file, link)
	testenv.Must(t, err)
	for _, frame := range frames {
		testenv.Must(t, w.WritePacket(info(frame), frame))
	}
	testenv.Must(t, w.Flush())
	return file.Bytes()
}

func rawIP(t testing.TB, packets ...[]byte) []byte { return pcap(t, layers.LinkTypeRaw, packets...) }
func bare(t testing.TB, pdus ...[]byte) []byte     { return pcap(t, 152, pdus...) }
