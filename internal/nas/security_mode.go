package nas

// SecurityModeCommand is a SECURITY MODE COMMAND (8.2.25).
type SecurityModeCommand struct {
	Ciphering, Integrity uint8 // the numbers of the algorithms
	NgKSI                NgKSI
	Capability           SecurityCapability // as the UE sent it

	RequestIMEISV bool
	// RequestInitialMessage asks for the whole initial message (RINMR), and
	// HorizontalDerivation for a new K_AMF (HDP).
	RequestInitialMessage, HorizontalDerivation bool
	EAP, ABBA                                   []byte
}

// MessageType implements [Message].
func (*SecurityModeCommand) MessageType() MessageType { return TypeSecurityModeCommand }

func (m *SecurityModeCommand) elements() []element {
	return []element{
		mandatory(formatTV, "Selected NAS security algorithms", packed(bits(&m.Ciphering, 0xf0), bits(&m.Integrity, 0x0f))),
		mandatory(formatTV, "ngKSI", packed(bits(&m.NgKSI, 0x0f))),
		mandatory(formatTLV, "Replayed UE security capabilities", octets(&m.Capability, minCapabilityLength)),
		optional(0xe0, formatHalf, "IMEISV request", packed(flag(&m.RequestIMEISV, 0x01))),
		optional(0x57, formatTV, "Selected EPS NAS security algorithms", unread),
		optional(0x36, formatTLV, "Additional 5G security information", packed(flag(&m.RequestInitialMessage, 0x02), flag(&m.HorizontalDerivation, 0x01))),
		optional(0x78, formatTLVE, "EAP message", octets(&m.EAP, minEAPLength)),
		optional(0x38, formatTLV, "ABBA", octets(&m.ABBA, minABBALength)),
	}
}

// SecurityModeComplete is a SECURITY MODE COMPLETE (8.2.26).
type SecurityModeComplete struct {
	IMEISV    MobileIdentity
	Container []byte // the whole initial message, plain
}

// MessageType implements [Message].
func (*SecurityModeComplete) MessageType() MessageType { return TypeSecurityModeComplete }

func (m *SecurityModeComplete) elements() []element {
	return []element{
		optional(0x77, formatTLVE, "IMEISV", identity(&m.IMEISV)),
		optional(0x71, formatTLVE, "NAS message container", octets(&m.Container, 1)),
	}
}

// SecurityModeReject is a SECURITY MODE REJECT (8.2.27).
type SecurityModeReject struct {
	Cause Cause
}

// MessageType implements [Message].
func (*SecurityModeReject) MessageType() MessageType { return TypeSecurityModeReject }

func (m *SecurityModeReject) elements() []element {
	return []element{
		mandatory(formatTV, "5GMM cause", octet(&m.Cause)),
	}
}
