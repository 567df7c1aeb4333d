package strict

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"
)

// field is a struct field that a key fills.
type field struct {
	reflect.StructField
	key string
}

func (f field) required() bool { return f.Tag.Get("required") == "true" }

var fieldCache sync.Map // reflect.Type to []field

func fieldsOf(t reflect.Type) (fields []field) {
	if cached, found := fieldCache.Load(t); found {
		return cached.([]field)
	}
	for f := range t.Fields() {
		switch key, option, _ := strings.Cut(f.Tag.Get("yaml"), ","); {
		case option == "inline":
			for _, inner := range fieldsOf(f.Type) {
				inner.Index = slices.Concat(f.Index, inner.Index)
				fields = append(fields, inner)
			}
		case key != "" && key != "-":
			fields = append(fields, field{f, key})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

// entry is a key of a mapping, with its value.
type entry struct {
	key, value *yaml.Node
	merged     bool // it came through <<, and so gives way to an earlier one
}

// entries returns a mapping's own entries, then those that it merges.
func (v Value) entries() []entry {
	if !v.spend(len(v.node.Content)) {
		return nil
	}
	var own, merged []entry
	for pair := range slices.Chunk(v.node.Content, 2) {
		if pair[0].Tag == "!!merge" {
			merged = append(merged, v.child(pair[1], v.path, "").merge()...)
		} else {
			own = append(own, entry{key: pair[0], value: pair[1]})
		}
	}
	return append(own, merged...)
}

// merge returns the entries of the mapping, or the list of them, after a <<.
func (v Value) merge() (entries []entry) {
	switch v, given := v.resolve(); {
	case !given:
	case v.node.Kind == yaml.SequenceNode:
		for _, node := range v.node.Content {
			entries = append(entries, v.child(node, v.path, "").merge()...)
		}
	case v.expect(yaml.MappingNode):
		entries = v.entries()
	}
	for i := range entries {
		entries[i].merged = true
	}
	return entries
}

func (v Value) decodeStruct(target reflect.Value) {
	fields := fieldsOf(target.Type())
	seenAt, settled := map[string]int{}, map[string]bool{}
	for _, e := range v.entries() {
		key := e.key.Value
		i := slices.IndexFunc(fields, func(f field) bool { return f.key == key })
		if i < 0 {
			settled[v.unknownKey(e, fields)] = true
			continue
		}
		path := join(v.path, key)
		if first, seen := seenAt[key]; seen {
			if !e.merged {
				v.child(e.key, path, "").Errorf("the key is given twice; first on line %d", first)
			}
			continue
		}
		seenAt[key], v.decoder.lines[path] = e.key.Line, e.key.Line
		if value, given := v.child(e.value, path, fields[i].Tag).resolve(); given {
			settled[key] = true
			value.decode(target.FieldByIndex(fields[i].Index))
		}
	}
	for _, f := range fields {
		if !settled[f.key] {
			v.leftOut(f, target.FieldByIndex(f.Index))
		}
	}
}

func (v Value) leftOut(f field, target reflect.Value) {
	d, path := v.decoder, join(v.path, f.key)
	switch fallback := f.Tag.Get("default"); {
	case f.required():
		d.Errorf(path, "the key is required")
	case fallback != "":
		v.child(scalar(fallback), path, f.Tag).decode(target)
	case isSection(d.Formats, f.Type):
		v.child(&yaml.Node{}, path, "").decodeStruct(target)
	}
}

// isSection reports whether a type is a struct whose fields are keys.
func isSection(formats []Format, t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != nodeType && formatFor(formats, t, "") == nil
}

// unknownKey records a key that no field has, and returns the one that was
// probably meant, so that it is not reported as missing too.
func (v Value) unknownKey(e entry, fields []field) (meant string) {
	d := v.decoder
	if len(d.errors) >= MaxProblems {
		return ""
	}
	var keys []string
	for _, f := range fields {
		keys = append(keys, f.key)
	}
	// What follows a colon or an equals sign is a value, and may be a secret.
	name, glued := e.key.Value, false
	if end := strings.IndexAny(name, ":="); end > 0 {
		name, glued = name[:end], true
	}
	nearest, alike := Nearest(name, keys)
	if !alike && v.node.Style == yaml.FlowStyle && isNull(e.value) && e.value.Value == "" {
		// So may what follows a comma.
		v.child(e.key, v.path, "").Errorf("text without a key; write a value that holds a comma in quotes")
		return ""
	}
	advice := fmt.Sprintf("did you mean %q?", nearest)
	switch homes := d.homesOf(name); {
	case glued && name == nearest:
		advice = "put a colon and a space between it and its value"
	case alike:
	case len(homes) > 0:
		advice = "it belongs " + strings.Join(homes, " or ")
	default:
		advice = fmt.Sprintf("the nearest is %q, of: %s", nearest, strings.Join(keys, ", "))
	}
	path := join(v.path, strings.Trim(Quote(name), `"`))
	if alike {
		meant = nearest
		d.misspelt = append(d.misspelt, join(v.path, meant))
	}
	v.child(e.key, path, "").Errorf("unknown key %s; %s", Quote(name), advice)
	return meant
}

// homesOf says where else in the file a key would be known.
func (d *Decoder) homesOf(name string) (homes []string) {
	const few = 3
	for _, key := range keysOf(d.Formats, d.root, "", 0) {
		if key.Path == name {
			homes = append(homes, "at the top level")
		} else if section, found := strings.CutSuffix(key.Path, "."+name); found {
			homes = append(homes, "under "+section)
		}
	}
	if len(homes) > few {
		return nil
	}
	return homes
}
