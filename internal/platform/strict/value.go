package strict

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Value is one value of a file, as a [Format] sees it.
type Value struct {
	decoder *Decoder
	node    *yaml.Node
	path    string
	tag     reflect.StructTag
	depth   int
}

// Errorf records an error in the value.
func (v Value) Errorf(format string, args ...any) {
	v.decoder.record(&v.decoder.errors, v.line(), v.path, fmt.Sprintf(format, args...))
}

// Warnf records a warning about the value.
func (v Value) Warnf(format string, args ...any) {
	v.decoder.record(&v.decoder.warnings, v.line(), v.path, fmt.Sprintf(format, args...))
}

func (v Value) line() int {
	if v.node.Line > 0 {
		return v.node.Line
	}
	return v.decoder.line(v.path)
}

// IsMapping reports whether the value has keys.
func (v Value) IsMapping() bool { return v.node.Kind == yaml.MappingNode }

// Has reports whether the value is a mapping with that key.
func (v Value) Has(key string) bool {
	return v.IsMapping() && slices.ContainsFunc(v.entries(), func(e entry) bool { return e.key.Value == key })
}

// Text returns the text of a single value. Anything else is an error.
func (v Value) Text() (text string, ok bool) {
	return v.node.Value, v.expect(yaml.ScalarNode)
}

// Decode reads the value as the type that into points at.
func (v Value) Decode(into any) {
	v.tag = ""
	v.decode(reflect.ValueOf(into).Elem())
}

var kindNames = map[yaml.Kind]string{
	yaml.ScalarNode:   "a single value",
	yaml.SequenceNode: "a list ([a, b])",
	yaml.MappingNode:  "a mapping ({key: value})",
}

func (v Value) expect(kind yaml.Kind) bool {
	if v.node.Kind != kind {
		v.Errorf("want %s, not %s", kindNames[kind], kindNames[v.node.Kind])
	}
	return v.node.Kind == kind
}

func (v Value) child(node *yaml.Node, path string, tag reflect.StructTag) Value {
	return Value{decoder: v.decoder, node: node, path: path, tag: tag, depth: v.depth + 1}
}

// spend counts nodes against the limits, and reports whether they still hold.
func (v Value) spend(nodes int) bool {
	d := v.decoder
	if d.nodes > MaxNodes {
		return false
	}
	var message string
	switch d.nodes += nodes; {
	case v.depth > MaxDepth && d.aliased:
		message = fmt.Sprintf("the file nests more than %d levels deep; does an alias contain itself?", MaxDepth)
	case v.depth > MaxDepth:
		message = fmt.Sprintf("the file nests more than %d levels deep", MaxDepth)
	case d.nodes > MaxNodes && d.aliased:
		message = fmt.Sprintf("with its aliases, the file expands to more than %d values, which is the limit", MaxNodes)
	case d.nodes > MaxNodes:
		message = fmt.Sprintf("the file has more than %d values, which is the limit", MaxNodes)
	default:
		return true
	}
	d.nodes, d.errors = MaxNodes+1, Problems{{File: d.File, Line: v.line(), Message: message}}
	return false
}

// bytesPerNode is the length of text that counts as one more node, so that
// aliases cannot multiply a long value either.
const bytesPerNode = 64

// resolve follows aliases and variables, and reports whether a value is left.
func (v Value) resolve() (_ Value, given bool) {
	for v.node.Kind == yaml.AliasNode || v.node.Kind == yaml.DocumentNode && len(v.node.Content) > 0 {
		if v.node.Kind == yaml.AliasNode {
			v.node, v.decoder.aliased = v.node.Alias, true
		} else {
			v.node = v.node.Content[0]
		}
	}
	if !v.spend(1+len(v.node.Value)/bytesPerNode) || isNull(v.node) {
		return v, false
	}
	if v.node.Kind != yaml.ScalarNode {
		return v, true
	}
	if v.node.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(v.node.Tag, "!!") {
		v.Errorf("YAML reads a leading ! as a tag; write the value in quotes")
		return v, false
	}
	if v.decoder.Environment != nil && strings.Contains(v.node.Value, "${") {
		expanded := *v.node
		expanded.Value = variable.ReplaceAllStringFunc(v.node.Value, v.expand)
		if v.node = &expanded; v.decoder.Failed(v.path) {
			return v, false
		}
	}
	return v, v.node.Value != ""
}

// variable matches $${, which stands for ${, and whatever else starts with ${.
var variable = regexp.MustCompile(`\$\$\{|\$\{(?:([A-Za-z_]\w*)(:-[^}]*)?\})?`)

func (v Value) expand(reference string) string {
	if reference == "$${" {
		return "${"
	}
	parts := variable.FindStringSubmatch(reference)
	name := parts[1]
	if name == "" {
		v.Errorf("want ${NAME} or ${NAME:-default}; write $${ for the two characters themselves")
		return ""
	}
	value, set := v.decoder.Environment(name)
	if fallback, has := strings.CutPrefix(parts[2], ":-"); has && value == "" {
		return fallback
	}
	if !set {
		v.Errorf("the environment variable %s is not set", shorten(name))
	}
	return value
}

var nodeType = reflect.TypeFor[yaml.Node]()

// decode reads a resolved value into target.
func (v Value) decode(target reflect.Value) {
	if format := formatFor(v.decoder.Formats, target.Type(), v.tag); format != nil {
		format.decode(v, target)
		return
	}
	switch {
	case target.Type() == nodeType:
		target.Set(reflect.ValueOf(*v.node))
	case target.Kind() == reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		v.decode(target.Elem())
	case target.Kind() == reflect.Struct:
		if v.expect(yaml.MappingNode) {
			v.decodeStruct(target)
		}
	case target.Kind() == reflect.Slice:
		if v.expect(yaml.SequenceNode) {
			v.decodeList(target)
		}
	default:
		v.decodeScalar(target)
	}
}

func (v Value) decodeList(target reflect.Value) {
	if !v.spend(len(v.node.Content)) {
		return
	}
	target.Set(reflect.MakeSlice(target.Type(), len(v.node.Content), len(v.node.Content)))
	for i, node := range v.node.Content {
		path := Index(v.path, i)
		v.decoder.lines[path] = node.Line
		if member, given := v.child(node, path, v.tag).resolve(); given {
			member.decode(target.Index(i))
		} else {
			v.decoder.Errorf(path, "a member of a list cannot be empty")
		}
	}
}
