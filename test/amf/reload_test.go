package amf

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestSIGHUPReloadsOrKeepsTheOldConfiguration(t *testing.T) {
	t.Parallel()
	w := newWorld(t, nil, nil)
	router := w.newProgram("router", "serve", "--router-only")
	node := w.newProgram("node", "node", "--addr", w.grpc, "--callback-listen", "127.0.0.1:0")
	for _, p := range []*program{router, node} {
		hangUp := func(line string, times int) {
			w.must(p.running.Signal(syscall.SIGHUP))
			testenv.Eventually(t, line, func() bool { return strings.Count(p.log(), line) >= times })
		}
		hangUp("configuration reloaded", 1) // the file is as it was, so only the signal can cause this
		w.must(os.WriteFile(p.args[len(p.args)-1], []byte("plnm: {}"), 0o600))
		hangUp("the old configuration stays", 1)
		hangUp("the old configuration stays", 2)
	}
	w.amf, w.gnb = node, w.connect(node, 1)
	w.withSession()
}
