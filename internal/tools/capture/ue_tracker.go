package capture

import (
	"bytes"
	"errors"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/recent"
)

// ueTracker tells which connections belong to the same UE.
type ueTracker struct {
	count  UE
	byTMSI *recent.Map[amfKey, UE]
}

// messagesOf returns the NAS messages in a PDU, and notes the 5G-TMSIs that go with them.
func (t *ueTracker) messagesOf(p *PDU) (messages []Message) {
	if len(p.NASPDUs) == 0 {
		return nil
	}
	c, amf := p.connection, p.Association.AMF.Addr()
	var claimed *amfKey
	if initial, ok := p.Message.(*ngap.InitialUEMessage); ok && initial.STMSI != nil {
		claimed = &amfKey{amf, uint64(initial.STMSI.TMSI)}
		c.ue, _ = t.byTMSI.Get(*claimed)
	}
	if c.ue == 0 {
		t.count++
		c.ue = t.count
	}
	if claimed != nil {
		t.byTMSI.Put(*claimed, c.ue)
	}
	m := Message{Frame: p.Frame, Time: p.Time, Direction: p.Direction, UE: c.ue, RANUENGAPID: uint32(p.IDs.RAN), AMFUENGAPID: uint64(p.IDs.AMF)}
	if p.Location.RAT == ngap.Non3GPP {
		m.Access = nas.AccessNon3GPP
	} else {
		m.TAC, m.HasTAC = p.Location.TAI.TAC, !p.Location.TAI.PLMN.IsZero()
	}
	for _, pdu := range p.NASPDUs {
		m.NAS, m.Ciphered = unprotect(pdu)
		if tmsi, ok := assignedTMSI(m.NAS); ok {
			t.byTMSI.Put(amfKey{amf, tmsi}, c.ue)
		}
		messages = append(messages, m)
	}
	return messages
}

func unprotect(pdu []byte) (plain []byte, ciphered bool) {
	plain, err := nas.Unprotect(pdu)
	switch {
	case errors.Is(err, nas.ErrCiphered):
		return nil, true
	case err != nil:
		return pdu, false
	}
	return plain, false
}

// assignedTMSI reads the 5G-GUTI IE of a REGISTRATION ACCEPT or CONFIGURATION
// UPDATE COMMAND (TS 24.501 8.2.7, 8.2.19), which has a fixed place in both.
func assignedTMSI(message []byte) (tmsi uint64, ok bool) {
	const (
		registrationAccept         = 0x7e0042
		configurationUpdateCommand = 0x7e0054
		ieiUpdateIndication        = 0xd0
		gutiHeader                 = "\x77\x00\x0b"
		octetsBeforeTMSI           = 7
	)
	c := cursor{rest: message}
	switch c.number(3) {
	case registrationAccept:
		c.octets(int(c.number(1))) // the registration result
	case configurationUpdateCommand:
		if len(c.rest) > 0 && c.rest[0]&0xf0 == ieiUpdateIndication {
			c.octets(1)
		}
	default:
		return 0, false
	}
	if !bytes.HasPrefix(c.rest, []byte(gutiHeader)) {
		return 0, false
	}
	c.octets(len(gutiHeader) + octetsBeforeTMSI)
	tmsi = c.number(4)
	return tmsi, !c.failed
}
