package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const (
	// recoveryTimeout bounds each wait for the system to recover, and longestRun all of them.
	recoveryTimeout = time.Minute
	longestRun      = 15 * time.Minute
	// busyUEs is how many UEs take a step side by side when all of them must.
	busyUEs = 32
)

type settings struct {
	binary string
	dir    string // for the replicas' configurations and logs
	out    io.Writer

	seed uint64
	plan plan
	ues  int
	pace time.Duration
	// timeout is what the replicas give Redis and the SMFs.
	timeout time.Duration
}

// world is everything that a run starts.
type world struct {
	settings
	ledger   *ledger.Ledger
	redis    *redistest.Redis
	smfs     []*smf
	replicas []*replica
	nodes    []*node
	everyUE  []*ue

	outMu sync.Mutex
}

// run returns an error if it could not get as far as a verdict.
func run(ctx context.Context, s settings) (ledger.Verdict, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, longestRun, fmt.Errorf("the run took longer than %v", longestRun))
	defer cancel()
	w := &world{settings: s, ledger: ledger.New()}
	defer w.close()
	if err := w.start(ctx); err != nil {
		return ledger.Verdict{}, err
	}
	if err := w.withNodesAttached(ctx, w.exercise); err != nil {
		return ledger.Verdict{}, err
	}
	for _, r := range w.replicas {
		r.stop(ctx)
		if err := r.enterOrphans(); err != nil {
			return ledger.Verdict{}, err
		}
	}
	return w.ledger.Audit(), nil
}

func (w *world) start(ctx context.Context) (err error) {
	if w.redis, err = redistest.Start(ctx, redistest.Config{Setup: redistest.Sentinel, AOF: true}); err != nil {
		return err
	}
	for _, step := range []func(context.Context) error{w.startSMFs, w.startReplicas, w.dialNodes} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	for i := range w.ues {
		u := newUE(w, w.nodes[i%nodeCount], i)
		w.everyUE, u.node.ues[u.id] = append(w.everyUE, u), u
	}
	return nil
}

// close ends whatever has been started.
func (w *world) close() {
	for _, n := range w.nodes {
		_ = n.calls.Close() // the run is over
	}
	for _, r := range w.replicas {
		r.kill()
	}
	for _, s := range w.smfs {
		s.Kill()
	}
	if w.redis != nil {
		w.redis.Close()
	}
}

// withNodesAttached fails if a node gives up before the work is done.
func (w *world) withNodesAttached(ctx context.Context, work func(context.Context) error) error {
	group, ctx := errgroup.WithContext(ctx)
	attached, detach := context.WithCancel(ctx)
	for _, n := range w.nodes {
		group.Go(func() error {
			if err := n.Run(attached); err != nil {
				return fmt.Errorf("%s gave up: %w", n.name, err)
			}
			return nil
		})
	}
	group.Go(func() error {
		defer detach()
		return cmp.Or(work(ctx), context.Cause(ctx))
	})
	return group.Wait()
}

func (w *world) exercise(ctx context.Context) error {
	w.say("registering %d UEs", w.ues)
	forEach(w.everyUE, func(u *ue) {
		u.register(ctx)
		u.establish(ctx, 1)
	})
	var load sync.WaitGroup
	living, stopLoad := context.WithCancel(ctx)
	for _, u := range w.everyUE {
		load.Go(func() { u.live(ctx, living) })
	}
	err := w.injectAll(ctx)
	stopLoad()
	load.Wait()
	if err != nil {
		return err
	}
	return w.inspect(ctx)
}

func (w *world) say(format string, args ...any) {
	w.outMu.Lock()
	defer w.outMu.Unlock()
	fmt.Fprintln(w.out, time.Now().Format("15:04:05.000"), fmt.Sprintf(format, args...))
}

// forEach has each UE take a step, between the others that it takes.
func forEach(ues []*ue, step func(*ue)) {
	var steps errgroup.Group
	steps.SetLimit(busyUEs)
	for _, u := range ues {
		steps.Go(func() error {
			u.mu.Lock()
			defer u.mu.Unlock()
			step(u)
			return nil
		})
	}
	_ = steps.Wait() // no step has an error
}

// pause reports whether ctx has outlasted d.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// await polls a condition, and reports whether it came to hold within recoveryTimeout.
func await(ctx context.Context, holds func() bool) bool {
	ctx, cancel := context.WithTimeout(ctx, recoveryTimeout)
	defer cancel()
	for !holds() {
		if !pause(ctx, 200*time.Millisecond) {
			return false
		}
	}
	return true
}
