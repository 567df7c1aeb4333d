package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/testenv"
)

// namedTest is how the manual names a test: its folder, without "internal/", and its function.
var namedTest = regexp.MustCompile("`([a-z0-9/]+)\\.((?:Test|Fuzz)\\w+)`")

func TestManualNamesTestsThatExist(t *testing.T) {
	root := filepath.Dir(testenv.InProject(t, "go.mod"))
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	for _, page := range []string{"faults.md", "limits.md"} {
		named := namedTest.FindAllStringSubmatch(read(filepath.Join(root, "docs", page)), -1)
		if len(named) == 0 {
			t.Errorf("%s names no test", page)
		}
		for _, name := range named {
			public, _ := filepath.Glob(filepath.Join(root, name[1], "*_test.go")) // the patterns are well formed
			internal, _ := filepath.Glob(filepath.Join(root, "internal", name[1], "*_test.go"))
			if !slices.ContainsFunc(append(public, internal...), func(file string) bool { return strings.Contains(read(file), "\nfunc "+name[2]+"(") }) {
				t.Errorf("%s names %s, which does not exist", page, name[0])
			}
		}
	}
}
