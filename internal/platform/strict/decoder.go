package strict

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

const (
	// MaxNodes bounds the nodes that a file may expand to through its aliases.
	MaxNodes = 500_000
	// MaxDepth bounds the nesting of values and of merge keys.
	MaxDepth = 32
	// MaxProblems bounds the errors, and the warnings, that are kept of one file.
	MaxProblems = 100
)

// Decoder decodes one file, and collects what is wrong with it. Rules that
// span several keys add their findings afterwards, by path.
type Decoder struct {
	// File is the name that problems cite.
	File string
	// Formats read the types that are more than a string, number, boolean or duration.
	Formats []Format
	// Environment, if set, replaces ${NAME} and ${NAME:-default} in values.
	Environment func(name string) (value string, set bool)

	root             reflect.Type
	lines            map[string]int    // of the keys that were given, by path
	origins          map[string]string // of the values that are not from the file, by path
	misspelt         []string          // the paths that unknown keys probably meant
	nodes            int
	aliased          bool // an alias has been followed
	errors, warnings Problems
}

// Decode fills the struct that into points at. A nil node gives its defaults.
func (d *Decoder) Decode(node *yaml.Node, into any) {
	target := reflect.ValueOf(into).Elem()
	d.root, d.lines, d.origins = target.Type(), map[string]int{}, map[string]string{}
	root := Value{decoder: d, node: cmp.Or(node, &yaml.Node{})}
	d.lines[""] = root.node.Line
	if root, given := root.resolve(); given {
		root.decode(target)
	} else {
		root.decodeStruct(target)
	}
}

// Override replaces the value at a path with text from another origin, such as
// an environment variable, which problems with it then cite.
func (d *Decoder) Override(into any, path, text, origin string) {
	target, tag := reflect.ValueOf(into).Elem(), reflect.StructTag("")
	for key := range strings.SplitSeq(path, ".") {
		fields := fieldsOf(target.Type())
		f := fields[slices.IndexFunc(fields, func(f field) bool { return f.key == key })]
		target, tag = target.FieldByIndex(f.Index), f.Tag
	}
	d.origins[path] = origin
	Value{decoder: d, node: scalar(text), path: path, tag: tag}.decode(target)
}

// Errorf records an error in the value at a path. It stays silent if that
// value, or one in or around it, has an error already: that is the cause.
func (d *Decoder) Errorf(path, format string, args ...any) {
	if !d.Failed(path) {
		d.record(&d.errors, d.line(path), path, fmt.Sprintf(format, args...))
	}
}

// Warnf records a warning about the value at a path.
func (d *Decoder) Warnf(path, format string, args ...any) {
	d.record(&d.warnings, d.line(path), path, fmt.Sprintf(format, args...))
}

// Err returns all errors as [Problems], or nil.
func (d *Decoder) Err() error {
	if len(d.errors) == 0 {
		return nil
	}
	return byLine(d.errors)
}

// Warnings returns a line for each warning.
func (d *Decoder) Warnings() []string { return byLine(d.warnings).Strings() }

func byLine(problems Problems) Problems {
	return slices.SortedStableFunc(slices.Values(problems), func(a, b Problem) int { return a.Line - b.Line })
}

func (d *Decoder) record(list *Problems, line int, path, message string) {
	problem := Problem{File: d.File, Line: line, Key: path, Message: message}
	if origin, overridden := d.origins[path]; overridden {
		problem.File, problem.Line = origin, 0
	}
	if len(*list) < MaxProblems {
		*list = append(*list, problem)
	}
}

// Failed reports whether the value at a path, or one in or around it, has an error.
func (d *Decoder) Failed(path string) bool {
	related := func(other string) bool { return within(other, path) || within(path, other) }
	return slices.ContainsFunc(d.misspelt, related) || slices.ContainsFunc(d.errors, func(p Problem) bool { return related(p.Key) })
}

// line returns the line of a path, or of the nearest value around it that was given.
func (d *Decoder) line(path string) int {
	for path != "" && d.lines[path] == 0 {
		path = path[:max(strings.LastIndexAny(path, ".["), 0)]
	}
	return d.lines[path]
}

// within reports whether path is outer, or leads through it.
func within(path, outer string) bool {
	rest, found := strings.CutPrefix(path, outer)
	return found && (rest == "" || outer == "" || rest[0] == '.' || rest[0] == '[')
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

// Index returns the path of a list's member.
func Index(path string, i int) string { return fmt.Sprintf("%s[%d]", path, i) }

func scalar(text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
}
