package amf

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// binary builds amf-router once, with the race detector if the test has it.
var binary func() (string, error)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "amf")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	binary = sync.OnceValues(func() (string, error) { return testenv.Build(dir, testenv.Race()) })
	m.Run()
}

// program is one process after another, with the same addresses and log.
type program struct {
	w           *world
	args        []string
	n2, metrics string
	logPath     string
	running     *process.Process
}

// newProgram writes a configuration for a command. Each program has an N2 socket and a node name of its own.
func (w *world) newProgram(name string, args ...string) *program {
	path := filepath.Join(w.dir, name)
	p := &program{w: w, args: append(args, "--config", path+".json"), n2: "unix://" + path + ".sock", metrics: get(process.FreeAddr())(w), logPath: path + ".log"}
	w.set("ngap.listen", []string{p.n2})
	w.set("node.name", name)
	if args[0] == "node" {
		w.set("node.metrics_listen", p.metrics)
	} else {
		w.set("metrics.listen", p.metrics)
	}
	w.must(os.WriteFile(path+".json", get(json.Marshal(w.settings))(w), 0o600))
	w.programs = append(w.programs, p)
	w.Cleanup(p.inspect)
	p.start()
	return p
}

// start returns when the program is ready.
func (p *program) start() {
	w := p.w
	log := get(os.OpenFile(p.logPath, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600))(w)
	defer log.Close()
	cmd := exec.Command(get(binary())(w), p.args...)
	cmd.Stderr = log
	p.running = get(process.Start(cmd))(w)
	w.must(p.running.Await(w.ctx, process.Answers("http://"+p.metrics+"/readyz")))
}

// kill is kill -9.
func (p *program) kill() {
	if p.running == nil {
		return
	}
	select {
	case <-p.running.Exited():
		p.w.Errorf("%s ended by itself: %v", p.args[0], p.running.Wait())
	default:
		p.running.Kill()
	}
	p.running = nil
}

// inspect ends the program, and reads its log.
func (p *program) inspect() {
	p.kill()
	log := p.log()
	if strings.Contains(log, "DATA RACE") || strings.Contains(log, "panic") {
		p.w.Error("the log has a data race or a panic")
	}
	p.w.hasNoKey("the log", log)
	if p.w.Failed() {
		const tail = 6000
		p.w.Logf("%s:\n%s", filepath.Base(p.logPath), log[max(0, len(log)-tail):])
	}
}

func (p *program) log() string {
	text, _ := os.ReadFile(p.logPath) // a program that never started has none
	return string(text)
}

func (p *program) scrape() string {
	response, err := http.Get("http://" + p.metrics + "/metrics")
	p.w.must(err)
	defer response.Body.Close()
	return string(get(io.ReadAll(response.Body))(p.w))
}

// metric adds up the samples whose lines have all the words.
func (p *program) metric(name string, words ...string) (sum float64) {
	for line := range strings.Lines(p.scrape()) {
		if fields := strings.Fields(line); strings.Split(fields[0], "{")[0] == name && hasAll(line, words...) {
			var value float64
			get(fmt.Sscan(fields[len(fields)-1], &value))(p.w)
			sum += value
		}
	}
	return sum
}

// run runs a command of an operator, and returns what it prints.
func (w *world) run(args ...string) string {
	w.Helper()
	output, err := exec.CommandContext(w.ctx, get(binary())(w), append(args, "--addr", w.grpc)...).CombinedOutput()
	if err != nil {
		w.Fatalf("%s: %v\n%s", args, err, output)
	}
	w.hasNoKey(args[0], string(output))
	return string(output)
}

func hasAll(text string, words ...string) bool {
	for _, word := range words {
		if !strings.Contains(text, word) {
			return false
		}
	}
	return true
}
