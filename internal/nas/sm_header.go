package nas

import (
	"bytes"
	"fmt"
)

// SMMessageType is the type of a 5GSM message (9.7).
type SMMessageType uint8

// The 5GSM message types.
const (
	SMEstablishmentRequest               SMMessageType = 0xc1
	SMEstablishmentAccept                SMMessageType = 0xc2
	SMEstablishmentReject                SMMessageType = 0xc3
	SMAuthenticationCommand              SMMessageType = 0xc5
	SMAuthenticationComplete             SMMessageType = 0xc6
	SMAuthenticationResult               SMMessageType = 0xc7
	SMModificationRequest                SMMessageType = 0xc9
	SMModificationReject                 SMMessageType = 0xca
	SMModificationCommand                SMMessageType = 0xcb
	SMModificationComplete               SMMessageType = 0xcc
	SMModificationCommandReject          SMMessageType = 0xcd
	SMReleaseRequest                     SMMessageType = 0xd1
	SMReleaseReject                      SMMessageType = 0xd2
	SMReleaseCommand                     SMMessageType = 0xd3
	SMReleaseComplete                    SMMessageType = 0xd4
	SMStatus                             SMMessageType = 0xd6
	SMServiceLevelAuthenticationCommand  SMMessageType = 0xd8
	SMServiceLevelAuthenticationComplete SMMessageType = 0xd9
	SMRemoteUEReport                     SMMessageType = 0xda
	SMRemoteUEReportResponse             SMMessageType = 0xdb
)

var smMessageNames = map[SMMessageType]string{
	SMEstablishmentRequest:               "PDU SESSION ESTABLISHMENT REQUEST",
	SMEstablishmentAccept:                "PDU SESSION ESTABLISHMENT ACCEPT",
	SMEstablishmentReject:                "PDU SESSION ESTABLISHMENT REJECT",
	SMAuthenticationCommand:              "PDU SESSION AUTHENTICATION COMMAND",
	SMAuthenticationComplete:             "PDU SESSION AUTHENTICATION COMPLETE",
	SMAuthenticationResult:               "PDU SESSION AUTHENTICATION RESULT",
	SMModificationRequest:                "PDU SESSION MODIFICATION REQUEST",
	SMModificationReject:                 "PDU SESSION MODIFICATION REJECT",
	SMModificationCommand:                "PDU SESSION MODIFICATION COMMAND",
	SMModificationComplete:               "PDU SESSION MODIFICATION COMPLETE",
	SMModificationCommandReject:          "PDU SESSION MODIFICATION COMMAND REJECT",
	SMReleaseRequest:                     "PDU SESSION RELEASE REQUEST",
	SMReleaseReject:                      "PDU SESSION RELEASE REJECT",
	SMReleaseCommand:                     "PDU SESSION RELEASE COMMAND",
	SMReleaseComplete:                    "PDU SESSION RELEASE COMPLETE",
	SMStatus:                             "5GSM STATUS",
	SMServiceLevelAuthenticationCommand:  "SERVICE-LEVEL AUTHENTICATION COMMAND",
	SMServiceLevelAuthenticationComplete: "SERVICE-LEVEL AUTHENTICATION COMPLETE",
	SMRemoteUEReport:                     "REMOTE UE REPORT",
	SMRemoteUEReportResponse:             "REMOTE UE REPORT RESPONSE",
}

// String returns the message's name, or its number if it has none.
func (t SMMessageType) String() string {
	if name, ok := smMessageNames[t]; ok {
		return name
	}
	return fmt.Sprintf("5GSM message type 0x%02x", uint8(t))
}

// SMHeaderLength is the number of octets in the header of a 5GSM message.
const SMHeaderLength = 4

// SMHeader is the header of a 5GSM message (9.1.1), and all that an AMF needs of one.
type SMHeader struct {
	PDUSessionID PDUSessionID
	PTI          uint8 // procedure transaction identity
	MessageType  SMMessageType
}

// ReadSMHeader returns the header of an N1 SM payload, or false if it has none.
func ReadSMHeader(payload []byte) (SMHeader, bool) {
	if len(payload) < SMHeaderLength || payload[0] != epd5GSM {
		return SMHeader{}, false
	}
	return SMHeader{PDUSessionID(payload[1]), payload[2], SMMessageType(payload[3])}, true
}

// AsksForReactivation reports a PDU SESSION MODIFICATION COMMAND with 5GSM
// cause #39, which is its first IE (8.3.9).
func AsksForReactivation(payload []byte) bool {
	const headerLength, ieiCause, reactivationRequested = 4, 0x59, 39
	return SMTypeOf(N1SM, payload) == SMModificationCommand && bytes.HasPrefix(payload[headerLength:], []byte{ieiCause, reactivationRequested})
}

// SMTypeOf returns the type of the 5GSM message in a payload, or zero if it holds none.
func SMTypeOf(container PayloadContainerType, payload []byte) SMMessageType {
	if header, ok := ReadSMHeader(payload); ok && container == N1SM {
		return header.MessageType
	}
	return 0
}

// SMHeaderIn returns the header of the 5GSM message in a UL or DL NAS TRANSPORT, or zero.
func SMHeaderIn(transport []byte) (header SMHeader) {
	if t, _ := MessageTypeOf(transport); t == TypeULNASTransport || t == TypeDLNASTransport {
		if container, payload, _, _ := cutPayloadContainer(transport); container == N1SM {
			header, _ = ReadSMHeader(payload)
		}
	}
	return header
}

// AppendTo appends the header's octets.
func (h SMHeader) AppendTo(dst []byte) []byte {
	return append(dst, epd5GSM, byte(h.PDUSessionID), h.PTI, byte(h.MessageType))
}

// SMUplink returns the UL NAS TRANSPORT for a 5GSM message, under the PDU session
// ID in its header.
func SMUplink(message []byte, request RequestType, dnn DNN) ULNASTransport {
	header, _ := ReadSMHeader(message)
	return ULNASTransport{
		PayloadContainerType: N1SM, Payload: message, PDUSessionID: header.PDUSessionID, HasPDUSessionID: true,
		RequestType: request, DNN: dnn,
	}
}
