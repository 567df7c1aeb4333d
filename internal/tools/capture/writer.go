package capture

import (
	"encoding/binary"
	"io"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"
)

// Dissector is Wireshark's name for a protocol.
type Dissector string

// The protocols that are written.
const (
	NGAP Dissector = "ngap"
	NAS  Dissector = "nas-5gs"
)

// Packet is a message without the layers below it.
type Packet struct {
	Time      time.Time
	Dissector Dissector
	From, To  netip.AddrPort
	Octets    []byte
}

// Writer writes a pcap of exported PDUs, which Wireshark reads without any setting.
type Writer struct{ file *pcapgo.Writer }

// NewWriter writes the file's header.
func NewWriter(w io.Writer) (Writer, error) {
	const snapshotLength = 1 << 18
	file := pcapgo.NewWriter(w)
	return Writer{file}, file.WriteFileHeader(snapshotLength, linkTypeExportedPDU)
}

// Write adds a frame.
func (w Writer) Write(p Packet) error {
	frame := appendTag(nil, tagDissectorName, []byte(p.Dissector))
	frame = appendEnd(frame, p.From, tagIPv4Source, tagIPv6Source, tagSourcePort)
	frame = appendEnd(frame, p.To, tagIPv4Destination, tagIPv6Destination, tagDestinationPort)
	frame = append(appendTag(frame, tagEnd, nil), p.Octets...)
	return w.file.WritePacket(gopacket.CaptureInfo{Timestamp: p.Time, CaptureLength: len(frame), Length: len(frame)}, frame)
}

func appendEnd(frame []byte, end netip.AddrPort, ipv4Tag, ipv6Tag, portTag uint16) []byte {
	addressTag := ipv4Tag
	if end.Addr().Is6() {
		addressTag = ipv6Tag
	}
	frame = appendTag(frame, addressTag, end.Addr().AsSlice())
	return appendTag(frame, portTag, binary.BigEndian.AppendUint32(nil, uint32(end.Port())))
}

// appendTag pads the value to whole words.
func appendTag(frame []byte, tag uint16, value []byte) []byte {
	padding := -len(value) & 3
	frame = binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(frame, tag), uint16(len(value)+padding))
	return append(append(frame, value...), make([]byte, padding)...)
}
