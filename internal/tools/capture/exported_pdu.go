package capture

import (
	"bytes"
	"net/netip"
)

// The tags of Wireshark's exported PDUs.
const (
	tagEnd             = 0
	tagDissectorName   = 12
	tagIPv4Source      = 20
	tagIPv4Destination = 21
	tagIPv6Source      = 22
	tagIPv6Destination = 23
	tagSourcePort      = 25
	tagDestinationPort = 26
)

// readExportedPDU returns the PDU behind the tags, if they say that it is NGAP.
func readExportedPDU(data []byte) (route path, pdu []byte, isNGAP bool) {
	for c := (cursor{rest: data}); ; {
		tag := c.number(2)
		value := c.octets(int(c.number(2)))
		if c.failed {
			return path{}, nil, false
		}
		switch tag {
		case tagEnd:
			return route, c.rest, isNGAP
		case tagDissectorName:
			isNGAP = string(bytes.TrimRight(value, "\x00")) == "ngap"
		case tagIPv4Source, tagIPv6Source:
			route.from = netip.AddrPortFrom(address(value), route.from.Port())
		case tagIPv4Destination, tagIPv6Destination:
			route.to = netip.AddrPortFrom(address(value), route.to.Port())
		case tagSourcePort:
			route.from = netip.AddrPortFrom(route.from.Addr(), uint16(bigEndian(value)))
		case tagDestinationPort:
			route.to = netip.AddrPortFrom(route.to.Addr(), uint16(bigEndian(value)))
		}
	}
}
