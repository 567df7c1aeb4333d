package main

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
)

// The UE's 5GSM messages (TS 24.501 8.3), after their header.

var establishmentRequest = []byte{
	0xff, 0xff, // integrity protection at the full data rate
	0x91,             // PDU session type IPv4
	0xa1,             // SSC mode 1
	0x28, 0x01, 0x00, // 5GSM capability: none
	0x7b, 0x00, 0x07, 0x80, 0x00, 0x0a, 0x00, 0x00, 0x0d, 0x00, // PCO: an address by NAS, and a DNS server
}

var releaseRequest = []byte{0x59, 0x24} // 5GSM cause #36, regular deactivation

// addFlow is a MODIFICATION REQUEST for a new flow, the only kind that free5GC takes.
func addFlow(byte) []byte {
	return []byte{
		0x7a, 0x00, 0x11, // requested QoS rules
		0x00, 0x00, 0x0e, 0x21, // create a rule with one packet filter:
		0x31, 0x09, 0x10, 127, 0, 0, 99, 0xff, 0xff, 0xff, 0xff, // to and from that address
		0x0a, 0x00, // precedence 10, no QFI yet
		0x79, 0x00, 0x06, // requested QoS flow descriptions
		0x00, 0x20, 0x41, 0x01, 0x01, 0x08, // create one with 5QI 8
	}
}

// changeFlow is one for other bit rates on a flow, the only kind that Open5GS takes.
func changeFlow(qfi byte) []byte {
	return []byte{
		0x79, 0x00, 0x10, // requested QoS flow descriptions
		qfi, 0x60, 0x43, // modify it, replacing all with three parameters:
		0x01, 0x01, 0x09, // 5QI 9
		0x04, 0x03, 0x06, 0x00, 0x01, // at most 1 Mbit/s up
		0x05, 0x03, 0x06, 0x00, 0x01, // and down
	}
}

// defaultFlow returns the QFI of the first QoS rule of an ESTABLISHMENT ACCEPT.
func defaultFlow(accept []byte) (qfi byte, err error) {
	// After the header: types (1), length of all rules (2), rule ID (1), its length (2).
	const rule = nas.SMHeaderLength + 6
	if len(accept) > rule {
		if end := rule + int(binary.BigEndian.Uint16(accept[rule-2:])); end > rule && end <= len(accept) {
			return accept[end-1] & 0x3f, nil
		}
	}
	return 0, errors.New("the ACCEPT has no QoS rule")
}

// The RAN's transfers (TS 38.413 9.3.4), in aligned PER.

// setupResponse is a PDU Session Resource Setup Response Transfer.
func setupResponse(teid uint32, qfi byte) []byte {
	return slices.Concat(
		[]byte{0x00, 0x03, 0xe0}, // no options; a GTP tunnel whose address has 32 bits
		[]byte{127, 0, 0, 1},
		binary.BigEndian.AppendUint32(nil, teid),
		[]byte{0x00, qfi}, // a list of one flow
	)
}

// modifyResponse is a PDU Session Resource Modify Response Transfer with a list
// of one modified flow.
func modifyResponse(qfi byte) []byte { return []byte{0x10, 0x00, qfi << 2} }

// releaseResponse is an empty PDU Session Resource Release Response Transfer.
var releaseResponse = []byte{0x00}
