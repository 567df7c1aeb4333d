package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// program is one process of a router or a node after another, with the same addresses and log.
type program struct {
	name, binary, log string
	args              []string
	metrics           string // an address
	ledger            *ledger.Ledger
	running           atomic.Pointer[process.Process] // nil while it is down
	// partition is locked while it cannot reach Redis.
	partition sync.RWMutex

	// A router has these addresses.
	grpc, sbi string
	// A node has these.
	n2        string // a path
	toRouters []*link
	epoch     atomic.Pointer[string] // the last that a router has told it
}

// start returns when the program is ready.
func (p *program) start(ctx context.Context) error {
	log, err := os.OpenFile(p.log, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := exec.Command(p.binary, p.args...)
	cmd.Stderr = log
	running, err := process.Start(cmd)
	if err != nil {
		return err
	}
	p.running.Store(running)
	ctx, cancel := context.WithTimeout(ctx, recoveryTimeout)
	defer cancel()
	return running.Await(ctx, process.Answers("http://"+p.metrics+"/readyz"))
}

// take returns the process that is to end, or nil.
func (p *program) take() *process.Process {
	running := p.running.Swap(nil)
	if running == nil {
		return nil
	}
	select {
	case <-running.Exited():
		p.ledger.Violated(ledger.ProcessFailed, "%s ended by itself: %v", p.name, running.Wait())
		return nil
	default:
		p.ledger.NodeEnding(ledger.NodeProcess(running.PID()))
		return running
	}
}

func (p *program) kill() {
	if running := p.take(); running != nil {
		running.Kill()
	}
}

// stop sends SIGTERM, after which a process must end in time and with status 0.
func (p *program) stop(ctx context.Context) {
	running := p.take()
	if running == nil {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, recoveryTimeout)
	defer cancel()
	defer context.AfterFunc(ctx, running.Kill)()
	if err := errors.Join(running.Signal(syscall.SIGTERM), running.Wait()); err != nil {
		p.ledger.Violated(ledger.ProcessFailed, "%s after SIGTERM: %v", p.name, err)
	}
}

var sessionInReason = regexp.MustCompile(`\bsession (\d+)\b`)

// enterIncidents reads a router's possible orphans and a node's failed requests
// from the log, since the metrics that count them die with each process.
func (p *program) enterIncidents() error {
	log, err := os.ReadFile(p.log)
	for line := range bytes.Lines(log) {
		var entry struct {
			UE                  nf.UEID
			Code, Reason, Error string
		}
		if json.Unmarshal(line, &entry) != nil {
			continue
		}
		switch entry.Code {
		case "router_failed":
			p.ledger.Request(fmt.Errorf("%s, for %s: %s", p.name, entry.UE, entry.Error))
		case string(lifecycle.PossibleOrphan):
			match := sessionInReason.FindStringSubmatch(entry.Reason)
			if match == nil {
				return fmt.Errorf("%s names no session in %q", p.log, entry.Reason)
			}
			id, _ := strconv.ParseUint(match[1], 10, 8) // the pattern admits only digits
			p.ledger.OrphanCounted(entry.UE, nas.PDUSessionID(id))
		}
	}
	return err
}
