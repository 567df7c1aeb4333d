package config

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// nasFormats are the values of TS 23.003.
var nasFormats = []strict.Format{
	strict.NewFormat("PLMN", strict.Object(map[string]*jsonschema.Schema{
		"mcc": digitsSchema(`^[0-9]{3}$`), "mnc": digitsSchema(`^[0-9]{2,3}$`),
	}, "mcc", "mnc"), readPLMN),
	strict.NewTextFormat("MCC", nil, digits("MCC", 3, "three")).ByName(),
	strict.NewTextFormat("MNC", nil, digits("MNC", 2, "two or three")).ByName(),
	strict.NewFormat("S-NSSAI", SNSSAISchema(), ReadSNSSAI),
	strict.NewFormat("SD", nil, readSD).ByName(),
	strict.NewFormat("TAC", &jsonschema.Schema{
		Types: []string{"integer", "string"}, Minimum: new(0.0), Maximum: new(float64(nas.MaxTAC)), Pattern: `^([0-9]+|0[xX][0-9a-fA-F]+)$`,
	}, readTAC),
	strict.NewTextFormat("DNN", textSchema(`^[!-)+-~]+$`), parseDNN),
	strict.NewTextFormat("DNN or wildcard", textSchema(`^[!-~]+$`), parseDNNOrWildcard).ByName(),
	strict.NewTextFormat("access", &jsonschema.Schema{Enum: []any{"3gpp", "non-3gpp"}}, nas.ParseAccess),
}

// SNSSAISchema describes the spellings of an S-NSSAI.
func SNSSAISchema() *jsonschema.Schema {
	return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{
		{Types: []string{"integer", "string"}, Minimum: new(0.0), Maximum: new(255.0), Pattern: `^[0-9]{1,3}(-(0[xX])?[0-9a-fA-F]{1,6})?$`},
		strict.Object(map[string]*jsonschema.Schema{
			"sst": {Type: "integer", Minimum: new(0.0), Maximum: new(255.0)},
			"sd":  digitsSchema(`^(0[xX])?[0-9a-fA-F]{1,6}$`),
		}, "sst"),
	}}
}

func readPLMN(v strict.Value) nas.PLMN {
	var plmn struct {
		MCC string `yaml:"mcc" format:"MCC" required:"true"`
		MNC string `yaml:"mnc" format:"MNC" required:"true"`
	}
	v.Decode(&plmn)
	return nas.PLMN(plmn)
}

// digits returns a parser of codes with at least so many digits, and at most three.
func digits(code string, least int, count string) func(string) (string, error) {
	return func(text string) (string, error) {
		if len(text) < least || len(text) > 3 || strings.Trim(text, "0123456789") != "" {
			return "", fmt.Errorf("%s: an %s has %s digits, leading zeros included", strict.Quote(text), code, count)
		}
		return text, nil
	}
}

// ReadSNSSAI reads 1, 1-000002 or {sst: 1, sd: 000002}.
func ReadSNSSAI(v strict.Value) nas.SNSSAI {
	if v.IsMapping() {
		parts := struct {
			SST uint8  `yaml:"sst" required:"true"`
			SD  uint32 `yaml:"sd" format:"SD"`
		}{SD: nas.NoSD}
		v.Decode(&parts)
		return nas.NewSNSSAI(parts.SST, parts.SD)
	}
	text, ok := v.Text()
	if !ok {
		return nas.SNSSAI{}
	}
	sstText, sdText, hasSD := strings.Cut(text, "-")
	sst, err := strconv.ParseUint(sstText, 10, 8)
	switch {
	case err != nil:
		v.Errorf("%s is not an S-NSSAI: want an SST from 0 to 255, alone or with an SD as in 1-000002", strict.Quote(text))
		return nas.SNSSAI{}
	case hasSD:
		return nas.NewSNSSAI(uint8(sst), parseSD(v, sdText))
	}
	return nas.NewSNSSAI(uint8(sst), nas.NoSD)
}

func readSD(v strict.Value) uint32 {
	if text, ok := v.Text(); ok {
		return parseSD(v, text)
	}
	return nas.NoSD
}

func parseSD(v strict.Value, text string) uint32 {
	const sdDigits = 6
	digits := hexDigits(text)
	sd, err := strconv.ParseUint(digits, 16, 24)
	switch {
	case err != nil || len(digits) > sdDigits:
		v.Errorf("SD %s is not six hex digits", strict.Quote(text))
	case len(digits) < sdDigits:
		v.Warnf("SD %s has fewer than six digits; it is read as hex, %06x", text, sd)
	}
	return uint32(sd)
}

// paddedNumber is a number of which decimal and hex make different things, and
// that is padded as the hex TACs of other NFs' files are.
var paddedNumber = regexp.MustCompile(`^0+[1-9][0-9]+$`)

func readTAC(v strict.Value) nas.TAC {
	text, ok := v.Text()
	switch tac, err := strict.ParseUint(text); {
	case !ok:
	case err != nil || tac > uint64(nas.MaxTAC):
		v.Errorf("%s is not a TAC: want 0 to %d, decimal or hex with 0x", strict.Quote(text), nas.MaxTAC)
	default:
		if paddedNumber.MatchString(text) {
			v.Warnf("TAC %s is read as decimal %d; for hex, write 0x%d", strict.Quote(text), tac, tac)
		}
		return nas.TAC(tac)
	}
	return 0
}

// parseDNN also refuses what a UE could send but a person did not mean.
func parseDNN(text string) (nas.DNN, error) {
	switch {
	case strings.Contains(text, string(nas.WildcardDNN)):
		return "", fmt.Errorf("%s is no DNN: a wildcard has no meaning here", strict.Quote(text))
	case strings.ContainsAny(text, " ,"):
		return "", fmt.Errorf("%s is no DNN: it holds a space or a comma", strict.Quote(text))
	}
	return nas.ParseDNN(text)
}

func parseDNNOrWildcard(text string) (nas.DNN, error) {
	if nas.DNN(text) == nas.WildcardDNN {
		return nas.WildcardDNN, nil
	}
	return parseDNN(text)
}
