// Package golden keeps generated files, and generated parts of the docs, current.
// A test fails when one is out of date, and with -update rewrites it.
package golden

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite the generated files")

// Read returns the text of a file.
func Read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// File expects a file to hold want.
func File(t testing.TB, path, want string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(Read(t, path), want); diff != "" {
		t.Errorf("%s is out of date; run this package's tests with -update\n%s", path, diff)
	}
}

// Section expects want between two comments of a Markdown file: the one that
// starts with name and a colon, and the next that starts with "end".
func Section(t testing.TB, path, name, want string) {
	t.Helper()
	text := Read(t, path)
	_, rest, _ := strings.Cut(text, "<!-- "+name+":")
	_, rest, _ = strings.Cut(rest, "-->\n")
	end := strings.Index(rest, "<!-- end")
	if end < 0 {
		t.Fatalf("%s has no section %q", path, name)
	}
	File(t, path, text[:len(text)-len(rest)]+want+rest[end:])
}
