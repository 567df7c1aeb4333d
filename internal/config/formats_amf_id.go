package config

import (
	"regexp"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

var amfID = regexp.MustCompile(`^(0[xX])?[0-9a-fA-F]{6}$`)

var amfIDFormat = strict.NewFormat("AMF ID", &jsonschema.Schema{AnyOf: []*jsonschema.Schema{
	digitsSchema(amfID.String()),
	strict.Object(map[string]*jsonschema.Schema{
		"region":  {Type: "integer", Minimum: new(0.0), Maximum: new(255.0)},
		"set":     {Type: "integer", Minimum: new(0.0), Maximum: new(1023.0)},
		"pointer": {Type: "integer", Minimum: new(0.0), Maximum: new(63.0)},
	}, "region", "set"),
}}, readAMFID).ByName()

// readAMFID reads 020040 or {region: 2, set: 1, pointer: 0} (TS 23.003 2.10.1), and returns the former.
func readAMFID(v strict.Value) string {
	if v.IsMapping() {
		var parts struct {
			Region  uint8  `yaml:"region" required:"true"`
			Set     uint16 `yaml:"set" required:"true" max:"1023"`
			Pointer uint8  `yaml:"pointer" max:"63"`
		}
		v.Decode(&parts)
		return nas.NewAMFID(parts.Region, parts.Set, parts.Pointer).String()
	}
	text, ok := v.Text()
	if ok && !amfID.MatchString(text) {
		v.Errorf("%s is not six hex digits, nor {region: 2, set: 1, pointer: 0}", strict.Quote(text))
	}
	return hexDigits(text)
}
