package deploy

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const (
	root        = "../.."
	chartInTree = "deploy/helm/amf-router"
	chart       = root + "/" + chartInTree
)

func write(t *testing.T, path, content string) string {
	t.Helper()
	testenv.Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	testenv.Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func freeAddr(t *testing.T) string {
	t.Helper()
	address, err := process.FreeAddr()
	testenv.Must(t, err)
	return address
}

// command has an environment of its own, so that it finds none of the user's
// clusters, credentials or proxies.
func command(t *testing.T, program string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(testenv.Program(t, program), args...)
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir()}
	return cmd
}

// try returns a command's standard output. Its error holds all that it wrote.
func try(cmd *exec.Cmd) (string, error) {
	var complaints strings.Builder
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, output, &complaints)
	}
	return string(output), err
}

func run(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	output, err := try(cmd)
	testenv.Must(t, err)
	return output
}

// A daemon runs until its test ends. If the test fails, it shows its log.
type daemon struct {
	*process.Process
	logFile string
}

func start(t *testing.T, cmd *exec.Cmd) daemon {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	testenv.Must(t, err)
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	child, err := process.Start(cmd)
	testenv.Must(t, err)
	t.Cleanup(func() {
		child.Kill()
		if t.Failed() {
			const shown = 4000
			text := golden.Read(t, log.Name())
			t.Logf("the log of %s ends:\n%s", cmd, text[max(0, len(text)-shown):])
		}
	})
	return daemon{child, log.Name()}
}

func (d daemon) await(t *testing.T, ready func() bool) {
	t.Helper()
	// An API server needs many seconds of CPU to start.
	ctx, cancel := context.WithTimeout(t.Context(), 4*testenv.Timeout)
	defer cancel()
	testenv.Must(t, d.Await(ctx, ready))
}
