package sbitest

import (
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"go.yaml.in/yaml/v3"
)

// A library reads OpenAPI files as plain YAML, each when it is first needed.
// kin-openapi's loader would follow every reference of a file, and fails on
// faults in files that are of no concern here.
type library struct {
	folder  string
	files   map[string]any
	schemas map[string]*openapi3.Schema // by absolute reference
}

func newLibrary(folder string) *library {
	return &library{folder: folder, files: map[string]any{}, schemas: map[string]*openapi3.Schema{}}
}

// A node is a place in a file. Its value is nil if there is no such place.
type node struct {
	lib   *library
	file  string
	value any
}

// file returns the root of a file; that of an unreadable one is empty.
func (l *library) file(name string) node {
	root, known := l.files[name]
	if !known {
		if text, err := os.ReadFile(filepath.Join(l.folder, name)); err != nil || yaml.Unmarshal(text, &root) != nil {
			root = nil
		}
		l.files[name] = root
	}
	return node{l, name, root}
}

// lookup returns what an absolute reference names.
func (l *library) lookup(reference string) node {
	file, pointer, _ := strings.Cut(reference, "#/")
	return l.file(file).get(strings.Split(pointer, "/")...)
}

// problem returns a response that is a ProblemDetails.
func (l *library) problem() node {
	return l.lookup("TS29571_CommonData.yaml#/components/responses/400")
}

func absolute(file, reference string) string {
	if strings.HasPrefix(reference, "#") {
		return file + reference
	}
	return reference
}

// child returns the node of a value within n, following a reference.
func (n node) child(value any) node {
	if object, ok := value.(map[string]any); ok {
		if reference, ok := object["$ref"].(string); ok {
			return n.lib.lookup(absolute(n.file, reference))
		}
	}
	return node{n.lib, n.file, value}
}

func (n node) get(path ...string) node {
	for _, key := range path {
		object, _ := n.value.(map[string]any)
		n = n.child(object[key])
	}
	return n
}

func (n node) members() iter.Seq2[string, node] {
	return func(yield func(string, node) bool) {
		object, _ := n.value.(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(object)) {
			if !yield(key, n.child(object[key])) {
				return
			}
		}
	}
}

func (n node) items() (items []node) {
	list, _ := n.value.([]any)
	for _, item := range list {
		items = append(items, n.child(item))
	}
	return items
}
