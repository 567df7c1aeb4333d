package nas

// Status is a 5GMM STATUS (8.2.29).
type Status struct {
	Cause Cause
}

// MessageType implements [Message].
func (*Status) MessageType() MessageType { return TypeStatus }

func (m *Status) elements() []element {
	return []element{
		mandatory(formatTV, "5GMM cause", octet(&m.Cause)),
	}
}

// EncodeStatus returns a 5GMM STATUS (8.2.29).
func EncodeStatus(cause Cause) []byte { return []byte{epd5GMM, 0, byte(TypeStatus), byte(cause)} }

// EncodeServiceReject returns a SERVICE REJECT (8.2.18), which takes the place
// of a 5GMM STATUS in answer to a CONTROL PLANE SERVICE REQUEST (5.6.1.8 b).
func EncodeServiceReject(cause Cause) []byte {
	return []byte{epd5GMM, 0, byte(TypeServiceReject), byte(cause)}
}

// StatusCause returns the cause of a plain 5GMM STATUS or SERVICE REJECT, and
// false for anything else.
func StatusCause(message []byte) (Cause, bool) {
	t, err := MessageTypeOf(message)
	if err != nil || len(message) == headerLength || t != TypeStatus && t != TypeServiceReject {
		return 0, false
	}
	return Cause(message[headerLength]), true
}
