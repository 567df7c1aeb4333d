package testenv

import (
	"os/exec"
	"path/filepath"
	"testing"
)

// Binary builds amf-router, and returns its path. Linking takes a second or two,
// so a test with subtests calls it once.
func Binary(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "amf-router")
	build := exec.Command(Program(t, "go"), "build", "-buildvcs=false", "-o", path, "github.com/amf-router/amf-router/cmd/amf-router")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("build amf-router: %v\n%s", err, output)
	}
	return path
}
