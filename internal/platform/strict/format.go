package strict

import (
	"reflect"

	"github.com/google/jsonschema-go/jsonschema"
)

// Format reads values of one Go type.
type Format struct {
	name   string
	schema *jsonschema.Schema
	goType reflect.Type
	byName bool
	decode func(Value, reflect.Value)
}

// NewFormat returns the format of every T. Its name is the one that the manual
// uses, and read reports its own errors through the [Value].
func NewFormat[T any](name string, schema *jsonschema.Schema, read func(Value) T) Format {
	return Format{
		name:   name,
		schema: schema,
		goType: reflect.TypeFor[T](),
		decode: func(v Value, target reflect.Value) { target.Set(reflect.ValueOf(read(v))) },
	}
}

// NewTextFormat is [NewFormat] for a single value. The text of an error of
// parse is all that a message repeats of the value.
func NewTextFormat[T any](name string, schema *jsonschema.Schema, parse func(string) (T, error)) Format {
	return NewFormat(name, schema, func(v Value) (value T) {
		if text, ok := v.Text(); ok {
			var err error
			if value, err = parse(text); err != nil {
				v.Errorf("%v", err)
			}
		}
		return value
	})
}

// ByName returns a format that applies only to fields that name it in their format tag.
func (f Format) ByName() Format {
	f.byName = true
	return f
}

func formatFor(formats []Format, t reflect.Type, tag reflect.StructTag) *Format {
	name := tag.Get("format")
	for i := range formats {
		if f := &formats[i]; f.goType == t && (f.name == name || name == "" && !f.byName) {
			return f
		}
	}
	return nil
}
