package ngran

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
)

// Send sends any message, protected as the UE's state asks. An idle UE opens a connection with it.
func (ue *UE) Send(m nas.Message) error {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return ue.send(m)
}

// SendPDU sends any octets as a NAS PDU. An idle UE opens a connection with it.
func (ue *UE) SendPDU(pdu []byte) error {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return ue.transmit(pdu, ngap.MOSignalling)
}

// Protect returns the PDU that [UE.Send] would send, and uses up its COUNT.
func (ue *UE) Protect(m nas.Message) ([]byte, error) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return ue.security.Protect(security.Uplink, ue.header(), ue.encode(m))
}

// LastPDU returns the NAS PDU that the UE has sent last.
func (ue *UE) LastPDU() []byte {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return ue.lastPDU
}

func (ue *UE) encode(m nas.Message) []byte {
	if ue.behaviour.Encode != nil {
		return ue.behaviour.Encode(m)
	}
	return nas.Encode(m)
}

// header follows TS 24.501 4.4.5: ciphering begins once the AMF has shown that it has the key.
func (ue *UE) header() security.HeaderType {
	switch {
	case ue.secured:
		return security.ProtectedCiphered
	case ue.ngKSI != nas.NoKey:
		return security.Protected
	}
	return security.Plain
}

func (ue *UE) send(m nas.Message) error { return ue.sendAs(ue.header(), m, ngap.MOSignalling) }

// answer sends a message of which no caller waits to hear.
func (ue *UE) answer(m nas.Message) {
	if err := ue.send(m); err != nil {
		ue.fail(err)
	}
}

func (ue *UE) sendAs(header security.HeaderType, m nas.Message, cause ngap.EstablishmentCause) error {
	pdu, err := ue.security.Protect(security.Uplink, header, ue.encode(m))
	if err != nil {
		return err
	}
	ue.gnb.observe(true, Event{NAS: m})
	return ue.transmit(pdu, cause)
}

// request begins a registration or a service request. Until the connection is secured, only
// the cleartext IEs go as they are (TS 24.501 4.4.6); container is a field of theirs.
func (ue *UE) request(whole, cleartext nas.Message, container *[]byte, cause ngap.EstablishmentCause) error {
	ue.initial, ue.keyCounts[1] = ue.encode(whole), ue.security.Uplink
	switch ue.header() {
	case security.ProtectedCiphered:
		return ue.send(whole)
	case security.Protected:
		*container = ue.security.CipherContainer(security.Uplink, ue.security.Uplink, ue.initial)
	}
	return ue.sendAs(ue.header(), cleartext, cause)
}

func (ue *UE) transmit(pdu []byte, cause ngap.EstablishmentCause) (err error) {
	ue.lastPDU = pdu
	if c := ue.connection; c != nil && !c.named {
		return ErrNotNamed
	} else if c != nil {
		return c.gnb.Send(&ngap.UplinkNASTransport{UEIDs: c.ids, NASPDU: pdu, Location: c.gnb.Location()})
	}
	if ue.gnb.bars(cause) {
		return ErrBarred
	}
	if ue.connection, err = ue.gnb.open(ue); err != nil {
		return err
	}
	ue.gnb.listen(ue.state.GUTI.TMSI, ue, false)
	ue.keyCounts[0], ue.state.AMBR = ue.security.Uplink-1, ngap.AMBR{}
	m := &ngap.InitialUEMessage{RAN: ue.connection.ids.RAN, NASPDU: pdu, Location: ue.gnb.Location(), EstablishmentCause: cause, ContextRequested: true}
	if ue.state.Registered {
		m.STMSI = new(ue.state.GUTI.STMSI())
	}
	return ue.gnb.Send(m)
}
