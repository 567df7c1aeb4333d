package config

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// Formats are the kinds of value in the files that people write.
var Formats = slices.Concat(nasFormats, ngapFormats, networkFormats, identityFormats, []strict.Format{
	strict.NewTextFormat("secret", textSchema(""), func(text string) (Secret, error) { return NewSecret(text), nil }),
	strict.NewTextFormat("auto, on, off", &jsonschema.Schema{Enum: []any{"auto", "on", "off", true, false}}, parseOAuth2Mode),
	strict.NewTextFormat("name", digitsSchema(""), parseName).ByName(),
	strict.NewTextFormat("path", textSchema(""), parseName).ByName(),
	strict.NewTextFormat("UUID", textSchema(`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`), parseUUID).ByName(),
	amfIDFormat,
	strict.NewTextFormat("hex", digitsSchema(`^(0[xX])?([0-9a-fA-F]{2})+$`), parseOctets).ByName(),
})

func textSchema(pattern string) *jsonschema.Schema {
	return &jsonschema.Schema{Type: "string", Pattern: pattern}
}

// digitsSchema is for text that an editor takes for a number if it has no quotes.
func digitsSchema(pattern string) *jsonschema.Schema {
	return &jsonschema.Schema{Types: []string{"string", "number"}, Pattern: pattern}
}

// maxNameLength bounds names and paths, in bytes.
const maxNameLength = 1024

func parseName(text string) (string, error) {
	switch {
	case len(text) > maxNameLength:
		return "", fmt.Errorf("%s is longer than %d bytes", strict.Quote(text), maxNameLength)
	case strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }):
		return "", fmt.Errorf("%s holds a character that cannot be printed", strict.Quote(text))
	case strings.IndexAny(text, "“”‘’") == 0:
		return "", fmt.Errorf("%s is in typographic quotes; use plain ones", strict.Quote(text))
	case strings.TrimSpace(text) != text:
		return "", fmt.Errorf("%s starts or ends with a space", strict.Quote(text))
	}
	return text, nil
}

func parseUUID(text string) (string, error) {
	id, err := uuid.Parse(text)
	if err != nil || !strings.EqualFold(id.String(), text) {
		return "", fmt.Errorf("%s is not a UUID (8-4-4-4-12 hex digits)", strict.Quote(text))
	}
	return id.String(), nil
}

// hexDigits returns text in lower case, and without a leading 0x.
func hexDigits(text string) string { return strings.TrimPrefix(strings.ToLower(text), "0x") }

// parseOctets reads the value of an IE with one length octet.
func parseOctets(text string) (string, error) {
	octets, err := hex.DecodeString(hexDigits(text))
	if err != nil || len(octets) == 0 || len(octets) > 255 {
		return "", fmt.Errorf("%s is not hex: want 1 to 255 octets of two digits each", strict.Quote(text))
	}
	return string(octets), nil
}

// parseOAuth2Mode also takes true and false, which other tools make of on and off.
func parseOAuth2Mode(text string) (OAuth2Mode, error) {
	switch on, err := strict.ParseBool(text); {
	case strings.EqualFold(text, string(OAuth2Auto)):
		return OAuth2Auto, nil
	case err != nil:
		return "", errors.New(strict.Quote(text) + ": want one of: auto, on, off")
	case on:
		return OAuth2On, nil
	}
	return OAuth2Off, nil
}
