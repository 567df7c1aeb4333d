package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

// Binary builds amf-router, and returns its path. Linking takes a second or two,
// so a test with subtests calls it once.
func Binary(t testing.TB) string {
	t.Helper()
	Program(t, "go")
	path, err := Build(t.TempDir(), false)
	Must(t, err)
	return path
}

// AsReleased returns the environment in which go builds as it does for the image.
// Any other setting has every package compiled once more, which takes minutes.
func AsReleased() []string {
	flags, _ := exec.Command("go", "env", "GOFLAGS").Output() // if go fails, so does the build, and says why
	return append(os.Environ(), "CGO_ENABLED=0", "GOFLAGS=-trimpath "+strings.TrimSpace(string(flags)))
}

// Build is [Binary] for a TestMain, into a folder, with or without the race detector.
func Build(dir string, race bool) (string, error) {
	path := filepath.Join(dir, "amf-router")
	build := exec.Command("go", "build", "-buildvcs=false", fmt.Sprint("-race=", race), "-o", path, "github.com/amf-router/amf-router/cmd/amf-router")
	if !race {
		build.Env = AsReleased()
	}
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build amf-router: %w\n%s", err, output)
	}
	return path, nil
}

// Race reports whether the test runs under the race detector.
func Race() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
