package payload

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"net"

	"github.com/amf-router/amf-router/internal/nf"
)

// The types of N2 information that mean nothing to the router (TS 29.502 6.1.6.3.7).
const (
	N2ModifyRequest      nf.N2Type = "PDU_RES_MOD_REQ"
	N2ModifyResponse     nf.N2Type = "PDU_RES_MOD_RSP"
	N2PathSwitchRequest  nf.N2Type = "PATH_SWITCH_REQ"
	N2PathSwitchAck      nf.N2Type = "PATH_SWITCH_REQ_ACK"
	N2HandoverRequired   nf.N2Type = "HANDOVER_REQUIRED"
	N2HandoverRequestAck nf.N2Type = "HANDOVER_REQ_ACK"
	N2HandoverCommand    nf.N2Type = "HANDOVER_CMD"
)

// transfers are the NGAP transfers (TS 38.413 9.3.4) of a session with QoS flow
// 1, whose tunnels end on loopback addresses.
var transfers = map[nf.N2Type][]byte{
	nf.N2SetupRequest:    octets("0000040082000a0c05f5e1003002faf080008b000a01f07f0000080000000100860001000088000700010000091c00"),
	nf.N2SetupResponse:   octets("0003e07f000001000000010001"),
	nf.N2SetupFailure:    octets("00b0"),
	nf.N2ReleaseCommand:  octets("10"),
	nf.N2ReleaseResponse: octets("00"),
	N2ModifyRequest:      octets("0000010082000a0c05f5e1003002faf080"),
	N2ModifyResponse:     octets("00"),
	N2PathSwitchRequest:  octets("001f7f000002000000020002"),
	N2PathSwitchAck:      octets("00"),
	N2HandoverRequired:   octets("00"),
	N2HandoverRequestAck: octets("0007c07f000002000000020001"),
	N2HandoverCommand:    octets("00"),
}

// N2 returns N2 SM information of a type, or the absent one for "". Its data is shared.
func N2(t nf.N2Type) nf.N2Info { return nf.N2Info{Type: t, Data: transfers[t]} }

// N2WithTEID returns the data of [N2], with that TEID in any tunnel.
func N2WithTEID(t nf.N2Type, teid uint32) []byte {
	data := bytes.Clone(transfers[t])
	if at := bytes.Index(data, []byte{127, 0, 0}); at >= 0 { // the TEID follows the address
		binary.BigEndian.PutUint32(data[at+net.IPv4len:], teid)
	}
	return data
}

func octets(digits string) []byte {
	data, err := hex.DecodeString(digits)
	if err != nil {
		panic(err)
	}
	return data
}
