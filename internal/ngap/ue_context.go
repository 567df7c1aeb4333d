package ngap

import "github.com/amf-router/amf-router/internal/nas"

// InitialContextSetupRequest gives the RAN node a UE's key, slices and sessions (9.2.2.1).
type InitialContextSetupRequest struct {
	UEIDs
	UEAMBR                   AMBR // required with sessions
	GUAMI                    nas.GUAMI
	Sessions                 []SessionRequest // optional
	AllowedNSSAI             []nas.SNSSAI     // 1 to 8
	SecurityCapabilities     SecurityCapabilities
	SecurityKey              Key      // K_gNB
	ServingPLMN              nas.PLMN // optional; a Mobility Restriction List that restricts nothing
	RadioCapability          []byte   // optional
	MaskedIMEISV             uint64   // optional
	NASPDU                   []byte   // optional
	RadioCapabilityForPaging []byte   // optional; the encoded IE
}

func (*InitialContextSetupRequest) kind() Kind {
	return Kind{ProcInitialContextSetup, InitiatingMessage}
}

func (m *InitialContextSetupRequest) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.optional(idUEAMBR, Reject, m.UEAMBR != AMBR{} || len(m.Sessions) > 0) {
		m.UEAMBR.code(c)
	}
	if c.mandatory(idGUAMI, Reject) {
		c.guami(&m.GUAMI)
	}
	if c.optional(idSetupListCxtReq, Reject, len(m.Sessions) > 0) {
		list(c, &m.Sessions, maxSessions, (*SessionRequest).codeSetupItem)
	}
	if c.mandatory(idAllowedNSSAI, Reject) {
		c.slices(&m.AllowedNSSAI, MaxAllowedSlices)
	}
	if c.mandatory(idUESecurityCapabilities, Reject) {
		m.SecurityCapabilities.code(c)
	}
	if c.mandatory(idSecurityKey, Reject) {
		c.fixedOctets(m.SecurityKey[:])
	}
	if c.optional(idMobilityRestrictionList, Ignore, !m.ServingPLMN.IsZero()) {
		c.mobilityRestrictions(&m.ServingPLMN)
	}
	if c.optional(idUERadioCapability, Ignore, len(m.RadioCapability) > 0) {
		c.octetString(&m.RadioCapability)
	}
	if c.optional(idMaskedIMEISV, Ignore, m.MaskedIMEISV != 0) {
		bitString(c, &m.MaskedIMEISV, 64)
	}
	if c.optional(idNASPDU, Ignore, len(m.NASPDU) > 0) {
		c.octetString(&m.NASPDU)
	}
	if c.optional(idUERadioCapabilityForPaging, Ignore, len(m.RadioCapabilityForPaging) > 0) {
		c.encoded(&m.RadioCapabilityForPaging)
	}
	c.unused(idOldAMF, idEmergencyFallbackIndicator, idUERadioCapabilityID)
}

// InitialContextSetupResponse confirms a context (9.2.2.2).
type InitialContextSetupResponse struct {
	UEIDs
	Sessions    []Session
	Failed      []Session
	Diagnostics *CriticalityDiagnostics
}

func (*InitialContextSetupResponse) kind() Kind {
	return Kind{ProcInitialContextSetup, SuccessfulOutcome}
}

func (m *InitialContextSetupResponse) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	c.optionalSessions(idSetupListCxtRes, Ignore, &m.Sessions)
	c.optionalSessions(idFailedToSetupListCxtRes, Ignore, &m.Failed)
	c.diagnosticsIE(&m.Diagnostics)
}

// InitialContextSetupFailure refuses a context (9.2.2.3).
type InitialContextSetupFailure struct {
	UEIDs
	Failed      []Session
	Cause       Cause
	Diagnostics *CriticalityDiagnostics
}

func (*InitialContextSetupFailure) kind() Kind {
	return Kind{ProcInitialContextSetup, UnsuccessfulOutcome}
}

func (m *InitialContextSetupFailure) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	c.optionalSessions(idFailedToSetupListCxtFail, Ignore, &m.Failed)
	c.causeIE(&m.Cause)
	c.diagnosticsIE(&m.Diagnostics)
}

// UEContextReleaseRequest asks the AMF to release a connection (9.2.2.4).
type UEContextReleaseRequest struct {
	UEIDs
	Sessions []nas.PDUSessionID // those with an active user plane
	Cause    Cause
}

func (*UEContextReleaseRequest) kind() Kind {
	return Kind{ProcUEContextReleaseRequest, InitiatingMessage}
}

func (m *UEContextReleaseRequest) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.optional(idListCxtRelReq, Reject, len(m.Sessions) > 0) {
		list(c, &m.Sessions, maxSessions, codeSessionIDItem)
	}
	c.causeIE(&m.Cause)
}

// UEContextReleaseCommand releases a connection (9.2.2.5).
type UEContextReleaseCommand struct {
	UEIDs
	AMFIDOnly bool // the RAN UE NGAP ID is not known
	Cause     Cause
}

func (*UEContextReleaseCommand) kind() Kind { return Kind{ProcUEContextRelease, InitiatingMessage} }

func (m *UEContextReleaseCommand) ies(c *coder) {
	if c.mandatory(idUENGAPIDs, Reject) {
		c.ueNGAPIDs(&m.UEIDs, &m.AMFIDOnly)
	}
	c.causeIE(&m.Cause)
}

// UEContextReleaseComplete confirms a release (9.2.2.6).
type UEContextReleaseComplete struct {
	UEIDs
	Location    UserLocation // optional
	Sessions    []Session    // those with an active user plane; Transfer is optional
	Diagnostics *CriticalityDiagnostics
}

func (*UEContextReleaseComplete) kind() Kind { return Kind{ProcUEContextRelease, SuccessfulOutcome} }

func (m *UEContextReleaseComplete) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	if c.optional(idUserLocationInformation, Ignore, !m.Location.IsZero()) {
		m.Location.code(c)
	}
	if c.optional(idListCxtRelCpl, Reject, len(m.Sessions) > 0) {
		list(c, &m.Sessions, maxSessions, (*Session).codeReleaseCompleteItem)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// UERadioCapabilityInfoIndication gives the AMF a UE's radio capability to keep (9.2.13.1).
type UERadioCapabilityInfoIndication struct {
	UEIDs
	RadioCapability          []byte
	RadioCapabilityForPaging []byte // optional; the encoded IE
}

func (*UERadioCapabilityInfoIndication) kind() Kind {
	return Kind{ProcUERadioCapabilityInfoIndication, InitiatingMessage}
}

func (m *UERadioCapabilityInfoIndication) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idUERadioCapability, Ignore) {
		c.octetString(&m.RadioCapability)
	}
	if c.optional(idUERadioCapabilityForPaging, Ignore, len(m.RadioCapabilityForPaging) > 0) {
		c.encoded(&m.RadioCapabilityForPaging)
	}
}
