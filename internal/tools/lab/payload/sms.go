package payload

import (
	"encoding/binary"
	"unicode/utf16"
)

// SMSKind is one of the three messages that carry a short message (TS 24.011).
type SMSKind string

// The kinds, in the order in which they are sent. Each CP-DATA gets a CP-ACK.
const (
	SMSData SMSKind = "CP-DATA (RP-DATA)"
	SMSAck  SMSKind = "CP-ACK"
	// SMSReport says that the short message has arrived.
	SMSReport SMSKind = "CP-DATA (RP-ACK)"
)

// Answers returns what the receiver of such a message sends back, in order.
func (k SMSKind) Answers() []SMSKind {
	switch k {
	case SMSData:
		return []SMSKind{SMSAck, SMSReport}
	case SMSReport:
		return []SMSKind{SMSAck}
	}
	return nil
}

// MaxSMSText is how many UTF-16 code units fit in a short message. More are cut off.
const MaxSMSText = 70

const (
	smsProtocol    = 0x09
	smsFromPeer    = 0x80 // the TI flag: not from the side that began the transaction
	cpData, cpAck  = 0x01, 0x04
	rpData, rpAck  = 0x00, 0x02
	rpFromNetwork  = 0x01
	tpSubmit       = 0x01
	tpDeliver      = 0x04 // with no more messages waiting
	codingUCS2     = 0x08
	timestampBytes = 7
)

var (
	serviceCentre = []byte{0x91, 0x51, 0x55, 0x10, 0x00}    // +15550100
	otherParty    = []byte{8, 0x91, 0x51, 0x55, 0x10, 0x99} // +15550199
	smsTimestamp  = [timestampBytes]byte{0x62, 0x10, 0x10}
)

// SMS is a payload of type SMS.
type SMS struct {
	Kind SMSKind
	// Terminating says that the short message goes to the UE, whoever sends this part.
	Terminating bool
	Reference   uint8
	Text        string // of SMSData
}

// Encode returns the payload, as the UE or as the network sends it.
func (m SMS) Encode(fromNetwork bool) []byte {
	header, direction := byte(smsProtocol), byte(0)
	if fromNetwork != m.Terminating {
		header |= smsFromPeer
	}
	if fromNetwork {
		direction = rpFromNetwork
	}
	switch {
	case m.Kind == SMSAck:
		return []byte{header, cpAck}
	case m.Kind == SMSReport:
		return []byte{header, cpData, 2, rpAck | direction, m.Reference}
	case fromNetwork:
		rp := append(appendLV([]byte{rpData | direction, m.Reference}, serviceCentre), 0)
		tp := append(append([]byte{tpDeliver}, otherParty...), 0, codingUCS2)
		return appendLV([]byte{header, cpData}, appendLV(rp, appendLV(append(tp, smsTimestamp[:]...), ucs2(m.Text))))
	}
	rp := appendLV([]byte{rpData, m.Reference, 0}, serviceCentre)
	tp := append(append([]byte{tpSubmit, m.Reference}, otherParty...), 0, codingUCS2)
	return appendLV([]byte{header, cpData}, appendLV(rp, appendLV(tp, ucs2(m.Text))))
}

// DecodeSMS reads a payload from the UE or from the network. It reads the text
// only in the form that [SMS.Encode] writes.
func DecodeSMS(payload []byte, fromNetwork bool) (SMS, bool) {
	r := reader(payload)
	header, cp := r.octet(), r.octet()
	if header&0x0f != smsProtocol || cp != cpData && cp != cpAck {
		return SMS{}, false
	}
	m := SMS{Kind: SMSAck, Terminating: fromNetwork != (header&smsFromPeer != 0)}
	if cp == cpAck {
		return m, true
	}
	r = r.lv()
	rp := r.octet()
	m.Kind, m.Reference = SMSReport, r.octet()
	if rp&^rpFromNetwork == rpData {
		r.lv() // the originator
		r.lv() // the destination
		m.Kind, m.Text = SMSData, smsText(r.lv())
	}
	return m, true
}

func smsText(tp reader) string {
	submit := tp.octet()&3 == tpSubmit
	if submit {
		tp.octet() // the message reference
	}
	tp.take(1 + (int(tp.octet())+1)/2 + 1) // the address, and the protocol identifier
	if tp.octet() != codingUCS2 {
		return ""
	}
	if !submit {
		tp.take(timestampBytes)
	}
	var units []uint16
	for data := tp.lv(); len(data) >= 2; data = data[2:] {
		units = append(units, binary.BigEndian.Uint16(data))
	}
	return string(utf16.Decode(units))
}

func ucs2(text string) (data []byte) {
	var units []uint16
	for _, r := range text {
		if len(units)+utf16.RuneLen(r) > MaxSMSText {
			break
		}
		units = utf16.AppendRune(units, r)
	}
	for _, unit := range units {
		data = binary.BigEndian.AppendUint16(data, unit)
	}
	return data
}
