package nas

import (
	"errors"
	"fmt"
)

var (
	// ErrProtected is returned for a message with a security header.
	ErrProtected = errors.New("the NAS message is security protected: verify and decipher it, and pass the plain message that follows its 7-octet security header")
	// ErrCiphered is returned by [Unprotect] for a message that it cannot look into.
	ErrCiphered = errors.New("the NAS message is ciphered: it can be read only with the UE's keys, or when the network uses null ciphering (NEA0)")
	// ErrNot5GMM is wrapped by the error for octets of another protocol.
	ErrNot5GMM = errors.New("not a 5GMM message")
)

// ProtocolError is a fault in a message, with the reaction that clause 7 asks for.
type ProtocolError struct {
	Clause string // such as "7.5.1"
	Cause  Cause  // for the 5GMM STATUS; zero when the message is to be ignored
	Detail string
}

func (e *ProtocolError) Error() string { return e.Detail }

// orNil keeps a nil pointer from becoming an error that is not nil.
func (e *ProtocolError) orNil() error {
	if e == nil {
		return nil
	}
	return e
}

func invalidMandatory(format string, args ...any) *ProtocolError {
	return &ProtocolError{"7.5.1", CauseInvalidMandatoryInformation, fmt.Sprintf(format, args...)}
}

func conditionalIEError(format string, args ...any) *ProtocolError {
	return &ProtocolError{"7.7.2", CauseConditionalIEError, fmt.Sprintf(format, args...)}
}

func reservedValue(v uint8) error { return fmt.Errorf("value %d is reserved", v) }

// MaxWarnings bounds the warnings about one message or entry.
const MaxWarnings = 8

// warn adds a warning without writing to an array that others may share.
func warn(warnings *[]string, format string, args ...any) {
	if n := len(*warnings); n < MaxWarnings {
		*warnings = append((*warnings)[:n:n], fmt.Sprintf(format, args...))
	}
}

// warnIgnored notes that a malformed IE counts as absent (7.7.1).
func warnIgnored(warnings *[]string, name string, why error) {
	warn(warnings, "ignored the %s IE: %v", name, why)
}
