package configimport

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// maxVisits bounds the work on one file, whose aliases may multiply it.
const maxVisits = strict.MaxNodes

// source is a file of another core, and what has been made of it so far.
type source struct {
	name          string
	used          map[*yaml.Node]bool // single values that were read
	visits        int
	errors, notes strict.Problems
}

// A value is a place in the source. One that is absent has no node, and the line of what is around it.
type value struct {
	*source
	node *yaml.Node
	path string
	line int
}

func (s *source) root(node *yaml.Node) value { return value{source: s}.child(node, "", node.Line) }

func (v value) child(node *yaml.Node, path string, line int) value {
	if v.visits++; v.visits == maxVisits {
		v.errors = strict.Problems{{File: v.name, Message: fmt.Sprintf("the file has too many values, or its aliases multiply them; %d are looked at", maxVisits)}}
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.ShortTag() == "!!null" || v.visits >= maxVisits {
		node = nil
	}
	return value{v.source, node, path, line}
}

func (v value) given() bool { return v.node != nil }

func (v value) is(kind yaml.Kind) bool { return v.given() && v.node.Kind == kind }

// members returns the values of a mapping's keys, then those that it merges.
func (v value) members(depth int) (keys []string, values []value) {
	if !v.is(yaml.MappingNode) || depth > strict.MaxDepth {
		return nil, nil
	}
	var merged []value
	for pair := range slices.Chunk(v.node.Content, 2) {
		if pair[0].Tag == "!!merge" {
			merged = append(merged, v.child(pair[1], v.path, pair[0].Line).items()...)
		} else {
			keys, values = append(keys, pair[0].Value), append(values, v.child(pair[1], v.pathTo(pair[0].Value), pair[0].Line))
		}
	}
	for _, other := range merged {
		other.path = v.path
		moreKeys, more := other.members(depth + 1)
		for i, key := range moreKeys {
			if !slices.Contains(keys, key) {
				keys, values = append(keys, key), append(values, more[i])
			}
		}
	}
	return keys, values
}

func (v value) pathTo(key string) string {
	return strings.TrimPrefix(v.path+"."+strings.Trim(strict.Quote(key), `"`), ".")
}

// all returns the values of a key, by any of its names. Open5GS lets a key be repeated.
func (v value) all(names ...string) (found []value) {
	keys, values := v.members(0)
	for i, key := range keys {
		if slices.Contains(names, key) && values[i].given() {
			found = append(found, values[i])
		}
	}
	return found
}

// get returns the last value of a key.
func (v value) get(names ...string) value {
	if found := v.all(names...); len(found) > 0 {
		return found[len(found)-1]
	}
	return value{v.source, nil, v.pathTo(names[0]), v.line}
}

func (v value) has(key string) bool { return v.get(key).given() }

// items returns the members of a list. Any other value is a list of one.
func (v value) items() (items []value) {
	if !v.is(yaml.SequenceNode) {
		return slices.DeleteFunc([]value{v}, func(v value) bool { return !v.given() })
	}
	for i, node := range v.node.Content {
		if item := v.child(node, strict.Index(v.path, i), node.Line); item.given() {
			items = append(items, item)
		}
	}
	return items
}

// list returns the members of all lists under a key.
func (v value) list(names ...string) (items []value) {
	for _, each := range v.all(names...) {
		items = append(items, each.items()...)
	}
	return items
}

// requiredList is list for a key without which there is no AMF.
func (v value) requiredList(name string) []value {
	items := v.list(name)
	if len(items) == 0 {
		v.get(name).errorf("the key is required")
	}
	return items
}

// first returns the first of some values that are under v, if there is one.
func (v value) first(values []value) value {
	if len(values) == 0 {
		return value{v.source, nil, v.path, v.line}
	}
	return values[0]
}

// text returns a single value, which then counts as carried over.
func (v value) text() string {
	if !v.given() {
		return ""
	}
	if !v.is(yaml.ScalarNode) {
		v.errorf("want a single value")
	}
	v.used[v.node] = true
	return v.node.Value
}

func (v value) requiredText() string {
	if !v.given() {
		v.errorf("the key is required")
	}
	return v.text()
}

// number reads a decimal number. Leading zeros mean nothing.
func (v value) number(otherwise, most uint64) uint64 {
	if !v.given() {
		return otherwise
	}
	n, err := strconv.ParseUint(v.text(), 10, 64)
	if err != nil || n > most {
		v.errorf("%s is not a decimal number from 0 to %d", strict.Quote(v.text()), most)
	}
	return n
}

func (v value) isTrue() bool {
	if !v.given() {
		return false
	}
	yes, err := strict.ParseBool(v.text())
	if err != nil {
		v.errorf("%v", err)
	}
	return yes
}

// carriedIf counts a value as carried over if it is what this AMF does anyway.
func (v value) carriedIf(text string) {
	if v.is(yaml.ScalarNode) && strings.EqualFold(v.node.Value, text) {
		v.used[v.node] = true
	}
}

func (v value) record(list *strict.Problems, message string) {
	if problem := (strict.Problem{File: v.name, Line: v.line, Key: v.path, Message: message}); !slices.Contains(*list, problem) {
		*list = append(*list, problem)
	}
}

func (v value) errorf(format string, args ...any) {
	if len(v.errors) < strict.MaxProblems && v.visits < maxVisits {
		v.record(&v.errors, fmt.Sprintf(format, args...))
	}
}

// maxNotes bounds the list of what is not carried over.
const maxNotes = 1000

// notef says how the result differs from the value.
func (v value) notef(format string, args ...any) {
	if len(v.notes) >= maxNotes {
		v.errorf("more than %d values cannot be carried over; is this an AMF's file?", maxNotes)
		return
	}
	v.record(&v.notes, fmt.Sprintf(format, args...))
}
