package testenv

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
)

// Binary builds amf-router, and returns its path. Linking takes a second or two,
// so a test with subtests calls it once.
func Binary(t testing.TB) string {
	t.Helper()
	Program(t, "go")
	path, err := Build(t.TempDir())
	Must(t, err)
	return path
}

// Build is [Binary] for a TestMain, into a folder and with flags of go build.
func Build(dir string, flags ...string) (string, error) {
	path := filepath.Join(dir, "amf-router")
	args := slices.Concat([]string{"build", "-buildvcs=false", "-o", path}, flags, []string{"github.com/amf-router/amf-router/cmd/amf-router"})
	if output, err := exec.Command("go", args...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("build amf-router: %w\n%s", err, output)
	}
	return path, nil
}

// Race reports whether the test runs under the race detector.
func Race() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
