package nas

// Service is the value of the Service type IE (9.11.3.50).
type Service uint8

// The services that a SERVICE REQUEST can ask for.
const (
	ServiceSignalling Service = iota
	ServiceData
	ServiceMobileTerminated
	ServiceEmergency
	ServiceEmergencyFallback
	ServiceHighPriority
	ServiceElevatedSignalling
)

func (s Service) String() string {
	names := [...]string{"signalling", "data", "mobile terminated", "emergency", "emergency fallback", "high priority", "elevated signalling", "signalling", "signalling"}
	if int(s) < len(names) {
		return names[s]
	}
	return "data"
}

// ServiceRequest is a SERVICE REQUEST (8.2.16).
type ServiceRequest struct {
	Service  Service
	NgKSI    NgKSI
	Identity MobileIdentity

	UplinkData    SessionSet
	HasUplinkData bool
	Status        SessionSet // the sessions that are not inactive
	HasStatus     bool
	// Container is the whole message, ciphered, when this one has only cleartext IEs (4.4.6).
	Container []byte
}

// MessageType implements [Message].
func (*ServiceRequest) MessageType() MessageType { return TypeServiceRequest }

func (m *ServiceRequest) elements() []element {
	return []element{
		mandatory(formatTV, "Service type", packed(bits(&m.Service, 0xf0), bits(&m.NgKSI, 0x0f))),
		mandatory(formatTLVE, "5GS mobile identity", identity(&m.Identity)),
		optional(0x40, formatTLV, "Uplink data status", sessions(&m.UplinkData, &m.HasUplinkData)),
		optional(0x50, formatTLV, "PDU session status", sessions(&m.Status, &m.HasStatus)),
		optional(0x71, formatTLVE, "NAS message container", octets(&m.Container, 1)),
	}
}

// ServiceAccept is a SERVICE ACCEPT (8.2.17).
type ServiceAccept struct {
	Status                SessionSet // the sessions that are not inactive
	HasStatus             bool
	NotReactivated        SessionSet
	HasReactivationResult bool
}

// MessageType implements [Message].
func (*ServiceAccept) MessageType() MessageType { return TypeServiceAccept }

func (m *ServiceAccept) elements() []element {
	return []element{
		optional(0x50, formatTLV, "PDU session status", sessions(&m.Status, &m.HasStatus)),
		optional(0x26, formatTLV, "PDU session reactivation result", sessions(&m.NotReactivated, &m.HasReactivationResult)),
	}
}

// ServiceReject is a SERVICE REJECT (8.2.18).
type ServiceReject struct {
	Cause     Cause
	Status    SessionSet // the sessions that are not inactive
	HasStatus bool
	T3346     GPRSTimer2
	EAP       []byte
}

// MessageType implements [Message].
func (*ServiceReject) MessageType() MessageType { return TypeServiceReject }

func (m *ServiceReject) elements() []element {
	return []element{
		mandatory(formatTV, "5GMM cause", octet(&m.Cause)),
		optional(0x50, formatTLV, "PDU session status", sessions(&m.Status, &m.HasStatus)),
		optional(0x5f, formatTLV, "T3346 value", octet(&m.T3346)),
		optional(0x78, formatTLVE, "EAP message", octets(&m.EAP, minEAPLength)),
	}
}
