package ngap

// HandoverNotify says that the UE has arrived at the target (9.2.3.7).
type HandoverNotify struct {
	UEIDs
	Location UserLocation
}

func (*HandoverNotify) kind() Kind { return Kind{ProcHandoverNotification, InitiatingMessage} }

func (m *HandoverNotify) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idUserLocationInformation, Ignore) {
		m.Location.code(c)
	}
}

// HandoverCancel is the source's withdrawal (9.2.3.11).
type HandoverCancel struct {
	UEIDs
	Cause Cause
}

func (*HandoverCancel) kind() Kind { return Kind{ProcHandoverCancel, InitiatingMessage} }

func (m *HandoverCancel) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	c.causeIE(&m.Cause)
}

// HandoverCancelAcknowledge confirms it (9.2.3.12).
type HandoverCancelAcknowledge struct {
	UEIDs
	Diagnostics *CriticalityDiagnostics
}

func (*HandoverCancelAcknowledge) kind() Kind { return Kind{ProcHandoverCancel, SuccessfulOutcome} }

func (m *HandoverCancelAcknowledge) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	c.diagnosticsIE(&m.Diagnostics)
}

// UplinkRANStatusTransfer carries the source's PDCP counts (9.2.3.13).
type UplinkRANStatusTransfer struct {
	UEIDs
	Container []byte // the encoded IE; see [RANStatusContainer]
}

func (*UplinkRANStatusTransfer) kind() Kind {
	return Kind{ProcUplinkRANStatusTransfer, InitiatingMessage}
}

func (m *UplinkRANStatusTransfer) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idRANStatusTransferContainer, Reject) {
		c.encoded(&m.Container)
	}
}

// DownlinkRANStatusTransfer passes them to the target (9.2.3.14).
type DownlinkRANStatusTransfer struct {
	UEIDs
	Container []byte // the encoded IE; see [RANStatusContainer]
}

func (*DownlinkRANStatusTransfer) kind() Kind {
	return Kind{ProcDownlinkRANStatusTransfer, InitiatingMessage}
}

func (m *DownlinkRANStatusTransfer) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idRANStatusTransferContainer, Reject) {
		c.encoded(&m.Container)
	}
}
