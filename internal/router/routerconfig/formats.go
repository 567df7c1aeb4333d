package routerconfig

import (
	"slices"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/amf-router/amf-router/internal/config"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// formats are the kinds of value in both kinds of file.
var formats = append(slices.Clip(config.Formats),
	strict.NewFormat("allowed S-NSSAI", &jsonschema.Schema{AnyOf: []*jsonschema.Schema{
		config.SNSSAISchema(),
		strict.Object(map[string]*jsonschema.Schema{"snssai": config.SNSSAISchema(), "mapped": config.SNSSAISchema()}, "snssai"),
	}}, readAllowedSlice),
)

// NewDecoder returns a strict decoder that also reads S-NSSAIs, DNNs, TACs,
// PLMNs and access types, as the files of this package spell them.
func NewDecoder(name string) *strict.Decoder {
	return &strict.Decoder{File: name, Formats: formats}
}

func readAllowedSlice(v strict.Value) uectx.AllowedSlice {
	if !v.IsMapping() || v.Has("sst") || v.Has("sd") {
		return uectx.AllowedSlice{SNSSAI: config.ReadSNSSAI(v)}
	}
	var slice mappedSlice
	v.Decode(&slice)
	return uectx.AllowedSlice(slice)
}
