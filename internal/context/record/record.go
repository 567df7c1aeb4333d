// Package record is the stored form of UEs, events and overrides.
//
// A record is a format octet, a count of version tokens, those tokens (eight
// octets each, big endian, newest first), and a body. An event has no count
// and no tokens.
//
// A body is a run of fields in ascending order of their tags. A field is the
// varint tag<<1, then a varint; or tag<<1|1, then a varint length and that
// many octets, which are text or another body. A list repeats its tag. Zero
// values are left out.
//
// Tags are never reused. A reader skips those that it does not know, and drops
// them if it writes the record back. So a release may add a field that is safe
// to lose; any other change needs a new [Format], which older releases refuse
// with [uectx.ErrNewerFormat].
//
// Decoded strings share the memory of the input.
package record

import (
	"encoding/binary"
	"errors"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
)

const (
	// Format is what this release writes, and the newest that it reads.
	Format = 1
	// MaxSize bounds a stored value, in octets.
	MaxSize = 8 << 20

	tokenSize = 8
	usualSize = 512
)

var (
	// ErrMalformed means that a stored value is not one of ours, or is damaged.
	ErrMalformed = errors.New("malformed record")
	// ErrTooLarge means that a value exceeds [MaxSize].
	ErrTooLarge = fmt.Errorf("the record exceeds %d octets", MaxSize)
)

// EncodeUE returns the record of a UE, with version as its only token.
func EncodeUE(ue *uectx.UE, version uint64) ([]byte, error) {
	return encode(header(version), ue, ueFields)
}

// DecodeUE reads a record. The UE's Version is its newest token.
func DecodeUE(stored string) (*uectx.UE, error) {
	version, body, err := cutHeader(stored)
	if err != nil {
		return nil, err
	}
	ue := &uectx.UE{Version: version}
	if err := decode(body, ue, ueFields); err != nil {
		return nil, err
	}
	return ue, nil
}

// EncodeOverrides returns the record of the overrides, with version as its only token.
func EncodeOverrides(overrides *uectx.Overrides, version uint64) ([]byte, error) {
	return encode(header(version), overrides, overridesFields)
}

// DecodeOverrides reads a record of overrides, and its newest token.
func DecodeOverrides(stored string) (overrides uectx.Overrides, version uint64, err error) {
	version, body, err := cutHeader(stored)
	if err == nil {
		err = decode(body, &overrides, overridesFields)
	}
	return overrides, version, err
}

// EncodeEvent returns an event as an outbox keeps it.
func EncodeEvent(event *uectx.Event) ([]byte, error) {
	return encode(append(make([]byte, 0, usualSize), Format), event, eventFields)
}

// DecodeEvent reads what [EncodeEvent] wrote into a zero event.
func DecodeEvent(stored string, event *uectx.Event) error {
	body, err := cutFormat(stored)
	if err != nil {
		return err
	}
	return decode(body, event, eventFields)
}

// Token returns a version as the header of a record holds it.
func Token(version uint64) []byte { return binary.BigEndian.AppendUint64(nil, version) }

func header(version uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, usualSize), Format, 1), version)
}

func cutFormat(stored string) (rest string, err error) {
	switch {
	case stored == "" || stored[0] == 0:
		return "", fmt.Errorf("%w: it has no format", ErrMalformed)
	case stored[0] > Format:
		return "", fmt.Errorf("%w: %d, above %d", uectx.ErrNewerFormat, stored[0], Format)
	}
	return stored[1:], nil
}

func cutHeader(stored string) (version uint64, body string, err error) {
	rest, err := cutFormat(stored)
	if err != nil {
		return 0, "", err
	}
	if rest == "" || rest[0] == 0 || len(rest) < 1+int(rest[0])*tokenSize {
		return 0, "", fmt.Errorf("%w: its version tokens are missing", ErrMalformed)
	}
	return binary.BigEndian.Uint64([]byte(rest[1 : 1+tokenSize])), rest[1+int(rest[0])*tokenSize:], nil
}
