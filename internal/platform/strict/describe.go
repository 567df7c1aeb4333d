package strict

import (
	"cmp"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"
)

// Key describes one key of a file, for a manual.
type Key struct {
	Path     string // such as smfs[].url
	Type     string // empty for a mapping, whose keys follow
	Default  string
	Required bool
	Doc      string
}

// Keys lists every key that decodes into a T, in the order of its fields.
func Keys[T any](formats []Format) []Key { return keysOf(formats, reflect.TypeFor[T](), "", 0) }

// maxDescribedDepth ends the listing of a type that contains itself.
const maxDescribedDepth = 6

func keysOf(formats []Format, t reflect.Type, path string, depth int) (keys []Key) {
	switch {
	case depth > maxDescribedDepth || formatFor(formats, t, "") != nil:
	case t.Kind() == reflect.Pointer:
		return keysOf(formats, t.Elem(), path, depth)
	case t.Kind() == reflect.Slice:
		return keysOf(formats, t.Elem(), path+"[]", depth)
	case isSection(formats, t):
		for _, f := range fieldsOf(t) {
			key := Key{join(path, f.key), typeName(formats, f.Type, f.Tag), f.Tag.Get("default"), f.required(), f.Tag.Get("doc")}
			keys = append(append(keys, key), keysOf(formats, f.Type, key.Path, depth+1)...)
		}
	}
	return keys
}

func typeName(formats []Format, t reflect.Type, tag reflect.StructTag) string {
	if format := formatFor(formats, t, tag); format != nil {
		return format.name
	}
	switch {
	case t.Kind() == reflect.Pointer:
		return typeName(formats, t.Elem(), tag)
	case t.Kind() == reflect.Slice:
		return strings.TrimSuffix("list of "+typeName(formats, t.Elem(), tag), " of ")
	case t.Kind() == reflect.Struct:
		return ""
	case t == durationType:
		return "duration"
	case len(enum(tag)) > 0:
		return strings.Join(enum(tag), ", ")
	case tag.Get("max") != "":
		return cmp.Or(tag.Get("min"), "0") + " to " + tag.Get("max")
	}
	return scalarSchema(t, tag).Type
}

// Schema returns the JSON Schema of the files that decode into a T. It shows
// the usual spellings; rules that span keys are beyond it. With variables, any
// single value may be a ${NAME}.
func Schema[T any](formats []Format, variables bool) *jsonschema.Schema {
	b := schemaBuilder{formats, variables, map[string]*jsonschema.Schema{}}
	if variables {
		b.definitions["variable"] = &jsonschema.Schema{Type: "string", Pattern: `\$\{[A-Za-z_]`}
	}
	schema := b.schema(reflect.TypeFor[T](), "")
	schema.Schema, schema.Defs = "https://json-schema.org/draft/2020-12/schema", b.definitions
	return schema
}

type schemaBuilder struct {
	formats     []Format
	variables   bool
	definitions map[string]*jsonschema.Schema
}

func (b schemaBuilder) schema(t reflect.Type, tag reflect.StructTag) *jsonschema.Schema {
	if format := formatFor(b.formats, t, tag); format != nil {
		name := strings.ReplaceAll(format.name, " ", "-")
		b.definitions[name] = b.orVariable(format.schema.CloneSchemas())
		return &jsonschema.Schema{Ref: "#/$defs/" + name}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return b.schema(t.Elem(), tag)
	case reflect.Slice:
		return &jsonschema.Schema{Type: "array", Items: b.schema(t.Elem(), tag)}
	case reflect.Struct:
		return b.section(t)
	}
	return b.orVariable(scalarSchema(t, tag))
}

// orVariable lets each single value that a schema describes be a variable.
func (b schemaBuilder) orVariable(schema *jsonschema.Schema) *jsonschema.Schema {
	for key, property := range schema.Properties {
		schema.Properties[key] = b.orVariable(property)
	}
	for i, choice := range schema.AnyOf {
		schema.AnyOf[i] = b.orVariable(choice)
	}
	anyText := schema.Type == "string" && schema.Pattern == "" && schema.Enum == nil
	if anyText || schema.Properties != nil || schema.AnyOf != nil || !b.variables {
		return schema
	}
	return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{schema, {Ref: "#/$defs/variable"}}}
}

func (b schemaBuilder) section(t reflect.Type) *jsonschema.Schema {
	section := Object(map[string]*jsonschema.Schema{})
	for _, f := range fieldsOf(t) {
		property := b.schema(f.Type, f.Tag)
		property.Description, property.Default = f.Tag.Get("doc"), defaultJSON(f)
		section.Properties[f.key] = property
		section.PropertyOrder = append(section.PropertyOrder, f.key)
		if f.required() {
			section.Required = append(section.Required, f.key)
		}
	}
	return section
}

// Object returns the schema of a mapping with those keys and no others.
func Object(keys map[string]*jsonschema.Schema, required ...string) *jsonschema.Schema {
	nothing := &jsonschema.Schema{Not: &jsonschema.Schema{}}
	return &jsonschema.Schema{Type: "object", Properties: keys, Required: required, AdditionalProperties: nothing}
}

func defaultJSON(f field) json.RawMessage {
	switch text := f.Tag.Get("default"); {
	case text == "":
		return nil
	case scalarSchema(f.Type, f.Tag).Type == "string":
		return json.RawMessage(strconv.Quote(text))
	default:
		return json.RawMessage(text)
	}
}

func scalarSchema(t reflect.Type, tag reflect.StructTag) *jsonschema.Schema {
	bound := func(name, fallback string) *float64 {
		if number, err := parseFloat(cmp.Or(tag.Get(name), fallback)); err == nil {
			return &number
		}
		return nil
	}
	switch zero := reflect.Zero(t); {
	case t == durationType:
		return &jsonschema.Schema{Type: "string", Pattern: `^([0-9.]+(ns|us|ms|s|m|h))+$`}
	case zero.CanInt(), zero.CanUint():
		return &jsonschema.Schema{Type: "integer", Minimum: bound("min", "0"), Maximum: bound("max", "")}
	case zero.CanFloat():
		return &jsonschema.Schema{Type: "number", Minimum: bound("min", ""), Maximum: bound("max", "")}
	case t.Kind() == reflect.Bool:
		return &jsonschema.Schema{Type: "boolean"}
	}
	schema := &jsonschema.Schema{Type: "string"}
	for _, word := range enum(tag) {
		schema.Enum = append(schema.Enum, word)
	}
	return schema
}
