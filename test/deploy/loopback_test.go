package deploy

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// A container is what the chart or compose.yaml says of one process.
type container struct {
	argv   []string
	env    []string
	mounts []string          // files and folders, by their paths in the container
	files  map[string]string // what they hold, likewise
}

// loopback stands in for the network and the file systems of containers.
type loopback struct {
	t      *testing.T
	binary string
	n2     string            // the packet socket that stands for SCTP, which a host may lack
	ports  map[string]string // a container's port -> a free one
	routes map[string]string // HOST:PORT, as containers write it -> a loopback address
}

func newLoopback(t *testing.T, binary string) *loopback {
	dir, err := os.MkdirTemp("", "n2") // a socket's path has to be short
	testenv.Must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return &loopback{t: t, binary: binary, n2: "unix://" + filepath.Join(dir, "n2"), ports: map[string]string{}, routes: map[string]string{}}
}

// listen returns the address that stands for a container's port.
func (l *loopback) listen(port int) string {
	name := strconv.Itoa(port)
	if _, known := l.ports[name]; !known {
		address := freeAddr(l.t)
		_, l.ports[name], _ = net.SplitHostPort(address)
		l.routes["0.0.0.0:"+name], l.routes["127.0.0.1:"+name] = address, address
	}
	return l.routes["127.0.0.1:"+name]
}

// route makes host:port lead to a container's port.
func (l *loopback) route(host string, port, target int) {
	l.routes[net.JoinHostPort(host, strconv.Itoa(port))] = l.listen(target)
}

var hostPort = regexp.MustCompile(`[\w.-]+:\d{2,5}\b`)

// move rewrites the addresses in a text. One that nothing serves is a fault of
// the deployment, and is never dialled.
func (l *loopback) move(text string) string {
	if text == "0.0.0.0" {
		return "127.0.0.1"
	}
	if port, known := l.ports[text]; known {
		return port
	}
	text = strings.ReplaceAll(text, "sctp://0.0.0.0:38412", l.n2)
	return hostPort.ReplaceAllStringFunc(text, func(address string) string {
		moved, known := l.routes[address]
		if !known {
			l.t.Fatalf("nothing in the deployment serves %s", address)
		}
		return moved
	})
}

// A sandbox is a container whose files have been written below a folder.
type sandbox struct {
	*loopback
	container
	dir   string
	paths *strings.Replacer
}

func (l *loopback) sandbox(c container) *sandbox {
	s := &sandbox{loopback: l, container: c, dir: l.t.TempDir()}
	var paths []string
	for _, mount := range c.mounts {
		paths = append(paths, mount, filepath.Join(s.dir, mount))
		if _, isFile := c.files[mount]; !isFile {
			testenv.Must(l.t, os.MkdirAll(filepath.Join(s.dir, mount), 0o755))
		}
	}
	s.paths = strings.NewReplacer(paths...)
	for path, content := range c.files {
		s.put(path, content)
	}
	return s
}

func (s *sandbox) localize(text string) string { return s.paths.Replace(s.move(text)) }

// put writes a file of the container.
func (s *sandbox) put(path, content string) {
	write(s.t, filepath.Join(s.dir, path), s.localize(content))
}

// exec returns a command in the container, as `kubectl exec` would run it.
func (s *sandbox) exec(argv ...string) *exec.Cmd {
	program := argv[0]
	if program == "amf-router" {
		program = s.binary
	}
	cmd := command(s.t, program)
	cmd.Dir = s.dir
	for _, arg := range argv[1:] {
		cmd.Args = append(cmd.Args, s.localize(arg))
	}
	for _, variable := range s.env {
		cmd.Env = append(cmd.Env, s.localize(variable))
	}
	return cmd
}

// succeeds is a condition: the command exits with 0.
func (s *sandbox) succeeds(argv ...string) func() bool {
	return func() bool { return s.exec(argv...).Run() == nil }
}

// start runs the container's own command.
func (s *sandbox) start() daemon {
	argv := s.argv
	if argv[0] == "redis-server" { // which would listen everywhere
		argv = slices.Concat(argv, []string{"--bind", "127.0.0.1"})
	}
	return start(s.t, s.exec(argv...))
}
