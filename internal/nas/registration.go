package nas

// RegistrationType is the value of the 5GS registration type IE (9.11.3.7).
type RegistrationType uint8

// The registration types. A network takes others for an initial registration.
const (
	InitialRegistration RegistrationType = iota + 1
	MobilityRegistration
	PeriodicRegistration
	EmergencyRegistration
)

func (t RegistrationType) String() string {
	switch t {
	case MobilityRegistration:
		return "mobility"
	case PeriodicRegistration:
		return "periodic"
	case EmergencyRegistration:
		return "emergency"
	}
	return "initial"
}

// AccessSet is a set of access types, as in 9.11.3.6 and 9.11.3.20.
type AccessSet uint8

// The members of an AccessSet.
const (
	Over3GPP AccessSet = 1 << iota
	OverNon3GPP
)

// Bits of the first octet of the 5GS network feature support IE (9.11.3.5).
const (
	FeatureIMSVoice  = 0x01 // over 3GPP access
	FeatureEmergency = 0x0c // in NR and E-UTRA
)

// UpdateSMSRequested is the bit of the 5GS update type IE that asks for SMS over NAS (9.11.3.9A).
const UpdateSMSRequested = 0x01

// RegistrationRequest is a REGISTRATION REQUEST (8.2.6).
type RegistrationRequest struct {
	Type     RegistrationType
	FollowOn bool
	NgKSI    NgKSI
	Identity MobileIdentity

	NonCurrentNgKSI      NgKSI
	HasNonCurrentNgKSI   bool
	Features             MMCapability
	Capability           SecurityCapability
	Requested            []SNSSAI
	LastVisited          TAI
	UplinkData           SessionSet
	HasUplinkData        bool
	Status               SessionSet // the sessions that are not inactive
	HasStatus            bool
	AdditionalGUTI       GUTI
	DRX                  uint8
	UpdateType           uint8
	PayloadContainerType PayloadContainerType
	Payload              []byte
	// Container is the whole message, ciphered, when this one has only cleartext IEs (4.4.6).
	Container []byte
}

// MessageType implements [Message].
func (*RegistrationRequest) MessageType() MessageType { return TypeRegistrationRequest }

func (m *RegistrationRequest) elements() []element {
	return []element{
		mandatory(formatTV, "5GS registration type", packed(bits(&m.NgKSI, 0xf0), flag(&m.FollowOn, 0x08), bits(&m.Type, 0x07))),
		mandatory(formatTLVE, "5GS mobile identity", identity(&m.Identity)),
		optional(0xc0, formatHalf, "Non-current native NAS key set identifier", present(&m.HasNonCurrentNgKSI, packed(bits(&m.NonCurrentNgKSI, 0x0f)))),
		optional(0x10, formatTLV, "5GMM capability", octets(&m.Features, 1)),
		optional(0x2e, formatTLV, "UE security capability", octets(&m.Capability, minCapabilityLength)),
		optional(0x2f, formatTLV, "Requested NSSAI", value(&m.Requested, decodeNSSAI, encodeNSSAI)),
		optional(0x52, formatFixed(taiLength), "Last visited registered TAI", value(&m.LastVisited, decodeTAI, encodeTAI)),
		optional(0x40, formatTLV, "Uplink data status", sessions(&m.UplinkData, &m.HasUplinkData)),
		optional(0x50, formatTLV, "PDU session status", sessions(&m.Status, &m.HasStatus)),
		optional(0x77, formatTLVE, "Additional GUTI", guti(&m.AdditionalGUTI)),
		optional(0x51, formatTLV, "Requested DRX parameters", octet(&m.DRX)),
		optional(0x7e, formatTLVE, "LADN indication", unread), // its IEI in early Release 15, which UERANSIM keeps
		optional(0x80, formatHalf, "Payload container type", packed(bits(&m.PayloadContainerType, 0x0f))),
		optional(0x7b, formatTLVE, "Payload container", octets(&m.Payload, 1)),
		optional(0x53, formatTLV, "5GS update type", octet(&m.UpdateType)),
		optional(0x71, formatTLVE, "NAS message container", octets(&m.Container, 1)),
	}
}

// RegistrationAccept is a REGISTRATION ACCEPT (8.2.7).
type RegistrationAccept struct {
	Access     AccessSet
	SMSAllowed bool
	Emergency  bool

	GUTI                  GUTI
	TAIs                  []TAI
	Allowed               []SNSSAI
	Rejected              []RejectedSNSSAI
	Configured            []SNSSAI
	Features              []byte
	Status                SessionSet // the sessions that are not inactive
	HasStatus             bool
	NotReactivated        SessionSet
	HasReactivationResult bool
	T3512                 GPRSTimer3
	DRX                   uint8
}

// MessageType implements [Message].
func (*RegistrationAccept) MessageType() MessageType { return TypeRegistrationAccept }

func (m *RegistrationAccept) elements() []element {
	return []element{
		mandatory(formatTLV, "5GS registration result", packed(flag(&m.Emergency, 0x20), flag(&m.SMSAllowed, 0x08), bits(&m.Access, 0x07))),
		optional(0x77, formatTLVE, "5G-GUTI", guti(&m.GUTI)),
		optional(0x54, formatTLV, "TAI list", value(&m.TAIs, decodeTAIList, encodeTAIList)),
		optional(0x15, formatTLV, "Allowed NSSAI", value(&m.Allowed, decodeNSSAI, encodeNSSAI)),
		optional(0x11, formatTLV, "Rejected NSSAI", value(&m.Rejected, decodeRejectedNSSAI, encodeRejectedNSSAI)),
		optional(0x31, formatTLV, "Configured NSSAI", value(&m.Configured, decodeNSSAI, encodeNSSAI)),
		optional(0x21, formatTLV, "5GS network feature support", octets(&m.Features, 1)),
		optional(0x50, formatTLV, "PDU session status", sessions(&m.Status, &m.HasStatus)),
		optional(0x26, formatTLV, "PDU session reactivation result", sessions(&m.NotReactivated, &m.HasReactivationResult)),
		optional(0x5e, formatTLV, "T3512 value", octet(&m.T3512)),
		optional(0x51, formatTLV, "Negotiated DRX parameters", octet(&m.DRX)),
	}
}

// RegistrationComplete is a REGISTRATION COMPLETE (8.2.8).
type RegistrationComplete struct{}

// MessageType implements [Message].
func (*RegistrationComplete) MessageType() MessageType { return TypeRegistrationComplete }

// RegistrationReject is a REGISTRATION REJECT (8.2.9).
type RegistrationReject struct {
	Cause    Cause
	T3346    GPRSTimer2
	EAP      []byte
	Rejected []RejectedSNSSAI
}

// MessageType implements [Message].
func (*RegistrationReject) MessageType() MessageType { return TypeRegistrationReject }

func (m *RegistrationReject) elements() []element {
	return []element{
		mandatory(formatTV, "5GMM cause", octet(&m.Cause)),
		optional(0x5f, formatTLV, "T3346 value", octet(&m.T3346)),
		optional(0x78, formatTLVE, "EAP message", octets(&m.EAP, minEAPLength)),
		optional(0x69, formatTLV, "Rejected NSSAI", value(&m.Rejected, decodeRejectedNSSAI, encodeRejectedNSSAI)),
	}
}
