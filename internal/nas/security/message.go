package security

import (
	"errors"
	"fmt"
)

// Why a message cannot be protected, or is not accepted.
var (
	ErrMalformed      = errors.New("not a 5GMM message")
	ErrUnprotected    = errors.New("the message is not integrity protected")
	ErrMAC            = errors.New("the message fails its integrity check")
	ErrReplay         = errors.New("the message is a replay")
	ErrCountExhausted = errors.New("the NAS COUNT is used up")
	ErrAlgorithm      = errors.New("the security context has an unknown algorithm")
)

// HeaderType is the security header type (TS 24.501 9.3.1).
type HeaderType uint8

// The security header types.
const (
	Plain HeaderType = iota
	Protected
	ProtectedCiphered
	ProtectedNewContext         // SECURITY MODE COMMAND
	ProtectedCipheredNewContext // SECURITY MODE COMPLETE
)

// Ciphered reports whether the message behind such a header is ciphered, if only with NEA0.
func (h HeaderType) Ciphered() bool {
	return h == ProtectedCiphered || h == ProtectedCipheredNewContext
}

// NewContext reports whether the message belongs to a security mode procedure.
func (h HeaderType) NewContext() bool {
	return h == ProtectedNewContext || h == ProtectedCipheredNewContext
}

// The layout of a security protected message (TS 24.501 9.1.1).
const (
	epd5GMM     = 0x7e
	macOffset   = 2
	sqnOffset   = 6
	bodyOffset  = 7
	plainHeader = 3
)

// Message is a 5GMM message whose security header has been read, but not verified.
type Message struct {
	Header HeaderType
	MAC    [4]byte
	SQN    uint8
	Body   []byte // the plain message, or its ciphertext; a part of the PDU
}

// Split reads the security header. A plain PDU is its own body.
func Split(pdu []byte) (Message, error) {
	if len(pdu) < plainHeader {
		return Message{}, fmt.Errorf("%w: it has %d octets", ErrMalformed, len(pdu))
	}
	switch h := HeaderType(pdu[1] & 0x0f); {
	case pdu[0] != epd5GMM:
		return Message{}, fmt.Errorf("%w: its protocol discriminator is %#02x", ErrMalformed, pdu[0])
	case h == Plain:
		return Message{Body: pdu}, nil
	case h > ProtectedCipheredNewContext:
		return Message{}, fmt.Errorf("%w: its security header type is %d", ErrMalformed, h)
	case len(pdu) < bodyOffset+plainHeader:
		return Message{}, fmt.Errorf("%w: it has a security header and %d octets in all", ErrMalformed, len(pdu))
	default:
		return Message{Header: h, MAC: [4]byte(pdu[macOffset:]), SQN: pdu[sqnOffset], Body: pdu[bodyOffset:]}, nil
	}
}
