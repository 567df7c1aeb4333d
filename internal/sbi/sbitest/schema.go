package sbitest

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/google/uuid"
)

func init() {
	openapi3.DefineStringFormatValidator("uuid", openapi3.NewCallbackValidator(uuid.Validate))
}

// A direction decides whether read-only or write-only fields may be there.
type direction func() openapi3.SchemaValidationOption

var asRequest, asResponse direction = openapi3.VisitAsRequest, openapi3.VisitAsResponse

// laterValues are values that editions after our files have added to enumerations.
var laterValues = map[string]any{
	"TS29518_Namf_Communication.yaml#/components/schemas/N1MessageClass": "UPP-CM",
}

// validate checks decoded JSON against the schema at n.
func (n node) validate(value any, as direction) error {
	schema := new(openapi3.Schema)
	n.compile(schema)
	brief := openapi3.SetSchemaErrorMessageCustomizer(func(e *openapi3.SchemaError) string {
		return fmt.Sprintf("%v: %s: %.80v", e.JSONPointer(), e.Reason, e.Value)
	})
	if err := schema.VisitJSON(value, as(), brief); err != nil {
		return err
	}
	return checkKnown(schema, value, "")
}

// compile makes the tightened schema at n. One that cannot be read admits nothing.
func (n node) compile(schema *openapi3.Schema) {
	text, err := json.Marshal(n.value)
	if n.value == nil || err != nil || json.Unmarshal(text, schema) != nil {
		*schema = openapi3.Schema{Not: openapi3.NewSchemaRef("", &openapi3.Schema{})}
		return
	}
	n.link(schema)
}

// link resolves the references below schema, and closes its open enumerations.
func (n node) link(schema *openapi3.Schema) {
	if len(schema.AnyOf) == 2 && schema.AnyOf[0].Ref+schema.AnyOf[1].Ref == "" &&
		len(schema.AnyOf[0].Value.Enum) > 0 && len(schema.AnyOf[1].Value.Enum) == 0 {
		schema.AnyOf = schema.AnyOf[:1]
	}
	below := slices.Concat(schema.AllOf, schema.AnyOf, schema.OneOf, slices.Collect(maps.Values(schema.Properties)))
	for _, child := range append(below, schema.Items, schema.Not, schema.AdditionalProperties.Schema) {
		switch {
		case child == nil:
		case child.Ref != "":
			child.Value = n.lib.schema(absolute(n.file, child.Ref))
		case child.Value != nil:
			n.link(child.Value)
		}
	}
}

func (l *library) schema(reference string) *openapi3.Schema {
	schema, known := l.schemas[reference]
	if known {
		return schema
	}
	schema = new(openapi3.Schema)
	l.schemas[reference] = schema // before compiling: schemas refer to themselves
	l.lookup(reference).compile(schema)
	if value, ok := laterValues[reference]; ok {
		schema.AnyOf[0].Value.Enum = append(schema.AnyOf[0].Value.Enum, value)
	}
	return schema
}

// checkKnown refuses a member that neither the schema nor any that it is
// composed of describes. An object without any description is free.
func checkKnown(schema *openapi3.Schema, value any, at string) error {
	var known shape
	known.add(schema)
	switch value := value.(type) {
	case []any:
		for i, item := range value {
			if err := checkKnown(known.items, item, fmt.Sprint(at, "/", i)); err != nil {
				return err
			}
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			member, described := known.member(name)
			if !described {
				return fmt.Errorf("%s/%s: no such field", at, name)
			}
			if err := checkKnown(member, value[name], at+"/"+name); err != nil {
				return err
			}
		}
	}
	return nil
}

// A shape is the union of what a schema and those it is composed of describe.
type shape struct {
	properties    []openapi3.Schemas
	items, values *openapi3.Schema
}

func (s *shape) add(schema *openapi3.Schema) {
	if schema == nil {
		return
	}
	if len(schema.Properties) > 0 {
		s.properties = append(s.properties, schema.Properties)
	}
	if schema.Items != nil {
		s.items = schema.Items.Value
	}
	if values := schema.AdditionalProperties.Schema; values != nil {
		s.values = values.Value
	}
	for _, part := range slices.Concat(schema.AllOf, schema.AnyOf, schema.OneOf) {
		s.add(part.Value)
	}
}

func (s *shape) member(name string) (schema *openapi3.Schema, described bool) {
	for _, properties := range s.properties {
		if property, ok := properties[name]; ok {
			return property.Value, true
		}
	}
	return s.values, s.values != nil || len(s.properties) == 0
}
