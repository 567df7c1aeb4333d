package nas

import (
	"fmt"
	"net/netip"
)

// SessionType is a PDU session type (9.11.4.11). Zero is absent.
type SessionType uint8

func (t SessionType) String() string {
	if names := [...]string{"", "IPv4", "IPv6", "IPv4v6", "Unstructured", "Ethernet"}; int(t) < len(names) {
		return names[t]
	}
	return fmt.Sprintf("PDU session type %d", uint8(t))
}

// SMMessage is what tells the outcome of a 5GSM procedure. Routing never depends on it.
type SMMessage struct {
	SMHeader
	Cause       SMCause
	SessionType SessionType // asked for or selected, in an establishment

	// These are those of a PDU SESSION ESTABLISHMENT ACCEPT.
	SNSSAI SNSSAI
	DNN    DNN
	IPv4   netip.Addr
	IPv6   netip.Addr // the link-local address with the UE's interface identifier
}

const (
	ieiSMCause     = 0x59
	ieiPDUAddress  = 0x29
	ieiSessionType = 0x90
)

// smIEs has the optional IEs that are read, and all whose IEI does not imply their format.
var smIEs = []ieSpec{
	{ieiSMCause, formatTV, "5GSM cause"},
	{ieiPDUAddress, formatTLV, "PDU address"},
	{ieiSessionType, formatHalf, "PDU session type"},
	{ieiSNSSAI, formatTLV, "S-NSSAI"},
	{ieiDNN, formatTLV, "DNN"},
	{0x13, formatFixed(2), "Integrity protection maximum data rate"},
	{0x55, formatFixed(2), "Maximum number of supported packet filters"},
	{0x56, formatTV, "RQ timer value"},
}

// ReadSM reads an N1 SM payload (8.3) as far as it is sound, or returns false if it has no header.
func ReadSM(payload []byte) (m SMMessage, ok bool) {
	if m.SMHeader, ok = ReadSMHeader(payload); !ok || len(payload) == SMHeaderLength {
		return m, ok
	}
	body := payload[SMHeaderLength:]
	switch m.MessageType {
	case SMEstablishmentRequest:
		m.readIEs(body[min(2, len(body)):]) // after the integrity protection maximum data rate
	case SMEstablishmentAccept:
		m.SessionType = SessionType(body[0] & 0x07)
		m.readIEs(afterRulesAndAMBR(body))
	case SMModificationRequest, SMModificationCommand, SMReleaseRequest, SMReleaseComplete:
		m.readIEs(body)
	default:
		m.Cause = SMCauseOf(N1SM, payload)
	}
	return m, true
}

// afterRulesAndAMBR skips the mandatory IEs of an accept. The octet before each stands in for an IEI.
func afterRulesAndAMBR(body []byte) []byte {
	for _, format := range [...]ieFormat{formatTLVE, formatTLV} {
		r := ieReader{rest: body}
		if _, whole := r.take(format); !whole {
			return nil
		}
		body = body[len(body)-len(r.rest)-1:]
	}
	return body[1:]
}

func (m *SMMessage) readIEs(b []byte) {
	r := ieReader{table: smIEs, rest: b, skipsAnyUnknown: true}
	for spec, value := r.next(); spec != nil; spec, value = r.next() {
		switch spec.iei {
		case ieiSMCause:
			m.Cause = SMCause(value[0])
		case ieiSessionType:
			m.SessionType = SessionType(value[0] & 0x07)
		case ieiSNSSAI:
			m.SNSSAI, _, _ = decodeSNSSAI(value)
		case ieiDNN:
			m.DNN, _ = decodeDNN(value, &r.warnings)
		case ieiPDUAddress:
			m.readAddress(value[0], value[1:])
		}
	}
}

// readAddress reads a PDU address (9.11.4.10), whose type has a bit for each version of IP.
func (m *SMMessage) readAddress(sessionType byte, b []byte) {
	const hasIPv4, hasIPv6, ipv4Length, interfaceIDLength = 1, 2, 4, 8
	if sessionType&hasIPv6 != 0 {
		if len(b) < interfaceIDLength {
			return
		}
		address := [16]byte{0xfe, 0x80}
		copy(address[interfaceIDLength:], b)
		m.IPv6, b = netip.AddrFrom16(address), b[interfaceIDLength:]
	}
	if sessionType&hasIPv4 != 0 && len(b) >= ipv4Length {
		m.IPv4 = netip.AddrFrom4([ipv4Length]byte(b))
	}
}
