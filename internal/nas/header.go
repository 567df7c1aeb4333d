package nas

import (
	"bytes"
	"fmt"
)

const (
	epd5GMM = 0x7e // extended protocol discriminators (9.2)
	epd5GSM = 0x2e

	headerLength           = 3 // discriminator, security header type, message type
	securityHeaderLength   = 7 // discriminator, security header type, MAC, sequence number
	lastSecurityHeaderType = 4

	lowNibble  = 0x0f
	highNibble = 0xf0
)

// MessageTypeOf reads the header of a plain 5GMM message. The error is
// [ErrProtected], wraps [ErrNot5GMM], or is a [*ProtocolError] if the message is
// too short to have a type.
func MessageTypeOf(message []byte) (MessageType, error) {
	protected, err := isProtected(message)
	switch {
	case err != nil:
		return 0, err
	case protected:
		return 0, ErrProtected
	case len(message) < headerLength:
		return 0, &ProtocolError{Clause: "7.2.1", Detail: "the message is too short to hold a message type"}
	}
	return MessageType(message[2]), nil
}

// Unprotect returns the plain message inside one that is only integrity
// protected or is null-ciphered, without checking the MAC. A plain message is
// returned as it is. The error is [ErrCiphered] when what follows the security
// header is not a plain 5GMM message.
func Unprotect(message []byte) (plain []byte, err error) {
	protected, err := isProtected(message)
	switch {
	case err != nil:
		return nil, err
	case !protected:
		return message, nil
	case len(message) < securityHeaderLength+headerLength:
		return nil, fmt.Errorf("the security-protected NAS message is cut short at %d octets", len(message))
	case !bytes.HasPrefix(message[securityHeaderLength:], []byte{epd5GMM, 0}):
		return nil, ErrCiphered
	}
	return message[securityHeaderLength:], nil
}

// isProtected checks as much of the first two octets as there is.
func isProtected(message []byte) (bool, error) {
	switch {
	case len(message) == 0:
		return false, nil
	case message[0] == epd5GSM:
		return false, fmt.Errorf("%w: 2e starts a 5GSM message, which travels as the payload of a NAS TRANSPORT", ErrNot5GMM)
	case message[0] != epd5GMM:
		return false, fmt.Errorf("%w: it starts with %02x instead of 7e", ErrNot5GMM, message[0])
	case len(message) == 1:
		return false, nil
	}
	headerType := message[1] & lowNibble
	if headerType > lastSecurityHeaderType {
		return false, fmt.Errorf("%w: security header type %d is reserved", ErrNot5GMM, headerType)
	}
	return headerType != 0, nil
}

func expectType(message []byte, want MessageType) error {
	got, err := MessageTypeOf(message)
	if err == nil && got != want {
		return fmt.Errorf("the message is %v, not %v", got, want)
	}
	return err
}

func appendHeader(dst []byte, t MessageType) []byte { return append(dst, epd5GMM, 0, byte(t)) }
