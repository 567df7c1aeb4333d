package nas

// DeregistrationRequest is a DEREGISTRATION REQUEST (UE originating) (8.2.12).
type DeregistrationRequest struct {
	SwitchOff bool
	Access    AccessSet
	NgKSI     NgKSI
	Identity  MobileIdentity
}

// MessageType implements [Message].
func (*DeregistrationRequest) MessageType() MessageType { return TypeDeregistrationRequest }

func (m *DeregistrationRequest) elements() []element {
	return []element{
		mandatory(formatTV, "De-registration type", packed(bits(&m.NgKSI, 0xf0), flag(&m.SwitchOff, 0x08), bits(&m.Access, 0x03))),
		mandatory(formatTLVE, "5GS mobile identity", identity(&m.Identity)),
	}
}

// DeregistrationAccept is a DEREGISTRATION ACCEPT (UE originating) (8.2.13).
type DeregistrationAccept struct{}

// MessageType implements [Message].
func (*DeregistrationAccept) MessageType() MessageType { return TypeDeregistrationAccept }

// NetworkDeregistrationRequest is a DEREGISTRATION REQUEST (UE terminated) (8.2.14).
type NetworkDeregistrationRequest struct {
	ReregistrationRequired bool
	Access                 AccessSet
	Cause                  Cause
	T3346                  GPRSTimer2
}

// MessageType implements [Message].
func (*NetworkDeregistrationRequest) MessageType() MessageType {
	return TypeNetworkDeregistrationRequest
}

func (m *NetworkDeregistrationRequest) elements() []element {
	return []element{
		mandatory(formatTV, "De-registration type", packed(flag(&m.ReregistrationRequired, 0x04), bits(&m.Access, 0x03))),
		optional(0x58, formatTV, "5GMM cause", octet(&m.Cause)),
		optional(0x5f, formatTLV, "T3346 value", octet(&m.T3346)),
	}
}

// NetworkDeregistrationAccept is a DEREGISTRATION ACCEPT (UE terminated) (8.2.15).
type NetworkDeregistrationAccept struct{}

// MessageType implements [Message].
func (*NetworkDeregistrationAccept) MessageType() MessageType { return TypeNetworkDeregistrationAccept }
