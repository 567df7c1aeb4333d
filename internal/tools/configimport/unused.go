package configimport

import (
	"cmp"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

var index = regexp.MustCompile(`\[\d+\]`)

// noteUnused notes the largest parts of a file of which nothing was read.
func (s *source) noteUnused(root value, reasons map[string]string) {
	unused, _ := root.unused(reasons, 0)
	for _, v := range unused {
		path := index.ReplaceAllString(v.path, "")
		for reasons[path] == "" && strings.Contains(path, ".") {
			path = path[:strings.LastIndex(path, ".")]
		}
		v.notef("%s", cmp.Or(reasons[path], "amf-router has no such setting"))
	}
}

// unused also reports whether there is more to say than that all of v is unused.
func (v value) unused(reasons map[string]string, depth int) (parts []value, partly bool) {
	if v.is(yaml.ScalarNode) || depth > strict.MaxDepth {
		if v.used[v.node] {
			return nil, true
		}
		return []value{v}, false
	}
	_, below := v.members(0)
	if v.is(yaml.SequenceNode) {
		below = v.items()
	}
	for _, each := range below {
		more, inPart := each.unused(reasons, depth+1)
		parts, partly = append(parts, more...), partly || inPart || v.is(yaml.MappingNode) && reasons[index.ReplaceAllString(each.path, "")] != ""
	}
	if partly || len(parts) == 0 {
		return parts, partly
	}
	return []value{v}, false
}
