package grpcapi

import (
	"encoding/base64"

	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
)

const maxCursorLength = 1024

// cursorToProto makes a store's cursor opaque, and safe to paste.
func cursorToProto(cursor string) string { return base64.RawURLEncoding.EncodeToString([]byte(cursor)) }

func readCursor(r *convert.Reader, field, text string) string {
	cursor, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || len(cursor) > maxCursorLength {
		r.Fail(field, "%.40q did not come from an earlier response", text)
	}
	return string(cursor)
}

// blameCursor takes a store's unexplained refusal for that of the caller's cursor.
func blameCursor(cursor string, err error) error {
	if cursor == "" {
		return err
	}
	return orElse(relay.ErrInvalid, err)
}
