package nas

import "fmt"

// RequestType is the Request type IE (9.11.3.47).
type RequestType uint8

// The request types. A 0 on the wire is read as InitialRequest.
const (
	NoRequestType RequestType = iota
	InitialRequest
	ExistingPDUSession
	InitialEmergencyRequest
	ExistingEmergencyPDUSession
	ModificationRequest
	MAPDURequest
)

var requestTypeNames = [...]string{
	NoRequestType:               "no request type",
	InitialRequest:              "initial request",
	ExistingPDUSession:          "existing PDU session",
	InitialEmergencyRequest:     "initial emergency request",
	ExistingEmergencyPDUSession: "existing emergency PDU session",
	ModificationRequest:         "modification request",
	MAPDURequest:                "MA PDU request",
}

// String returns the request type's name, for people.
func (t RequestType) String() string {
	if t > MAPDURequest {
		return fmt.Sprintf("reserved (%d)", uint8(t))
	}
	return requestTypeNames[t]
}

func decodeRequestType(octet byte) (RequestType, error) {
	t := RequestType(octet & 0b111)
	if t > MAPDURequest {
		return NoRequestType, reservedValue(uint8(t))
	}
	return max(t, InitialRequest), nil
}
