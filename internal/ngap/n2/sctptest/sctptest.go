// Package sctptest runs tests that need the kernel's SCTP. On a machine without
// it they run in a QEMU guest, which has a loopback interface and nothing else.
package sctptest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/ngap/n2"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// guestTimeout is generous, since the guest's processor is emulated.
const guestTimeout = 5 * time.Minute

// initScript is the guest's only process. Its verb is the test's name.
const initScript = `#!/busybox sh
/busybox mkdir -p /proc /tmp
/busybox mount -t proc proc /proc
for module in /modules/*; do /busybox insmod "$module"; done
/busybox ip link set lo up
/test -test.v -test.run '^%s$'
/busybox poweroff -f
`

// Here reports whether a top-level test can use SCTP in this process. If not,
// Here has run the whole test in a guest, passed its result on, and the test
// must return. In the guest there are no programs and no files of the project.
func Here(t *testing.T) bool {
	t.Helper()
	l, err := n2.Listen("sctp://127.0.0.1:0")
	if !errors.Is(err, n2.ErrNoSCTP) {
		testenv.Must(t, err)
		testenv.Must(t, l.Close())
		return true
	}
	guest := os.Getenv("AMF_ROUTER_GUEST")
	if guest == "" || runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		testenv.Missing(t, "needs SCTP in the kernel or, on linux/amd64, a folder from .ci/fetch-guest in AMF_ROUTER_GUEST")
	}
	qemu := testenv.Program(t, "qemu-system-x86_64")
	initramfs := buildInitramfs(t, guest)

	ctx, cancel := context.WithTimeout(t.Context(), guestTimeout)
	defer cancel()
	console, err := exec.CommandContext(ctx, qemu, "-nodefaults", "-display", "none", "-serial", "stdio", "-no-reboot", "-m", "512",
		"-kernel", filepath.Join(guest, "vmlinuz"), "-initrd", initramfs,
		"-append", "console=ttyS0 quiet panic=-1 no_timer_check").CombinedOutput()
	t.Logf("in the guest:\n%s", bytes.ReplaceAll(console, []byte("\r"), nil))
	if err != nil || !bytes.Contains(console, []byte("--- PASS: "+t.Name()+" (")) || bytes.Contains(console, []byte("--- SKIP")) {
		t.Fatalf("the test did not pass in the guest (QEMU's error: %v)", err)
	}
	return false
}

// buildInitramfs packs busybox, the kernel's modules and a static build of the
// current package's tests.
func buildInitramfs(t *testing.T, guest string) (path string) {
	root := t.TempDir()
	testenv.Must(t, os.CopyFS(root, os.DirFS(guest)))
	testenv.Must(t, os.WriteFile(filepath.Join(root, "init"), fmt.Appendf(nil, initScript, t.Name()), 0o755))

	build := exec.Command(testenv.Program(t, "go"), "test", "-c", "-vet=off", "-ldflags=-s -w", "-o", filepath.Join(root, "test"))
	build.Env = testenv.AsReleased()
	run(t, build)

	modules, err := filepath.Glob(filepath.Join(root, "modules", "*"))
	testenv.Must(t, err)
	names := "init\ntest\nbusybox\nmodules\n" + strings.ReplaceAll(strings.Join(modules, "\n"), root+"/", "") + "\n"
	path = filepath.Join(t.TempDir(), "initramfs")
	pack := exec.Command(filepath.Join(root, "busybox"), "cpio", "-o", "-H", "newc", "-F", path)
	pack.Dir, pack.Stdin = root, strings.NewReader(names)
	run(t, pack)
	return path
}

func run(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, output)
	}
}
