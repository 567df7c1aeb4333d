package nf

// UAVAuthentication is the request of Nnef_Authentication_AuthenticateAuthorize.
type UAVAuthentication struct {
	Subscriber    Subscriber
	UAVID         string
	ServerAddress string
	PayloadType   uint8 // service-level-AA payload type; zero: none
	Payload       []byte
}

// UAVResult is how a service-level authentication ended. Zero: it goes on.
type UAVResult uint8

// The results.
const (
	UAVAuthorized UAVResult = iota + 1
	UAVRefused
)

// UAVAnswer is what a UAS-NF has for the UE, in an answer or a notification.
type UAVAnswer struct {
	UAVID         string
	CorrelationID string
	Result        UAVResult
	PayloadType   uint8
	Payload       []byte
}

// UAVNotification is a UAS-NF's later word on a UAV.
type UAVNotification struct {
	UE      UEID
	Revoked bool // else a re-authentication or new authorization data
	UAVAnswer
}
