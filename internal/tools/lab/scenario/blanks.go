package scenario

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// checkNoBlanks refuses an expectation that has a key and no value. Elsewhere that
// is a key left out, but here it would pass for a check that is never made, and
// YAML reads "cause: #91" so.
func checkNoBlanks(path string, root *yaml.Node) error {
	var problems strict.Problems
	var walk func(node *yaml.Node, expected bool)
	walk = func(node *yaml.Node, expected bool) {
		if node.Kind != yaml.MappingNode {
			for _, member := range node.Content {
				walk(member, expected)
			}
			return
		}
		isStep := indexOfKey(node, "uplink") >= 0
		for pair := range slices.Chunk(node.Content, 2) {
			key, value := pair[0], pair[1]
			expected := expected || isStep && (key.Value == "expect" || key.Value == "sessions")
			if expected && value.ShortTag() == "!!null" {
				problems = append(problems, strict.Problem{File: path, Line: key.Line, Message: fmt.Sprintf(
					"%s has no value, so nothing would be compared: give one, without a # before it, or none or [] for what must be absent", strict.Quote(key.Value))})
			}
			walk(value, expected)
		}
	}
	if walk(root, false); problems != nil {
		return problems
	}
	return nil
}
