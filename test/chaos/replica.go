package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const replicaCount = 3

// replica is one amf-router process after another, with the same ports and log.
type replica struct {
	name, binary, config, log string
	grpc, sbi, metrics        string // addresses
	ledger                    *ledger.Ledger
	running                   *process.Process // nil while it is down
}

func (w *world) startReplicas(ctx context.Context) error {
	var sbiURLs []string
	for i := range replicaCount {
		name := fmt.Sprintf("replica-%d", i+1)
		r := &replica{name: name, binary: w.binary, ledger: w.ledger, config: filepath.Join(w.dir, name+".json"), log: filepath.Join(w.dir, name+".log")}
		for _, address := range []*string{&r.grpc, &r.sbi, &r.metrics} {
			var err error
			if *address, err = process.FreeAddr(); err != nil {
				return err
			}
		}
		w.replicas, sbiURLs = append(w.replicas, r), append(sbiURLs, "http://"+r.sbi)
		if err := w.configure(r); err != nil {
			return err
		}
		if err := r.start(ctx); err != nil {
			return err
		}
	}
	for _, s := range w.smfs {
		if err := s.SetRouters(sbiURLs...); err != nil {
			return err
		}
	}
	return nil
}

func (w *world) configure(r *replica) error {
	type object = map[string]any
	var smfs []object
	for _, s := range w.smfs {
		smfs = append(smfs, object{"id": s.ID(), "url": s.URL(), "slices": []object{{"snssai": sst, "dnns": s.dnns}}})
	}
	redis, err := w.redis.Section(w.timeout)
	if err != nil {
		return err
	}
	text, err := json.MarshalIndent(object{
		"plmn":    object{"mcc": "001", "mnc": "01"},
		"grpc":    object{"listen": r.grpc},
		"sbi":     object{"listen": r.sbi, "timeout": w.timeout.String()},
		"metrics": object{"listen": r.metrics},
		"redis":   redis,
		"log":     object{"format": "json"},
		"smfs":    smfs,
	}, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(r.config, text, 0o600)
}

// start returns when the replica is ready.
func (r *replica) start(ctx context.Context) error {
	log, err := os.OpenFile(r.log, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := exec.Command(r.binary, "serve", "--config", r.config)
	cmd.Stderr = log
	if r.running, err = process.Start(cmd); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, recoveryTimeout)
	defer cancel()
	return r.running.Await(ctx, process.Answers("http://"+r.metrics+"/readyz"))
}

func (r *replica) kill() {
	if r.running == nil {
		return
	}
	select {
	case <-r.running.Exited():
		r.ledger.Violated(ledger.ReplicaFailed, "%s ended by itself: %v", r.name, r.running.Wait())
	default:
		r.running.Kill()
	}
	r.running = nil
}

// stop sends SIGTERM, after which a replica must end in time and with status 0.
func (r *replica) stop(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, recoveryTimeout)
	defer cancel()
	defer context.AfterFunc(ctx, r.running.Kill)()
	if err := errors.Join(r.running.Signal(syscall.SIGTERM), r.running.Wait()); err != nil {
		r.ledger.Violated(ledger.ReplicaFailed, "%s after SIGTERM: %v", r.name, err)
	}
	r.running = nil
}

var sessionInReason = regexp.MustCompile(`\bsession (\d+)\b`)

// enterOrphans reads the possible orphans from the log, since the metric that
// counts them dies with each process.
func (r *replica) enterOrphans() error {
	log, err := os.ReadFile(r.log)
	for line := range bytes.Lines(log) {
		var entry struct {
			UE     nf.UEID
			Code   lifecycle.Incident
			Reason string
		}
		if json.Unmarshal(line, &entry) != nil || entry.Code != lifecycle.PossibleOrphan {
			continue
		}
		match := sessionInReason.FindStringSubmatch(entry.Reason)
		if match == nil {
			return fmt.Errorf("%s names no session in %q", r.log, entry.Reason)
		}
		id, _ := strconv.ParseUint(match[1], 10, 8) // the pattern admits only digits
		r.ledger.OrphanCounted(entry.UE, nas.PDUSessionID(id))
	}
	return err
}
