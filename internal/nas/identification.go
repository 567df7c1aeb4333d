package nas

// IdentityRequest is an IDENTITY REQUEST (8.2.21).
type IdentityRequest struct {
	Type IdentityType
}

// MessageType implements [Message].
func (*IdentityRequest) MessageType() MessageType { return TypeIdentityRequest }

func (m *IdentityRequest) elements() []element {
	return []element{
		mandatory(formatTV, "Identity type", packed(bits(&m.Type, 0x07))),
	}
}

// IdentityResponse is an IDENTITY RESPONSE (8.2.22).
type IdentityResponse struct {
	Identity MobileIdentity
}

// MessageType implements [Message].
func (*IdentityResponse) MessageType() MessageType { return TypeIdentityResponse }

func (m *IdentityResponse) elements() []element {
	return []element{
		mandatory(formatTLVE, "5GS mobile identity", identity(&m.Identity)),
	}
}
