package configimport

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// output is the configuration that is being written.
type output struct{ root *yaml.Node }

func newOutput() output { return output{&yaml.Node{Kind: yaml.MappingNode}} }

// plain returns a number, a truth value or a word. The line is the source's.
func plain(text string, line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: text, Line: line}
}

// str returns text that is quoted where YAML needs it.
func str(text string, line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text, Line: line}
}

func flow(kind yaml.Kind, content ...*yaml.Node) *yaml.Node {
	return &yaml.Node{Kind: kind, Style: yaml.FlowStyle, Content: content, Line: content[len(content)-1].Line}
}

// at returns the value at a path of keys, making what is missing with that kind at the end.
func (o output) at(path string, last *yaml.Node) *yaml.Node {
	node, keys := o.root, strings.Split(path, ".")
	for depth, key := range keys {
		i := 0
		for i < len(node.Content) && node.Content[i].Value != key {
			i += 2
		}
		if i == len(node.Content) {
			below := &yaml.Node{Kind: yaml.MappingNode, Line: last.Line}
			if depth == len(keys)-1 {
				below = last
			}
			node.Content = append(node.Content, str(key, last.Line), below)
		}
		node = node.Content[i+1]
	}
	return node
}

func (o output) set(path string, node *yaml.Node) { *o.at(path, node) = *node }

// copy sets a key to the text of a value, if that is given.
func (o output) copy(path string, v value) {
	if v.given() {
		o.set(path, str(v.text(), v.line))
	}
}

// add appends to a list, unless that has the same text.
func (o output) add(path string, node *yaml.Node) {
	list := o.at(path, flow(yaml.SequenceNode, node))
	if !slices.ContainsFunc(list.Content, func(known *yaml.Node) bool { return known == node || node.Value != "" && known.Value == node.Value }) {
		list.Content = append(list.Content, node)
	}
}

var sections = []string{"plmn", "amf", "ngap", "sbi", "nrf", "metrics", "policy", "log"}

// sorted returns the file with its sections in the order of the manual.
func (o output) sorted() *yaml.Node {
	pairs := slices.SortedStableFunc(slices.Chunk(o.root.Content, 2), func(a, b []*yaml.Node) int {
		return slices.Index(sections, a[0].Value) - slices.Index(sections, b[0].Value)
	})
	return &yaml.Node{Kind: yaml.MappingNode, Content: slices.Concat(pairs...)}
}
