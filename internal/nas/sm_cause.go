package nas

import (
	"fmt"
	"strings"
)

// SMCause is a 5GSM cause (9.11.4.2). Zero: none.
type SMCause uint8

var smCauseNames = map[SMCause]string{
	8:   "operator determined barring",
	26:  "insufficient resources",
	27:  "missing or unknown DNN",
	28:  "unknown PDU session type",
	29:  "user authentication or authorization failed",
	31:  "request rejected, unspecified",
	32:  "service option not supported",
	33:  "requested service option not subscribed",
	35:  "PTI already in use",
	36:  "regular deactivation",
	37:  "5GS QoS not accepted",
	38:  "network failure",
	39:  "reactivation requested",
	41:  "semantic error in the TFT operation",
	42:  "syntactical error in the TFT operation",
	43:  "invalid PDU session identity",
	44:  "semantic errors in packet filter(s)",
	45:  "syntactical error in packet filter(s)",
	46:  "out of LADN service area",
	47:  "PTI mismatch",
	50:  "PDU session type IPv4 only allowed",
	51:  "PDU session type IPv6 only allowed",
	54:  "PDU session does not exist",
	57:  "PDU session type IPv4v6 only allowed",
	58:  "PDU session type Unstructured only allowed",
	59:  "unsupported 5QI value",
	61:  "PDU session type Ethernet only allowed",
	67:  "insufficient resources for specific slice and DNN",
	68:  "not supported SSC mode",
	69:  "insufficient resources for specific slice",
	70:  "missing or unknown DNN in a slice",
	81:  "invalid PTI value",
	82:  "maximum data rate per UE for user-plane integrity protection is too low",
	83:  "semantic error in the QoS operation",
	84:  "syntactical error in the QoS operation",
	85:  "invalid mapped EPS bearer identity",
	86:  "UAS services not allowed",
	95:  "semantically incorrect message",
	96:  "invalid mandatory information",
	97:  "message type non-existent or not implemented",
	98:  "message type not compatible with the protocol state",
	99:  "information element non-existent or not implemented",
	100: "conditional IE error",
	101: "message not compatible with the protocol state",
	111: "protocol error, unspecified",
}

// String returns number and meaning, as in "#27 missing or unknown DNN".
func (c SMCause) String() string {
	return strings.TrimSpace(fmt.Sprintf("#%d %s", uint8(c), smCauseNames[c]))
}

// SMCauseOf returns the cause of a 5GSM message in which that follows the
// header: a reject, a release command or a status. Of any other payload it is zero.
func SMCauseOf(container PayloadContainerType, payload []byte) SMCause {
	switch SMTypeOf(container, payload) {
	case SMEstablishmentReject, SMModificationReject, SMModificationCommandReject, SMReleaseReject, SMReleaseCommand, SMStatus:
		if len(payload) > SMHeaderLength {
			return SMCause(payload[SMHeaderLength])
		}
	default:
	}
	return 0
}
