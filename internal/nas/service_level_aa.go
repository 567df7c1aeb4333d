package nas

import (
	"errors"
	"fmt"
	"math"
	"unicode/utf8"
)

// AAResult is the outcome of an authentication or authorization (9.11.2.14).
type AAResult uint8

// The outcomes.
const (
	AANoInformation AAResult = iota
	AASuccessful
	AANotSuccessful // or revoked
)

// AAResponse is a Service-level-AA response (9.11.2.14).
type AAResponse struct {
	ServiceLevel AAResult // of the service-level authentication and authorization
	C2           AAResult // of the C2 authorization
}

// AAPayloadType says what a service-level-AA payload is for (9.11.2.15).
type AAPayloadType uint8

// The payload types.
const (
	AAPayloadUUAA            AAPayloadType = 1
	AAPayloadC2Authorization AAPayloadType = 2
)

// ServiceLevelAAContainer is the content of a Service-level-AA container
// (9.11.2.10). A field with its zero value is an absent parameter.
type ServiceLevelAAContainer struct {
	DeviceID      string // the CAA-level UAV ID: any UTF-8 text
	ServerAddress AAServerAddress
	Response      AAResponse
	PayloadType   AAPayloadType
	Payload       []byte
	Pending       bool // the procedure is still to be run

	UASServicesEnabled bool
	HasServiceStatus   bool

	// Warnings say what was odd about the container, though not fatal.
	Warnings []string
}

// The types of the parameters.
const (
	aaDeviceID      = 0x10
	aaServerAddress = 0x20
	aaResponse      = 0x30
	aaPayloadType   = 0x40
	aaServiceStatus = 0x50
	aaPayload       = 0x70
	aaPending       = 0xa0
)

var aaParameters = []ieSpec{
	{aaDeviceID, formatTLV, "Service-level device ID"},
	{aaServerAddress, formatTLV, "Service-level-AA server address"},
	{aaResponse, formatTLV, "Service-level-AA response"},
	{aaPayloadType, formatTLV, "Service-level-AA payload type"},
	{aaServiceStatus, formatTLV, "Service-level-AA service status indication"},
	{aaPayload, formatTLVE, "Service-level-AA payload"},
	{aaPending, formatHalf, "Service-level-AA pending indication"},
}

// DecodeServiceLevelAA reads a payload of type [ServiceLevelAA]. It cannot
// fail: a parameter that is unknown or malformed leaves only a warning.
func DecodeServiceLevelAA(payload []byte) (c ServiceLevelAAContainer) {
	r := ieReader{table: aaParameters, rest: payload, skipsAnyUnknown: true}
	for spec, value := r.next(); spec != nil; spec, value = r.next() {
		var err error
		switch spec.iei {
		case aaDeviceID:
			c.DeviceID, err = decodeDeviceID(value)
		case aaServerAddress:
			c.ServerAddress, err = decodeServerAddress(value, &r.warnings)
		case aaResponse:
			c.Response = AAResponse{AAResult(value[0] & 0b11), AAResult(value[0] >> 2 & 0b11)}
		case aaPayloadType:
			c.PayloadType = AAPayloadType(value[0])
		case aaServiceStatus:
			c.UASServicesEnabled, c.HasServiceStatus = value[0]&1 != 0, true
		case aaPayload:
			c.Payload = value
		case aaPending:
			c.Pending = value[0]&1 != 0
		}
		r.ignore(spec, err)
	}
	c.Warnings = r.warnings
	return c
}

func decodeDeviceID(value []byte) (string, error) {
	if !utf8.Valid(value) {
		return "", errors.New("it is not UTF-8")
	}
	return string(value), nil
}

// Validate reports why the container cannot be encoded, if so.
func (c *ServiceLevelAAContainer) Validate() error {
	switch {
	case len(c.DeviceID) > math.MaxUint8 || !utf8.ValidString(c.DeviceID):
		return fmt.Errorf("the device ID is not UTF-8 text of at most %d octets", math.MaxUint8)
	case c.Response.ServiceLevel > AANotSuccessful || c.Response.C2 > AANotSuccessful:
		return errors.New("a result of the service-level-AA response is not from 0 to 2")
	case len(c.Encode()) > MaxPayloadLength:
		return fmt.Errorf("the service-level-AA container exceeds %d octets", MaxPayloadLength)
	}
	return c.ServerAddress.validate()
}

// Encode returns the payload for a container, which must be valid.
func (c *ServiceLevelAAContainer) Encode() []byte {
	var w ieWriter
	w.tlv(aaDeviceID, []byte(c.DeviceID)...)
	w.tlv(aaServerAddress, c.ServerAddress.encode()...)
	if c.Response != (AAResponse{}) {
		w.tlv(aaResponse, byte(c.Response.C2<<2|c.Response.ServiceLevel))
	}
	if c.PayloadType != 0 {
		w.tlv(aaPayloadType, byte(c.PayloadType))
	}
	w.tlve(aaPayload, c.Payload)
	w.half(aaPending, bit(c.Pending))
	if c.HasServiceStatus {
		w.tlv(aaServiceStatus, bit(c.UASServicesEnabled))
	}
	return w.out
}
