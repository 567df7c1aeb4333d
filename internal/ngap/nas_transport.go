package ngap

import "github.com/amf-router/amf-router/internal/nas"

// InitialUEMessage opens a UE's connection with its first NAS message (9.2.5.1).
type InitialUEMessage struct {
	RAN                RANUENGAPID
	NASPDU             []byte
	Location           UserLocation
	EstablishmentCause EstablishmentCause
	STMSI              *nas.STMSI // optional
	ContextRequested   bool       // the RAN node asks for Initial Context Setup
}

func (*InitialUEMessage) kind() Kind { return Kind{ProcInitialUEMessage, InitiatingMessage} }

func (m *InitialUEMessage) ies(c *coder) {
	if c.mandatory(idRANUENGAPID, Reject) {
		c.ranID(&m.RAN)
	}
	if c.mandatory(idNASPDU, Reject) {
		c.octetString(&m.NASPDU)
	}
	if c.mandatory(idUserLocationInformation, Reject) {
		m.Location.code(c)
	}
	if c.mandatory(idRRCEstablishmentCause, Ignore) {
		m.EstablishmentCause.code(c)
	}
	if c.optional(idFiveGSTMSI, Reject, m.STMSI != nil) {
		c.stmsi(allocate(c, &m.STMSI))
	}
	c.flagIE(idUEContextRequest, Ignore, &m.ContextRequested)
	c.unused(idAllowedNSSAI, idCEModeBSupport)
}

// DownlinkNASTransport carries a NAS message to a UE (9.2.5.2).
type DownlinkNASTransport struct {
	UEIDs
	NASPDU []byte
}

func (*DownlinkNASTransport) kind() Kind { return Kind{ProcDownlinkNASTransport, InitiatingMessage} }

func (m *DownlinkNASTransport) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idNASPDU, Reject) {
		c.octetString(&m.NASPDU)
	}
	c.unused(idOldAMF, idAllowedNSSAI, idUERadioCapabilityID)
}

// UplinkNASTransport carries a NAS message from a UE (9.2.5.3).
type UplinkNASTransport struct {
	UEIDs
	NASPDU   []byte
	Location UserLocation
}

func (*UplinkNASTransport) kind() Kind { return Kind{ProcUplinkNASTransport, InitiatingMessage} }

func (m *UplinkNASTransport) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idNASPDU, Reject) {
		c.octetString(&m.NASPDU)
	}
	if c.mandatory(idUserLocationInformation, Ignore) {
		m.Location.code(c)
	}
}

// NASNonDeliveryIndication returns a NAS message that did not reach the UE (9.2.5.4).
type NASNonDeliveryIndication struct {
	UEIDs
	NASPDU []byte
	Cause  Cause
}

func (*NASNonDeliveryIndication) kind() Kind {
	return Kind{ProcNASNonDeliveryIndication, InitiatingMessage}
}

func (m *NASNonDeliveryIndication) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idNASPDU, Ignore) {
		c.octetString(&m.NASPDU)
	}
	c.causeIE(&m.Cause)
}
