package model

import "github.com/amf-router/amf-router/internal/sbi"

// MaxPartSize bounds an N1 message or N2 information from an NF, in octets. It
// is what a NAS payload container can hold.
const MaxPartSize = 65535

// RefToBinaryData points at a part of a multipart body (TS 29.571).
type RefToBinaryData struct {
	ContentID string `json:"contentId"`
}

// Ref returns a reference to the part with that Content-Id.
func Ref(contentID string) *RefToBinaryData { return &RefToBinaryData{contentID} }

// In returns the octets that r points at, or nil if r is nil or the part is missing.
func (r *RefToBinaryData) In(body sbi.Body) []byte {
	if r == nil {
		return nil
	}
	part, _ := body.Part(r.ContentID)
	return part.Data
}

// Require is [RefToBinaryData.In] for a part that must be there, with 1 to
// [MaxPartSize] octets. Its error is a [*FieldError] for field.
func (r *RefToBinaryData) Require(body sbi.Body, field string) ([]byte, error) {
	if r == nil {
		return nil, Missing(field)
	}
	switch part, found := body.Part(r.ContentID); {
	case !found:
		return nil, Incorrect(field+"/contentId", "no part has the Content-Id %.64q", r.ContentID)
	case len(part.Data) == 0 || len(part.Data) > MaxPartSize:
		return nil, Incorrect(field, "its part has %d octets, not 1 to %d", len(part.Data), MaxPartSize)
	default:
		return part.Data, nil
	}
}
