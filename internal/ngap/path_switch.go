package ngap

import "github.com/amf-router/amf-router/internal/nas"

// PathSwitchRequest ends an Xn handover (9.2.3.8). Its AMF ID is the one that
// the source knew, and its RAN ID the target's.
type PathSwitchRequest struct {
	UEIDs
	Location             UserLocation
	SecurityCapabilities SecurityCapabilities
	Sessions             []Session
	Failed               []Session
}

func (*PathSwitchRequest) kind() Kind { return Kind{ProcPathSwitchRequest, InitiatingMessage} }

func (m *PathSwitchRequest) ies(c *coder) {
	if c.mandatory(idRANUENGAPID, Reject) {
		c.ranID(&m.RAN)
	}
	if c.mandatory(idSourceAMFUENGAPID, Reject) {
		c.amfID(&m.AMF)
	}
	if c.mandatory(idUserLocationInformation, Ignore) {
		m.Location.code(c)
	}
	if c.mandatory(idUESecurityCapabilities, Ignore) {
		m.SecurityCapabilities.code(c)
	}
	if c.mandatory(idToBeSwitchedDLList, Reject) {
		c.sessions(&m.Sessions)
	}
	c.optionalSessions(idFailedToSetupListPSReq, Ignore, &m.Failed)
}

// PathSwitchRequestAcknowledge confirms the switch (9.2.3.9).
type PathSwitchRequestAcknowledge struct {
	UEIDs
	SecurityCapabilities *SecurityCapabilities // if the target's differ from the AMF's
	SecurityContext      SecurityContext
	NewSecurityContext   bool
	Sessions             []Session
	Released             []Session
	AllowedNSSAI         []nas.SNSSAI // 1 to 8
	Diagnostics          *CriticalityDiagnostics
}

func (*PathSwitchRequestAcknowledge) kind() Kind {
	return Kind{ProcPathSwitchRequest, SuccessfulOutcome}
}

func (m *PathSwitchRequestAcknowledge) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	if c.optional(idUESecurityCapabilities, Reject, m.SecurityCapabilities != nil) {
		allocate(c, &m.SecurityCapabilities).code(c)
	}
	if c.mandatory(idSecurityContext, Reject) {
		m.SecurityContext.code(c)
	}
	c.flagIE(idNewSecurityContextInd, Reject, &m.NewSecurityContext)
	if c.mandatory(idSwitchedList, Ignore) {
		c.sessions(&m.Sessions)
	}
	c.optionalSessions(idReleasedListPSAck, Ignore, &m.Released)
	if c.mandatory(idAllowedNSSAI, Reject) {
		c.slices(&m.AllowedNSSAI, MaxAllowedSlices)
	}
	c.diagnosticsIE(&m.Diagnostics)
	c.unused(idUERadioCapabilityID)
}

// PathSwitchRequestFailure refuses it (9.2.3.10).
type PathSwitchRequestFailure struct {
	UEIDs
	Released    []Session // at least one; see [CauseTransfer]
	Diagnostics *CriticalityDiagnostics
}

func (*PathSwitchRequestFailure) kind() Kind { return Kind{ProcPathSwitchRequest, UnsuccessfulOutcome} }

func (m *PathSwitchRequestFailure) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	if c.mandatory(idReleasedListPSFail, Ignore) {
		c.sessions(&m.Released)
	}
	c.diagnosticsIE(&m.Diagnostics)
}
