package nas

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// The longest values that the length fields can announce.
const (
	MaxPayloadLength               = 65535 // 9.11.3.39
	MaxAdditionalInformationLength = 255   // 9.11.2.1
)

// mandatoryLength counts the octets of a transport message before its payload.
const mandatoryLength = headerLength + 3

// cutPayloadContainer splits a UL or DL NAS TRANSPORT into its mandatory part
// and the IEs after it.
func cutPayloadContainer(message []byte) (t PayloadContainerType, payload, ies []byte, fault *ProtocolError) {
	if len(message) > headerLength {
		t = PayloadContainerType(message[headerLength] & lowNibble)
	}
	if len(message) < mandatoryLength {
		return t, nil, nil, invalidMandatory("the message ends before its payload container")
	}
	n, rest := int(binary.BigEndian.Uint16(message[headerLength+1:])), message[mandatoryLength:]
	switch {
	case n == 0:
		return t, nil, nil, invalidMandatory("the payload container is empty")
	case n > len(rest):
		return t, nil, nil, invalidMandatory("the payload container is cut short: it claims %d octets and has %d", n, len(rest))
	}
	return t, rest[:n:n], rest[n:], nil
}

func appendPayloadContainer(dst []byte, t PayloadContainerType, payload []byte) []byte {
	dst = binary.BigEndian.AppendUint16(append(dst, byte(t)), uint16(len(payload)))
	return append(dst, payload...)
}

// validateContainer checks the fields that all messages with a payload share.
func validateContainer(t PayloadContainerType, payload, additionalInformation []byte) error {
	switch {
	case t > lowNibble:
		return fmt.Errorf("payload container type %d is not from 0 to 15", t)
	case len(payload) == 0:
		return errors.New("the payload is empty")
	case len(payload) > MaxPayloadLength:
		return fmt.Errorf("the payload has %d octets; at most %d fit", len(payload), MaxPayloadLength)
	case len(additionalInformation) > MaxAdditionalInformationLength:
		return fmt.Errorf("the additional information has %d octets; at most %d fit", len(additionalInformation), MaxAdditionalInformationLength)
	}
	return nil
}
