package routerconfig

import (
	"encoding/json"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// Schema returns the JSON Schema of the configuration, for editors.
func Schema() ([]byte, error) {
	return marshalSchema("amf-router configuration", strict.Schema[configFile](formats, true))
}

// UESchema returns the JSON Schema of a UE file.
func UESchema() ([]byte, error) {
	return marshalSchema("amf-router UE", strict.Schema[ueFile](formats, false))
}

func marshalSchema(title string, schema *jsonschema.Schema) ([]byte, error) {
	schema.Title = title
	text, err := json.MarshalIndent(schema, "", "  ")
	return append(text, '\n'), err
}
