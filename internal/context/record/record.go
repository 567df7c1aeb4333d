// Package record is the stored form of UEs, events and overrides.
//
// A record is the header of package recordstore and a body. An event has only
// the header's format octet before its body.
//
// A body is a run of fields in ascending order of their tags. A field is the
// varint tag<<1, then a varint; or tag<<1|1, then a varint length and that
// many octets, which are text or another body. A list repeats its tag. Zero
// values are left out.
//
// Tags are never reused. A reader skips those that it does not know, and drops
// them if it writes the record back. So a release may add a field that is safe
// to lose; any other change needs a new [Format], which older releases refuse
// with [recordstore.ErrNewerFormat].
//
// Decoded strings share the memory of the input.
package record

import (
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

const (
	// Format is what this release writes, and the newest that it reads.
	Format = 1
	// MaxSize bounds a stored value, in octets.
	MaxSize = 8 << 20

	format         = recordstore.Format(Format)
	usualEventSize = 512
)

var (
	// ErrMalformed means that a stored value is not one of ours, or is damaged.
	ErrMalformed = recordstore.ErrMalformed
	// ErrTooLarge means that a value exceeds [MaxSize].
	ErrTooLarge = fmt.Errorf("the record exceeds %d octets", MaxSize)
)

// UEs describes UE records to a store. They are grouped by node, and their
// sessions counted by SMF; a tombstone is in neither index.
var UEs = &recordstore.Kind[nf.UEID, uectx.UE]{
	Keys:       recordstore.Keys{Record: "ue", Due: "due", Members: "members", Counts: "sessions"},
	Format:     format,
	ID:         func(ue *uectx.UE) nf.UEID { return ue.ID() },
	Version:    func(ue *uectx.UE) *uint64 { return &ue.Version },
	AppendBody: func(to []byte, ue *uectx.UE) ([]byte, error) { return encode(to, ue, ueFields) },
	DecodeBody: func(body string, ue *uectx.UE) error { return decode(body, ue, ueFields) },
	Due:        (*uectx.UE).NextDue,
	Removable:  (*uectx.UE).Removable,
	Group:      func(ue *uectx.UE) (string, bool) { return ue.Node, !ue.Deleted },
	Counter: func(ue *uectx.UE, i int) (string, bool) {
		if ue.Deleted || i >= len(ue.Sessions) {
			return "", false
		}
		return ue.Sessions[i].SMF, true
	},
}

// EncodeUE returns the record of a UE, with version as its only token.
func EncodeUE(ue *uectx.UE, version uint64) ([]byte, error) { return UEs.Encode(ue, version) }

// DecodeUE reads a record. The UE's Version is its newest token.
func DecodeUE(stored string) (*uectx.UE, error) { return UEs.Decode(stored) }

// EncodeOverrides returns the record of the overrides, with version as its only token.
func EncodeOverrides(overrides *uectx.Overrides, version uint64) ([]byte, error) {
	return encode(format.Header(version), overrides, overridesFields)
}

// DecodeOverrides reads a record of overrides, and its newest token.
func DecodeOverrides(stored string) (overrides uectx.Overrides, version uint64, err error) {
	version, body, err := format.CutHeader(stored)
	if err == nil {
		err = decode(body, &overrides, overridesFields)
	}
	return overrides, version, err
}

// EncodeEvent returns an event as an outbox keeps it.
func EncodeEvent(event *uectx.Event) ([]byte, error) {
	return encode(append(make([]byte, 0, usualEventSize), Format), event, eventFields)
}

// DecodeEvent reads what [EncodeEvent] wrote into a zero event.
func DecodeEvent(stored string, event *uectx.Event) error {
	body, err := format.Cut(stored)
	if err != nil {
		return err
	}
	return decode(body, event, eventFields)
}
