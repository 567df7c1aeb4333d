package ngap

import "github.com/amf-router/amf-router/internal/nas"

// HandoverRequired starts an N2 handover at the source (9.2.3.1).
type HandoverRequired struct {
	UEIDs
	Type             HandoverType
	Cause            Cause
	Target           Target
	DirectForwarding bool
	Sessions         []Session
	SourceToTarget   []byte
}

func (*HandoverRequired) kind() Kind { return Kind{ProcHandoverPreparation, InitiatingMessage} }

func (m *HandoverRequired) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idHandoverType, Reject) {
		m.Type.code(c)
	}
	c.causeIE(&m.Cause)
	if c.mandatory(idTargetID, Reject) {
		m.Target.code(c)
	}
	c.flagIE(idDirectForwardingPathAvailability, Ignore, &m.DirectForwarding)
	if c.mandatory(idListHORqd, Reject) {
		c.sessions(&m.Sessions)
	}
	if c.mandatory(idSourceToTargetContainer, Reject) {
		c.octetString(&m.SourceToTarget)
	}
}

// HandoverCommand tells the source that the target is ready (9.2.3.2).
type HandoverCommand struct {
	UEIDs
	Type           HandoverType
	Sessions       []Session
	Released       []Session
	TargetToSource []byte
	Diagnostics    *CriticalityDiagnostics
}

func (*HandoverCommand) kind() Kind { return Kind{ProcHandoverPreparation, SuccessfulOutcome} }

func (m *HandoverCommand) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idHandoverType, Reject) {
		m.Type.code(c)
	}
	c.optionalSessions(idHandoverList, Ignore, &m.Sessions)
	c.optionalSessions(idToReleaseListHOCmd, Ignore, &m.Released)
	if c.mandatory(idTargetToSourceContainer, Reject) {
		c.octetString(&m.TargetToSource)
	}
	c.diagnosticsIE(&m.Diagnostics)
	c.unused(idNASSecurityParametersFromNGRAN)
}

// HandoverPreparationFailure tells the source that there will be no handover (9.2.3.3).
type HandoverPreparationFailure struct {
	UEIDs
	Cause       Cause
	Diagnostics *CriticalityDiagnostics
}

func (*HandoverPreparationFailure) kind() Kind {
	return Kind{ProcHandoverPreparation, UnsuccessfulOutcome}
}

func (m *HandoverPreparationFailure) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	c.causeIE(&m.Cause)
	c.diagnosticsIE(&m.Diagnostics)
}

// HandoverRequest asks the target for resources (9.2.3.4).
type HandoverRequest struct {
	AMF                  AMFUENGAPID
	Type                 HandoverType
	Cause                Cause
	UEAMBR               AMBR
	SecurityCapabilities SecurityCapabilities
	SecurityContext      SecurityContext
	NewSecurityContext   bool
	Sessions             []SessionRequest // without NASPDU
	AllowedNSSAI         []nas.SNSSAI     // 1 to 8
	MaskedIMEISV         uint64           // optional
	SourceToTarget       []byte
	ServingPLMN          nas.PLMN // optional; a Mobility Restriction List that restricts nothing
	GUAMI                nas.GUAMI
}

func (*HandoverRequest) kind() Kind { return Kind{ProcHandoverResourceAllocation, InitiatingMessage} }

func (m *HandoverRequest) ies(c *coder) {
	if c.mandatory(idAMFUENGAPID, Reject) {
		c.amfID(&m.AMF)
	}
	if c.mandatory(idHandoverType, Reject) {
		m.Type.code(c)
	}
	c.causeIE(&m.Cause)
	if c.mandatory(idUEAMBR, Reject) {
		m.UEAMBR.code(c)
	}
	if c.mandatory(idUESecurityCapabilities, Reject) {
		m.SecurityCapabilities.code(c)
	}
	if c.mandatory(idSecurityContext, Reject) {
		m.SecurityContext.code(c)
	}
	c.flagIE(idNewSecurityContextInd, Reject, &m.NewSecurityContext)
	if c.mandatory(idSetupListHOReq, Reject) {
		list(c, &m.Sessions, maxSessions, (*SessionRequest).codeHandoverItem)
	}
	if c.mandatory(idAllowedNSSAI, Reject) {
		c.slices(&m.AllowedNSSAI, MaxAllowedSlices)
	}
	if c.optional(idMaskedIMEISV, Ignore, m.MaskedIMEISV != 0) {
		bitString(c, &m.MaskedIMEISV, 64)
	}
	if c.mandatory(idSourceToTargetContainer, Reject) {
		c.octetString(&m.SourceToTarget)
	}
	if c.optional(idMobilityRestrictionList, Ignore, !m.ServingPLMN.IsZero()) {
		c.mobilityRestrictions(&m.ServingPLMN)
	}
	if c.mandatory(idGUAMI, Reject) {
		c.guami(&m.GUAMI)
	}
	c.unused(idNASC, idUERadioCapabilityID)
}

// HandoverRequestAcknowledge says what the target admits (9.2.3.5).
type HandoverRequestAcknowledge struct {
	UEIDs
	Sessions       []Session
	Failed         []Session
	TargetToSource []byte
	Diagnostics    *CriticalityDiagnostics
}

func (*HandoverRequestAcknowledge) kind() Kind {
	return Kind{ProcHandoverResourceAllocation, SuccessfulOutcome}
}

func (m *HandoverRequestAcknowledge) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	if c.mandatory(idAdmittedList, Ignore) {
		c.sessions(&m.Sessions)
	}
	c.optionalSessions(idFailedToSetupListHOAck, Ignore, &m.Failed)
	if c.mandatory(idTargetToSourceContainer, Reject) {
		c.octetString(&m.TargetToSource)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// HandoverFailure is the target's refusal (9.2.3.6).
type HandoverFailure struct {
	AMF         AMFUENGAPID
	Cause       Cause
	Diagnostics *CriticalityDiagnostics
}

func (*HandoverFailure) kind() Kind { return Kind{ProcHandoverResourceAllocation, UnsuccessfulOutcome} }

func (m *HandoverFailure) ies(c *coder) {
	if c.mandatory(idAMFUENGAPID, Ignore) {
		c.amfID(&m.AMF)
	}
	c.causeIE(&m.Cause)
	c.diagnosticsIE(&m.Diagnostics)
}
