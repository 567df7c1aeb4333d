package ngap

// DownlinkUEAssociatedNRPPaTransport carries an LMF's message about a UE (9.2.9.1).
type DownlinkUEAssociatedNRPPaTransport struct {
	UEIDs
	RoutingID []byte // names the LMF
	NRPPaPDU  []byte
}

func (*DownlinkUEAssociatedNRPPaTransport) kind() Kind {
	return Kind{ProcDownlinkUEAssociatedNRPPaTransport, InitiatingMessage}
}

func (m *DownlinkUEAssociatedNRPPaTransport) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idRoutingID, Reject) {
		c.octetString(&m.RoutingID)
	}
	if c.mandatory(idNRPPaPDU, Reject) {
		c.octetString(&m.NRPPaPDU)
	}
}

// UplinkUEAssociatedNRPPaTransport carries a RAN node's message about a UE (9.2.9.2).
type UplinkUEAssociatedNRPPaTransport struct {
	UEIDs
	RoutingID []byte // names the LMF
	NRPPaPDU  []byte
}

func (*UplinkUEAssociatedNRPPaTransport) kind() Kind {
	return Kind{ProcUplinkUEAssociatedNRPPaTransport, InitiatingMessage}
}

func (m *UplinkUEAssociatedNRPPaTransport) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idRoutingID, Reject) {
		c.octetString(&m.RoutingID)
	}
	if c.mandatory(idNRPPaPDU, Reject) {
		c.octetString(&m.NRPPaPDU)
	}
}

// DownlinkNonUEAssociatedNRPPaTransport carries an LMF's message about no UE (9.2.9.3).
type DownlinkNonUEAssociatedNRPPaTransport struct {
	RoutingID []byte // names the LMF
	NRPPaPDU  []byte
}

func (*DownlinkNonUEAssociatedNRPPaTransport) kind() Kind {
	return Kind{ProcDownlinkNonUEAssociatedNRPPaTransport, InitiatingMessage}
}

func (m *DownlinkNonUEAssociatedNRPPaTransport) ies(c *coder) {
	if c.mandatory(idRoutingID, Reject) {
		c.octetString(&m.RoutingID)
	}
	if c.mandatory(idNRPPaPDU, Reject) {
		c.octetString(&m.NRPPaPDU)
	}
}

// UplinkNonUEAssociatedNRPPaTransport carries a RAN node's message about no UE (9.2.9.4).
type UplinkNonUEAssociatedNRPPaTransport struct {
	RoutingID []byte // names the LMF
	NRPPaPDU  []byte
}

func (*UplinkNonUEAssociatedNRPPaTransport) kind() Kind {
	return Kind{ProcUplinkNonUEAssociatedNRPPaTransport, InitiatingMessage}
}

func (m *UplinkNonUEAssociatedNRPPaTransport) ies(c *coder) {
	if c.mandatory(idRoutingID, Reject) {
		c.octetString(&m.RoutingID)
	}
	if c.mandatory(idNRPPaPDU, Reject) {
		c.octetString(&m.NRPPaPDU)
	}
}
