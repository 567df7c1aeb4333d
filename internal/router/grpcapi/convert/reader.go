// Package convert translates between the messages of the gRPC API and the
// router's own types.
//
// Functions named for a router type read a message, and check it against the
// limits below; their error is a [*FieldError]. Those that end in ToProto write
// one, and cannot fail. Octets are shared, not copied.
package convert

import (
	"fmt"
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// The limits of a request, beside those of a UE.
const (
	MaxN2Length = 1<<16 - 1 // octets of N2 information
	// MaxNASLength leaves room for the IEs beside the longest payload.
	MaxNASLength = nas.MaxPayloadLength + 1024
)

// FieldError says what is wrong with a field of a request.
type FieldError struct{ Field, Problem string }

func (e *FieldError) Error() string { return e.Field + ": " + e.Problem }

// Reader reads the fields of a request, and keeps the first fault. What it
// returns after a fault is to be thrown away. The zero value is ready.
type Reader struct{ fault *FieldError }

// Err returns the first fault, or nil.
func (r *Reader) Err() error {
	if r.fault == nil {
		return nil
	}
	return r.fault
}

// Fail records a fault. Text from the request goes into format as %.40q.
func (r *Reader) Fail(field, format string, args ...any) {
	if r.fault == nil {
		r.fault = &FieldError{field, fmt.Sprintf(format, args...)}
	}
}

// Name reads an optional name: bounded, and without control characters.
func (r *Reader) Name(field, text string) string {
	if len(text) > uectx.MaxNameLength {
		r.Fail(field, "has %d octets, and the limit is %d", len(text), uectx.MaxNameLength)
	} else if strings.ContainsFunc(text, isControl) {
		r.Fail(field, "%.40q holds a control character", text)
	}
	return text
}

func isControl(c rune) bool { return c < ' ' || c >= 0x7f && c <= 0x9f }

// Required reads a name that must be there.
func (r *Reader) Required(field, text string) string {
	if text == "" {
		r.Fail(field, "is required")
	}
	return r.Name(field, text)
}

// UEID reads the field ue_id.
func (r *Reader) UEID(text string) nf.UEID { return nf.UEID(r.Required("ue_id", text)) }

// UpTo reads a number from 0 to limit.
func (r *Reader) UpTo(field string, value, limit uint32) uint32 {
	if value > limit {
		r.Fail(field, "%d is more than %d", value, limit)
	}
	return value
}

// Octets reads from least to most octets.
func (r *Reader) Octets(field string, data []byte, least, most int) []byte {
	if len(data) < least {
		r.Fail(field, "is required")
	} else if len(data) > most {
		r.Fail(field, "has %d octets, and the limit is %d", len(data), most)
	}
	return data
}

// SessionID reads a PDU session ID from 1 to 15.
func (r *Reader) SessionID(field string, id uint32) nas.PDUSessionID {
	if id < 1 || id > uint32(nas.MaxPDUSessionID) {
		r.Fail(field, "%d is no PDU session ID: want 1 to %d", id, nas.MaxPDUSessionID)
	}
	return nas.PDUSessionID(id)
}

// Access reads an access type.
func (r *Reader) Access(m pb.Access) nas.Access {
	if r.UpTo("access", uint32(m), uint32(pb.Access_ACCESS_NON_3GPP)) == uint32(pb.Access_ACCESS_NON_3GPP) {
		return nas.AccessNon3GPP
	}
	return nas.Access3GPP
}

// SNSSAI reads an optional S-NSSAI.
func (r *Reader) SNSSAI(field string, m *pb.Snssai) nas.SNSSAI {
	if m == nil {
		return nas.SNSSAI{}
	}
	sd, ok := parseSD(m.Sd)
	if !ok {
		r.Fail(field+".sd", "%.40q is not six hex digits", m.Sd)
	}
	if m.Sst > 0xff {
		r.Fail(field+".sst", "%d is more than 255", m.Sst)
	}
	return nas.NewSNSSAI(uint8(m.Sst), sd)
}

// DNN reads an optional DNN.
func (r *Reader) DNN(field, text string) nas.DNN {
	if text == "" {
		return ""
	}
	dnn, err := nas.ParseDNN(r.Name(field, text))
	if err != nil {
		r.Fail(field, "%v", err)
	}
	return dnn
}

// List reads up to limit members of a repeated field. An empty one gives nil.
func List[M, T any](r *Reader, field string, members []M, limit int, read func(M) T) []T {
	if len(members) > limit {
		r.Fail(field, "has %d members, and the limit is %d", len(members), limit)
		return nil
	}
	return Each(members, read)
}

// Each converts the members of a list. An empty one gives nil.
func Each[From, To any](from []From, convert func(From) To) []To {
	if len(from) == 0 {
		return nil
	}
	to := make([]To, len(from))
	for i := range from {
		to[i] = convert(from[i])
	}
	return to
}

// Text makes text from a peer fit a string field. Any that is not UTF-8 would
// fail the whole message, and its stream.
func Text[S ~string](text S) string { return strings.ToValidUTF8(string(text), "\uFFFD") }
