package ngap

// PDUSessionResourceSetupRequest sets up user planes (9.2.1.1).
type PDUSessionResourceSetupRequest struct {
	UEIDs
	NASPDU   []byte // optional
	Sessions []SessionRequest
	UEAMBR   AMBR // optional
}

func (*PDUSessionResourceSetupRequest) kind() Kind {
	return Kind{ProcPDUSessionResourceSetup, InitiatingMessage}
}

func (m *PDUSessionResourceSetupRequest) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.optional(idNASPDU, Reject, len(m.NASPDU) > 0) {
		c.octetString(&m.NASPDU)
	}
	if c.mandatory(idSetupListSUReq, Reject) {
		list(c, &m.Sessions, maxSessions, (*SessionRequest).codeSetupItem)
	}
	if c.optional(idUEAMBR, Ignore, m.UEAMBR != AMBR{}) {
		m.UEAMBR.code(c)
	}
}

// PDUSessionResourceSetupResponse answers for each session (9.2.1.2).
type PDUSessionResourceSetupResponse struct {
	UEIDs
	Sessions    []Session
	Failed      []Session
	Diagnostics *CriticalityDiagnostics
}

func (*PDUSessionResourceSetupResponse) kind() Kind {
	return Kind{ProcPDUSessionResourceSetup, SuccessfulOutcome}
}

func (m *PDUSessionResourceSetupResponse) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	c.optionalSessions(idSetupListSURes, Ignore, &m.Sessions)
	c.optionalSessions(idFailedToSetupListSURes, Ignore, &m.Failed)
	c.diagnosticsIE(&m.Diagnostics)
}

// PDUSessionResourceReleaseCommand releases user planes (9.2.1.3).
type PDUSessionResourceReleaseCommand struct {
	UEIDs
	NASPDU   []byte // optional
	Sessions []Session
}

func (*PDUSessionResourceReleaseCommand) kind() Kind {
	return Kind{ProcPDUSessionResourceRelease, InitiatingMessage}
}

func (m *PDUSessionResourceReleaseCommand) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.optional(idNASPDU, Ignore, len(m.NASPDU) > 0) {
		c.octetString(&m.NASPDU)
	}
	if c.mandatory(idToReleaseListRelCmd, Reject) {
		c.sessions(&m.Sessions)
	}
}

// PDUSessionResourceReleaseResponse confirms their release (9.2.1.4).
type PDUSessionResourceReleaseResponse struct {
	UEIDs
	Sessions    []Session
	Location    UserLocation // optional
	Diagnostics *CriticalityDiagnostics
}

func (*PDUSessionResourceReleaseResponse) kind() Kind {
	return Kind{ProcPDUSessionResourceRelease, SuccessfulOutcome}
}

func (m *PDUSessionResourceReleaseResponse) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	if c.mandatory(idReleasedListRelRes, Ignore) {
		c.sessions(&m.Sessions)
	}
	if c.optional(idUserLocationInformation, Ignore, !m.Location.IsZero()) {
		m.Location.code(c)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// PDUSessionResourceModifyRequest changes user planes (9.2.1.5).
type PDUSessionResourceModifyRequest struct {
	UEIDs
	Sessions []SessionRequest // without SNSSAI
}

func (*PDUSessionResourceModifyRequest) kind() Kind {
	return Kind{ProcPDUSessionResourceModify, InitiatingMessage}
}

func (m *PDUSessionResourceModifyRequest) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idModifyListModReq, Reject) {
		list(c, &m.Sessions, maxSessions, (*SessionRequest).codeModifyItem)
	}
}

// PDUSessionResourceModifyResponse answers for each session (9.2.1.6).
type PDUSessionResourceModifyResponse struct {
	UEIDs
	Sessions    []Session
	Failed      []Session
	Location    UserLocation // optional
	Diagnostics *CriticalityDiagnostics
}

func (*PDUSessionResourceModifyResponse) kind() Kind {
	return Kind{ProcPDUSessionResourceModify, SuccessfulOutcome}
}

func (m *PDUSessionResourceModifyResponse) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	c.optionalSessions(idModifyListModRes, Ignore, &m.Sessions)
	c.optionalSessions(idFailedToModifyListModRes, Ignore, &m.Failed)
	if c.optional(idUserLocationInformation, Ignore, !m.Location.IsZero()) {
		m.Location.code(c)
	}
	c.diagnosticsIE(&m.Diagnostics)
}

// PDUSessionResourceNotify reports what the RAN node cannot fulfil or has released (9.2.1.7).
type PDUSessionResourceNotify struct {
	UEIDs
	Sessions []Session
	Released []Session
	Location UserLocation // optional
}

func (*PDUSessionResourceNotify) kind() Kind {
	return Kind{ProcPDUSessionResourceNotify, InitiatingMessage}
}

func (m *PDUSessionResourceNotify) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	c.optionalSessions(idNotifyList, Reject, &m.Sessions)
	c.optionalSessions(idReleasedListNot, Ignore, &m.Released)
	if c.optional(idUserLocationInformation, Ignore, !m.Location.IsZero()) {
		m.Location.code(c)
	}
}

// PDUSessionResourceModifyIndication is the RAN node's request to change user planes (9.2.1.8).
type PDUSessionResourceModifyIndication struct {
	UEIDs
	Sessions []Session
	Location UserLocation // optional
}

func (*PDUSessionResourceModifyIndication) kind() Kind {
	return Kind{ProcPDUSessionResourceModifyIndication, InitiatingMessage}
}

func (m *PDUSessionResourceModifyIndication) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Reject)
	if c.mandatory(idModifyListModInd, Reject) {
		c.sessions(&m.Sessions)
	}
	if c.optional(idUserLocationInformation, Ignore, !m.Location.IsZero()) {
		m.Location.code(c)
	}
}

// PDUSessionResourceModifyConfirm answers for each session (9.2.1.9).
type PDUSessionResourceModifyConfirm struct {
	UEIDs
	Sessions    []Session
	Failed      []Session
	Diagnostics *CriticalityDiagnostics
}

func (*PDUSessionResourceModifyConfirm) kind() Kind {
	return Kind{ProcPDUSessionResourceModifyIndication, SuccessfulOutcome}
}

func (m *PDUSessionResourceModifyConfirm) ies(c *coder) {
	c.ueIDs(&m.UEIDs, Ignore)
	c.optionalSessions(idModifyListModCfm, Ignore, &m.Sessions)
	c.optionalSessions(idFailedToModifyListModCfm, Ignore, &m.Failed)
	c.diagnosticsIE(&m.Diagnostics)
}
