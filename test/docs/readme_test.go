// Package docs tests the commands of the README and the first guide, and the links of all pages.
package docs

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const root = "../.."

// blocks returns a page's code blocks of a language, joined.
func blocks(t *testing.T, page, language string) (text string) {
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(golden.Read(t, root+"/"+page), -1) {
		text += block[1]
	}
	return text
}

// shell is a user's terminal, in a folder with the examples on free ports.
type shell struct {
	*testing.T
	bin, dir string
	env      []string
	ports    map[string]string // the free address that stands for each of the examples'
}

func (s *shell) address(inExamples string) string {
	if s.ports[inExamples] == "" {
		free, err := process.FreeAddr()
		testenv.Must(s.T, err)
		s.ports[inExamples] = free
	}
	return s.ports[inExamples]
}

func newShell(t *testing.T) *shell {
	s := &shell{T: t, bin: t.TempDir(), dir: t.TempDir(), ports: map[string]string{}}
	testenv.Must(t, os.Mkdir(filepath.Join(s.dir, "examples"), 0o700))
	examples, err := filepath.Glob(root + "/examples/*.yaml")
	testenv.Must(t, err)
	for _, path := range examples {
		text := regexp.MustCompile(`127\.0\.0\.1:\d+`).ReplaceAllStringFunc(golden.Read(t, path), s.address)
		testenv.Must(t, os.WriteFile(filepath.Join(s.dir, "examples", filepath.Base(path)), []byte(text), 0o600))
	}
	s.env = append(testenv.AsReleased(), "GOBIN="+s.bin, "AMF_ROUTER_ADDR="+s.address("grpc"), "AMF_ROUTER_GRPC_LISTEN="+s.address("grpc"),
		"AMF_ROUTER_SBI_LISTEN="+s.address("sbi"), "AMF_ROUTER_METRICS_LISTEN="+s.address("metrics"))
	return s
}

func (s *shell) command(dir, line string) *exec.Cmd {
	words := strings.Fields(line)
	if words[0] == "amf-router" {
		words[0] = filepath.Join(s.bin, words[0])
	}
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Env = dir, s.env
	return cmd
}

func (s *shell) run(dir, line string) string {
	var stderr strings.Builder
	cmd := s.command(dir, line)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		s.Fatalf("%s: %v\n%s%s", line, err, output, &stderr)
	}
	return string(output)
}

// start runs the router or the lab, and waits as a person would.
func (s *shell) start(line string) {
	child, err := process.Start(s.command(s.dir, line))
	testenv.Must(s.T, err)
	s.Cleanup(child.Kill)
	ready := process.Listens(s.address("127.0.0.1:8015")) // the lab's last NF
	if strings.Contains(line, " serve ") {
		ready = process.Answers("http://" + s.address("metrics") + "/readyz")
	}
	testenv.Must(s.T, child.Await(s.Context(), ready))
}

// pattern matches output as the README shows it: "..." stands for anything, and
// columns may have any width.
func pattern(shown string) *regexp.Regexp {
	words := strings.Fields(shown)
	for i, word := range words {
		words[i] = strings.ReplaceAll(regexp.QuoteMeta(word), `\.\.\.`, ".*")
	}
	return regexp.MustCompile(`(?s)^\s*` + strings.Join(words, `\s*`) + `\s*$`)
}

func TestTheREADMEsCommandsWork(t *testing.T) {
	testenv.Program(t, "make")
	s := newShell(t)
	for line := range strings.Lines(blocks(t, "README.md", "sh")) {
		line, _, _ = strings.Cut(line, "#")
		switch line = strings.TrimSpace(line); {
		case line == "make demo":
			if tour := s.run(root, fmt.Sprint(line, " BINARY=", filepath.Join(s.dir, "built"))); !strings.Contains(tour, "ESTABLISHMENT ACCEPT") {
				t.Errorf("the demo shows no accept:\n%s", tour)
			}
		case strings.HasPrefix(line, "make "): // make test is this, and test/deploy builds the image
			s.run(root, line+" --dry-run")
		case strings.HasPrefix(line, "go "):
			s.run(root, line)
		case !strings.Contains(blocks(t, "docs/kubernetes.md", "sh")+blocks(t, "docs/cores.md", "sh"), line):
			t.Errorf("%q is neither run here, nor a step of the guides that need a cluster or a core", line)
		}
	}
	s.run(t.TempDir(), "amf-router demo") // the installed binary needs no clone

	sessions := blocks(t, "README.md", "console") + blocks(t, "docs/getting-started.md", "console")
	for _, exchange := range strings.Split("\n"+sessions, "\n$ ")[1:] {
		line, shown, _ := strings.Cut(exchange, "\n")
		if line, inBackground := strings.CutSuffix(line, " &"); inBackground {
			s.start(line)
			continue
		}
		if strings.Contains(line, " trace ") { // steps are stored a moment after the answer
			testenv.Eventually(t, "a trace", func() bool { return s.run(s.dir, line) != "" })
		}
		if got := s.run(s.dir, line); !pattern(shown).MatchString(got) {
			t.Errorf("%s\nThe page shows\n%s\nand it printed\n%s", line, shown, got)
		}
	}
}
