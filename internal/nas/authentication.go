package nas

// The least lengths of the values of authentication.
const (
	minABBALength   = 2
	minEAPLength    = 4
	challengeLength = 16 // RAND, AUTN and RES*
	autsLength      = 14
)

// AuthenticationRequest is an AUTHENTICATION REQUEST (8.2.1).
type AuthenticationRequest struct {
	NgKSI      NgKSI
	ABBA       []byte
	RAND, AUTN []byte // 16 octets each, for 5G-AKA
	EAP        []byte
}

// MessageType implements [Message].
func (*AuthenticationRequest) MessageType() MessageType { return TypeAuthenticationRequest }

func (m *AuthenticationRequest) elements() []element {
	return []element{
		mandatory(formatTV, "ngKSI", packed(bits(&m.NgKSI, 0x0f))),
		mandatory(formatTLV, "ABBA", octets(&m.ABBA, minABBALength)),
		optional(0x21, formatFixed(challengeLength), "RAND", exactly(&m.RAND, challengeLength)),
		optional(0x20, formatTLV, "AUTN", exactly(&m.AUTN, challengeLength)),
		optional(0x78, formatTLVE, "EAP message", octets(&m.EAP, minEAPLength)),
	}
}

// AuthenticationResponse is an AUTHENTICATION RESPONSE (8.2.2).
type AuthenticationResponse struct {
	RESStar []byte // 16 octets
	EAP     []byte
}

// MessageType implements [Message].
func (*AuthenticationResponse) MessageType() MessageType { return TypeAuthenticationResponse }

func (m *AuthenticationResponse) elements() []element {
	return []element{
		optional(0x2d, formatTLV, "Authentication response parameter", exactly(&m.RESStar, challengeLength)),
		optional(0x78, formatTLVE, "EAP message", octets(&m.EAP, minEAPLength)),
	}
}

// AuthenticationResult is an AUTHENTICATION RESULT (8.2.3).
type AuthenticationResult struct {
	NgKSI NgKSI
	EAP   []byte
	ABBA  []byte
}

// MessageType implements [Message].
func (*AuthenticationResult) MessageType() MessageType { return TypeAuthenticationResult }

func (m *AuthenticationResult) elements() []element {
	return []element{
		mandatory(formatTV, "ngKSI", packed(bits(&m.NgKSI, 0x0f))),
		mandatory(formatTLVE, "EAP message", octets(&m.EAP, minEAPLength)),
		optional(0x38, formatTLV, "ABBA", octets(&m.ABBA, minABBALength)),
	}
}

// AuthenticationFailure is an AUTHENTICATION FAILURE (8.2.4).
type AuthenticationFailure struct {
	Cause Cause
	AUTS  []byte // 14 octets
}

// MessageType implements [Message].
func (*AuthenticationFailure) MessageType() MessageType { return TypeAuthenticationFailure }

func (m *AuthenticationFailure) elements() []element {
	return []element{
		mandatory(formatTV, "5GMM cause", octet(&m.Cause)),
		optional(0x30, formatTLV, "Authentication failure parameter", exactly(&m.AUTS, autsLength)),
	}
}

// AuthenticationReject is an AUTHENTICATION REJECT (8.2.5).
type AuthenticationReject struct {
	EAP []byte
}

// MessageType implements [Message].
func (*AuthenticationReject) MessageType() MessageType { return TypeAuthenticationReject }

func (m *AuthenticationReject) elements() []element {
	return []element{
		optional(0x78, formatTLVE, "EAP message", octets(&m.EAP, minEAPLength)),
	}
}
