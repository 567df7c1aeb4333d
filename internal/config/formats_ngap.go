package config

import (
	"fmt"
	"regexp"
	"time"
	_ "time/tzdata" // the image has no files of zones
	"unicode/utf8"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// ngapFormats are the values of the node's section.
var ngapFormats = []strict.Format{
	strict.NewTextFormat("N2 address", textSchema(`^(sctp|unix)://.`), parseN2Address).ByName(),
	strict.NewTextFormat("AMF name", digitsSchema(amfName.String()), parseAMFName).ByName(),
	strict.NewTextFormat("network name", digitsSchema(""), parseNetworkName).ByName(),
	strict.NewTextFormat("time zone", textSchema(""), parseTimeZone),
	strict.NewTextFormat("NIA0 to NIA3", &jsonschema.Schema{Enum: []any{"NIA0", "NIA1", "NIA2", "NIA3"}}, security.ParseIntegrity),
	strict.NewTextFormat("NEA0 to NEA3", &jsonschema.Schema{Enum: []any{"NEA0", "NEA1", "NEA2", "NEA3"}}, security.ParseCiphering),
}

var n2Address = regexp.MustCompile(`^(?i:sctp|unix)://.`)

// parseN2Address checks the scheme. The rest is the transport's to read.
func parseN2Address(text string) (string, error) {
	if !n2Address.MatchString(text) {
		return "", fmt.Errorf("%s is not an N2 address such as sctp://127.0.0.5:38412 or unix:///run/n2.sock", strict.Quote(text))
	}
	return parseName(text)
}

// amfName is an ASN.1 PrintableString (TS 38.413 9.3.3.21).
var amfName = regexp.MustCompile(`^[A-Za-z0-9 '()+,./:=?-]{1,150}$`)

func parseAMFName(text string) (string, error) {
	if !amfName.MatchString(text) {
		return "", fmt.Errorf("%s: NGAP allows up to 150 letters, digits, spaces and '()+,-./:=?", strict.Quote(text))
	}
	return text, nil
}

// maxNetworkName fits the IE (TS 24.008 10.5.3.5a) in any alphabet.
const maxNetworkName = 63

func parseNetworkName(text string) (string, error) {
	if utf8.RuneCountInString(text) > maxNetworkName {
		return "", fmt.Errorf("%s is longer than %d characters", strict.Quote(text), maxNetworkName)
	}
	return parseName(text)
}

// TimeZone is a name in the IANA database. The zero value is UTC.
type TimeZone string

// Location returns the zone.
func (z TimeZone) Location() *time.Location {
	location, _ := time.LoadLocation(string(z)) // it has been loaded before
	return location
}

func parseTimeZone(text string) (TimeZone, error) {
	if _, err := time.LoadLocation(text); err != nil {
		return "", fmt.Errorf("%s is not a time zone such as Europe/Helsinki, UTC or Local", strict.Quote(text))
	}
	return TimeZone(text), nil
}
