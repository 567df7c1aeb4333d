// Package testenv finds what tests need from outside the project: programs,
// and the folder of 3GPP material that may not be redistributed.
//
// A test skips, and says why, when something is missing. With
// AMF_ROUTER_NO_SKIP set it fails instead, so that CI cannot pass by skipping.
package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Timeout bounds the wait for a condition. It is generous, since it only runs
// out when a test fails.
const Timeout = 30 * time.Second

// Strict reports whether a missing dependency is a failure.
func Strict() bool { return os.Getenv("AMF_ROUTER_NO_SKIP") != "" }

// Missing ends a test that cannot run here.
func Missing(t testing.TB, format string, args ...any) {
	t.Helper()
	why := fmt.Sprintf(format, args...)
	if Strict() {
		t.Fatal(why)
	}
	t.Skip(why)
}

// Must ends the test if there is an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Program returns the path of a program in PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "needs %s in PATH", name)
	}
	return path
}

// Shared returns the path of a file or folder below $AMF_ROUTER_SHARED.
func Shared(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("AMF_ROUTER_SHARED")
	path := filepath.Join(root, name)
	if _, err := os.Stat(path); root == "" || err != nil {
		Missing(t, "needs %s in the folder that AMF_ROUTER_SHARED names", name)
	}
	return path
}

// Eventually polls until holds is true, and fails the test after [Timeout].
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	deadline := time.Now().Add(Timeout)
	for pause := time.Millisecond; !holds(); pause = min(2*pause, 100*time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(pause)
	}
}
