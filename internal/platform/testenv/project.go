package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// InProject returns the path of a file of the project, from any of its packages.
func InProject(t testing.TB, name string) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, name)
		}
	}
	t.Fatal("the test does not run inside the project")
	return ""
}
