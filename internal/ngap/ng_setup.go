package ngap

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// NGSetupRequest introduces a RAN node (9.2.6.1).
type NGSetupRequest struct {
	NodeID       RANNodeID
	Name         string // optional; any octets that the node sent
	SupportedTAs []SupportedTA
	PagingDRX    PagingDRX // sent as 128 if zero
}

func (*NGSetupRequest) kind() Kind { return Kind{ProcNGSetup, InitiatingMessage} }

func (m *NGSetupRequest) ies(c *coder) {
	if c.mandatory(idGlobalRANNodeID, Reject) {
		m.NodeID.code(c)
	}
	if c.optional(idRANNodeName, Ignore, m.Name != "") {
		c.name(&m.Name)
	}
	if c.mandatory(idSupportedTAList, Reject) {
		list(c, &m.SupportedTAs, maxTACs, (*SupportedTA).code)
	}
	if c.mandatory(idDefaultPagingDRX, Ignore) {
		m.PagingDRX.code(c)
	}
}

// NGSetupResponse accepts a RAN node (9.2.6.2).
type NGSetupResponse struct {
	AMFName          string // 1 to 150 characters; see [ValidateName]
	GUAMIs           []nas.GUAMI
	RelativeCapacity uint8
	PLMNs            []PLMNSlices
	Diagnostics      *CriticalityDiagnostics
}

func (*NGSetupResponse) kind() Kind { return Kind{ProcNGSetup, SuccessfulOutcome} }

func (m *NGSetupResponse) ies(c *coder) {
	if c.mandatory(idAMFName, Reject) {
		c.name(&m.AMFName)
	}
	if c.mandatory(idServedGUAMIList, Reject) {
		list(c, &m.GUAMIs, maxServedGUAMIs, codeServedGUAMIItem)
	}
	if c.mandatory(idRelativeAMFCapacity, Ignore) {
		integer(c, &m.RelativeCapacity, 0, 255)
	}
	if c.mandatory(idPLMNSupportList, Reject) {
		list(c, &m.PLMNs, maxPLMNs, (*PLMNSlices).code)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// NGSetupFailure refuses a RAN node (9.2.6.3).
type NGSetupFailure struct {
	Cause       Cause
	TimeToWait  time.Duration // optional; rounded up to 1, 2, 5, 10, 20 or 60 s
	Diagnostics *CriticalityDiagnostics
}

func (*NGSetupFailure) kind() Kind { return Kind{ProcNGSetup, UnsuccessfulOutcome} }

func (m *NGSetupFailure) ies(c *coder) {
	c.causeIE(&m.Cause)
	if c.optional(idTimeToWait, Ignore, m.TimeToWait > 0) {
		c.timeToWait(&m.TimeToWait)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// RANConfigurationUpdate changes what NG Setup said (9.2.6.4). What is absent stays.
type RANConfigurationUpdate struct {
	Name         string
	SupportedTAs []SupportedTA
	PagingDRX    PagingDRX
	NodeID       RANNodeID
}

func (*RANConfigurationUpdate) kind() Kind {
	return Kind{ProcRANConfigurationUpdate, InitiatingMessage}
}

func (m *RANConfigurationUpdate) ies(c *coder) {
	if c.optional(idRANNodeName, Ignore, m.Name != "") {
		c.name(&m.Name)
	}
	if c.optional(idSupportedTAList, Reject, len(m.SupportedTAs) > 0) {
		list(c, &m.SupportedTAs, maxTACs, (*SupportedTA).code)
	}
	if c.optional(idDefaultPagingDRX, Ignore, m.PagingDRX != 0) {
		m.PagingDRX.code(c)
	}
	if c.optional(idGlobalRANNodeID, Ignore, !m.NodeID.IsZero()) {
		m.NodeID.code(c)
	}
	c.unused(idTNLAssociationToRemoveList)
}

// RANConfigurationUpdateAcknowledge accepts an update (9.2.6.5).
type RANConfigurationUpdateAcknowledge struct {
	Diagnostics *CriticalityDiagnostics
}

func (*RANConfigurationUpdateAcknowledge) kind() Kind {
	return Kind{ProcRANConfigurationUpdate, SuccessfulOutcome}
}

func (m *RANConfigurationUpdateAcknowledge) ies(c *coder) {
	c.diagnosticsIE(&m.Diagnostics)
}

// RANConfigurationUpdateFailure refuses an update (9.2.6.6).
type RANConfigurationUpdateFailure struct {
	Cause       Cause
	TimeToWait  time.Duration // optional; rounded up to 1, 2, 5, 10, 20 or 60 s
	Diagnostics *CriticalityDiagnostics
}

func (*RANConfigurationUpdateFailure) kind() Kind {
	return Kind{ProcRANConfigurationUpdate, UnsuccessfulOutcome}
}

func (m *RANConfigurationUpdateFailure) ies(c *coder) {
	c.causeIE(&m.Cause)
	if c.optional(idTimeToWait, Ignore, m.TimeToWait > 0) {
		c.timeToWait(&m.TimeToWait)
	}
	c.diagnosticsIE(&m.Diagnostics)
}
