package ngap

// NGReset drops UE-associated connections, from either side (9.2.6.11).
type NGReset struct {
	Cause       Cause
	Connections []OptionalIDs // none means the whole interface
}

func (*NGReset) kind() Kind { return Kind{ProcNGReset, InitiatingMessage} }

func (m *NGReset) ies(c *coder) {
	c.causeIE(&m.Cause)
	if c.mandatory(idResetType, Reject) {
		c.resetType(&m.Connections)
	}
}

// NGResetAcknowledge repeats the connections of a partial reset (9.2.6.12).
type NGResetAcknowledge struct {
	Connections []OptionalIDs
	Diagnostics *CriticalityDiagnostics
}

func (*NGResetAcknowledge) kind() Kind { return Kind{ProcNGReset, SuccessfulOutcome} }

func (m *NGResetAcknowledge) ies(c *coder) {
	if c.optional(idConnectionList, Ignore, len(m.Connections) > 0) {
		c.connections(&m.Connections)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// ErrorIndication reports an error that no failure message can (9.2.6.13).
// It needs a cause or diagnostics.
type ErrorIndication struct {
	OptionalIDs
	Cause       Cause
	Diagnostics *CriticalityDiagnostics
}

func (*ErrorIndication) kind() Kind { return Kind{ProcErrorIndication, InitiatingMessage} }

func (m *ErrorIndication) ies(c *coder) {
	if c.optional(idAMFUENGAPID, Ignore, m.HasAMF) {
		c.amfID(&m.AMF)
		c.set(&m.HasAMF)
	}
	if c.optional(idRANUENGAPID, Ignore, m.HasRAN) {
		c.ranID(&m.RAN)
		c.set(&m.HasRAN)
	}
	if c.optional(idCause, Ignore, m.Cause != 0) {
		m.Cause.code(c)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// OverloadStart asks a RAN node to send less (9.2.6.14).
type OverloadStart struct {
	Action           OverloadAction // optional
	ReductionPercent uint8          // optional; 1 to 99
}

func (*OverloadStart) kind() Kind { return Kind{ProcOverloadStart, InitiatingMessage} }

func (m *OverloadStart) ies(c *coder) {
	if c.optional(idAMFOverloadResponse, Reject, m.Action != 0) {
		m.Action.code(c)
	}
	if c.optional(idTrafficLoadReduction, Ignore, m.ReductionPercent != 0) {
		integer(c, &m.ReductionPercent, 1, 99)
	}
}

// OverloadStop ends what OverloadStart asked (9.2.6.15).
type OverloadStop struct{}

func (*OverloadStop) kind() Kind { return Kind{ProcOverloadStop, InitiatingMessage} }

func (*OverloadStop) ies(*coder) {}
