package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

// Limits on a peer's text, in bytes.
const (
	MaxDNNLength  = 100 // TS 23.003 9.1
	MaxNameLength = 255 // an identity, an ID, an FQDN or a value of an enumeration
	MaxURILength  = lenient.MaxURILength
)

// FieldError is a fault in one field of a peer's JSON.
type FieldError struct {
	Field   string // a JSON pointer, or a path parameter in braces
	Reason  string
	Missing bool
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Reason }

// Missing returns the error for a required field that is absent.
func Missing(field string) error {
	return &FieldError{Field: field, Reason: "is required", Missing: true}
}

// Incorrect returns the error for a field with a wrong value.
func Incorrect(field, format string, args ...any) error {
	return &FieldError{Field: field, Reason: fmt.Sprintf(format, args...)}
}

// CheckLength returns an error if text has more than limit bytes.
func CheckLength[T ~string](field string, text T, limit int) error {
	if len(text) > limit {
		return Incorrect(field, "has %d bytes, above the limit of %d", len(text), limit)
	}
	return nil
}

// Decode is [json.Unmarshal] with errors for the peer to read: a value of the
// wrong type gives a [*FieldError].
func Decode(text []byte, into any) error {
	if len(bytes.TrimSpace(text)) == 0 {
		return errors.New("the body has no JSON")
	}
	err := json.Unmarshal(text, into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := fmt.Sprintf("/%.200s", strings.ReplaceAll(wrong.Field, ".", "/"))
		return Incorrect(field, "is the JSON %.32s, not %s", wrong.Value, jsonType(wrong.Type))
	}
	if err != nil {
		return fmt.Errorf("the JSON is unreadable: %w", err)
	}
	return nil
}

func jsonType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "a boolean"
	case reflect.String:
		return "a string"
	case reflect.Uint8:
		return "an integer from 0 to 255"
	case reflect.Struct, reflect.Map:
		return "an object"
	case reflect.Slice:
		if t.Elem().Kind() == reflect.Uint8 {
			return "a string in base64"
		}
		return "an array"
	}
	return "an integer in range"
}
