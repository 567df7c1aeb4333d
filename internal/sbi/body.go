package sbi

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Media types of bodies and their parts.
const (
	MediaJSON       = "application/json"
	MediaJSONPatch  = "application/json-patch+json"
	MediaMergePatch = "application/merge-patch+json"
	MediaHAL        = "application/3gppHal+json"
	MediaProblem    = "application/problem+json"
	MediaForm       = "application/x-www-form-urlencoded"
	MediaMultipart  = "multipart/related"
	MediaNAS        = "application/vnd.3gpp.5gnas"
	MediaNGAP       = "application/vnd.3gpp.ngap"
	MediaSMS        = "application/vnd.3gpp.sms"
)

// Limits of a body that is read.
const (
	// MaxBodySize bounds a parsed body and an answer, in octets. It leaves room
	// for an NRF's largest search result.
	MaxBodySize = 4 << 20
	// MaxParts bounds the parts of a multipart body, the JSON one included.
	MaxParts = 16
	// MaxJSONDepth bounds the nesting of JSON objects and arrays.
	MaxJSONDepth = 32
)

// Reasons why a body is refused.
var (
	ErrTooLarge  = errors.New("body is too large")
	ErrMalformed = errors.New("malformed body")
	ErrMediaType = errors.New("unsupported media type")
)

// A Body is the content of a request or an answer: JSON, and the binary parts
// that the JSON refers to.
type Body struct {
	JSON  []byte
	Parts []Part
}

// A Part is a binary part of a multipart body.
type Part struct {
	ID          string // Content-Id
	ContentType string
	Data        []byte
}

// Part returns the first part with this Content-Id. Angle brackets round
// either ID are ignored.
func (b Body) Part(id string) (Part, bool) {
	if id = bareID(id); id != "" {
		for _, p := range b.Parts {
			if bareID(p.ID) == id {
				return p, true
			}
		}
	}
	return Part{}, false
}

func bareID(id string) string {
	return strings.TrimSuffix(strings.TrimPrefix(id, "<"), ">")
}

const (
	// free5GC refuses any other spacing, and a type parameter.
	multipartPrefix = MediaMultipart + "; boundary="
	// usualBoundary is constant so that the Content-Type is too, and HPACK
	// sends it as one octet.
	usualBoundary = "sbi-7f3a9c1e5b"
	// partOverhead is room for a part's delimiter and header names.
	partOverhead = 64
)

// Encode is [Body.Append] into a new buffer.
func (b Body) Encode() (contentType string, data []byte) { return b.Append(nil) }

// Append appends the body's wire form to dst, which must not overlap the body.
// That is multipart/related if there are parts, else the JSON alone, else
// nothing, with an empty content type.
func (b Body) Append(dst []byte) (contentType string, data []byte) {
	switch {
	case len(b.Parts) > 0:
		return b.AppendMultipart(dst)
	case len(b.JSON) > 0:
		return MediaJSON, append(dst, b.JSON...)
	}
	return "", dst
}

// AppendMultipart appends the multipart/related form, even if there is only
// JSON: no preamble, the JSON first, and a boundary that occurs in no part.
// Control characters in a part's ID or type are left out.
func (b Body) AppendMultipart(dst []byte) (contentType string, data []byte) {
	contentType = multipartPrefix + usualBoundary
	for b.contains(contentType[len(multipartPrefix):]) {
		contentType = multipartPrefix + rand.Text()
	}
	boundary := contentType[len(multipartPrefix):]

	size := len(b.JSON) + 2*partOverhead
	for _, p := range b.Parts {
		size += len(p.ID) + len(p.ContentType) + len(p.Data) + partOverhead
	}
	dst = append(slices.Grow(dst, size), "--"...)
	dst = append(dst, boundary...)
	dst = append(dst, "\r\nContent-Type: "+MediaJSON+"\r\n\r\n"...)
	dst = append(dst, b.JSON...)
	for _, p := range b.Parts {
		dst = append(append(dst, "\r\n--"...), boundary...)
		dst = appendHeader(dst, "\r\nContent-Id: ", p.ID)
		dst = appendHeader(dst, "\r\nContent-Type: ", p.ContentType)
		dst = append(append(dst, "\r\n\r\n"...), p.Data...)
	}
	dst = append(append(dst, "\r\n--"...), boundary...)
	return contentType, append(dst, "--\r\n"...)
}

func (b Body) contains(boundary string) bool {
	text := []byte(boundary)
	for _, p := range b.Parts {
		if bytes.Contains(p.Data, text) {
			return true
		}
	}
	return bytes.Contains(b.JSON, text)
}

func appendHeader(dst []byte, name, value string) []byte {
	dst = append(dst, name...)
	for i := range len(value) {
		if c := value[i]; c >= ' ' && c != 0x7f {
			dst = append(dst, c)
		}
	}
	return dst
}

// ParseBody splits data, whose octets the result shares. It reads JSON of any
// "+json" type or of none, and multipart; JSON wrapped as {"jsonData":...} is
// unwrapped. The JSON's depth is checked, its syntax is not. No data is an
// empty Body. An error matches [ErrTooLarge], [ErrMalformed] or [ErrMediaType].
func ParseBody(contentType string, data []byte) (Body, error) {
	var body Body
	var err error
	switch media := mediaType(contentType); {
	case len(data) == 0:
		return Body{}, nil
	case len(data) > MaxBodySize:
		return Body{}, fmt.Errorf("%w: above %d octets", ErrTooLarge, MaxBodySize)
	case media == "" || isJSON(media):
		body.JSON = data
	case strings.EqualFold(media, MediaMultipart):
		if body, err = parseMultipart(boundaryOf(contentType), data); err != nil {
			return Body{}, err
		}
	default:
		return Body{}, fmt.Errorf("%w %.64q: wanted %s or %s", ErrMediaType, media, MediaJSON, MediaMultipart)
	}
	if tooDeep(body.JSON) {
		return Body{}, fmt.Errorf("%w: JSON is nested more than %d deep", ErrMalformed, MaxJSONDepth)
	}
	body.JSON = unwrap(body.JSON)
	return body, nil
}

// mediaType strips the parameters off a Content-Type.
func mediaType(contentType string) string {
	media, _, _ := strings.Cut(contentType, ";")
	return strings.TrimSpace(media)
}

func isJSON(media string) bool {
	const suffix = "+json"
	return strings.EqualFold(media, MediaJSON) ||
		len(media) > len(suffix) && strings.EqualFold(media[len(media)-len(suffix):], suffix)
}
