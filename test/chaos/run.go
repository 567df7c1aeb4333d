package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const (
	// recoveryTimeout bounds each wait for the system to recover, and longestStage all of them.
	recoveryTimeout = time.Minute
	longestStage    = 15 * time.Minute
	// busyUEs is how many UEs take a step side by side when all of them must.
	busyUEs = 32
	// timeFormat writes a time so that it can be found in the logs.
	timeFormat = "15:04:05.000"
)

type settings struct {
	binary string
	dir    string // for the configurations and logs
	out    io.Writer

	seed   uint64
	stages []stage
	ues    int
	pace   time.Duration
	// timeout is what the AMF gives Redis and the NFs.
	timeout time.Duration
	// patience is how long a check waits for what must come to be.
	patience time.Duration
}

// A stage is the part of a run that has one set-up of Redis. It begins with nothing.
type stage struct {
	setup redistest.Setup
	plan  plan
	// atRest follows the load, so that no UE finds out by itself.
	atRest plan
}

// world is everything that a stage starts.
type world struct {
	settings
	stage
	ledger  *ledger.Ledger
	results results
	sockets string // a folder with a short name
	redis   *redistest.Redis
	core    core
	smfs    []*smf
	gnbs    []*gnb
	everyUE []*ue

	programs, routers, nodes []*program

	outMu sync.Mutex
}

// run returns an error if it could not get as far as a verdict.
func run(ctx context.Context, s settings) (verdict ledger.Verdict, err error) {
	for _, st := range s.stages {
		v, err := runStage(ctx, s, st, (*world).exercise)
		if err != nil {
			return verdict, fmt.Errorf("on a %s: %w", st.setup, err)
		}
		verdict.Add(v)
	}
	return verdict, nil
}

func runStage(ctx context.Context, s settings, st stage, work func(*world, context.Context) error) (ledger.Verdict, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, longestStage, fmt.Errorf("it took longer than %v", longestStage))
	defer cancel()
	w := &world{settings: s, stage: st, ledger: ledger.New()}
	defer w.close()
	if err := w.start(ctx); err != nil {
		return ledger.Verdict{}, err
	}
	if err := cmp.Or(work(w, ctx), context.Cause(ctx)); err != nil {
		return ledger.Verdict{}, err
	}
	for _, p := range slices.Backward(w.programs) {
		p.stop(ctx)
		if err := p.enterIncidents(); err != nil {
			return ledger.Verdict{}, err
		}
	}
	return w.ledger.Audit(), nil
}

func (w *world) start(ctx context.Context) (err error) {
	w.say("starting, with Redis as a %s", w.setup)
	if w.sockets, err = os.MkdirTemp("", "n2"); err != nil {
		return err
	}
	if w.redis, err = redistest.Start(ctx, redistest.Config{Setup: w.setup, AOF: true}); err != nil {
		return err
	}
	for _, step := range []func(context.Context) error{w.startNFs, w.startRouters, w.startNodes, w.startGNBs} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	for i := range w.ues {
		w.everyUE = append(w.everyUE, newUE(w, i))
	}
	for _, g := range w.gnbs {
		go w.keepConnected(ctx, g)
	}
	return nil
}

// close ends whatever has been started, and does not end with the context.
func (w *world) close() {
	for _, p := range w.programs {
		p.kill()
	}
	for _, server := range w.core.All {
		server.Kill()
	}
	if w.redis != nil {
		w.redis.Close()
	}
	_ = os.RemoveAll(w.sockets) // it is below the temporary folder
}

func (w *world) exercise(ctx context.Context) error {
	w.say("registering %d UEs", w.ues)
	forEach(w.everyUE, func(u *ue) {
		if u.attach(ctx) {
			u.establish(ctx, 1)
		}
	})
	var load sync.WaitGroup
	living, stopLoad := context.WithCancel(ctx)
	for _, u := range w.everyUE {
		load.Go(func() { u.live(ctx, living) })
	}
	err := w.injectAll(ctx, w.plan)
	stopLoad()
	load.Wait()
	if err == nil {
		forEach(w.everyUE, func(u *ue) {
			if u.strayed {
				u.must(ctx, ledger.NotServed, "come back", func() bool { u.goIdle(ctx); return u.connect(ctx) })
			}
		})
		err = w.injectAll(ctx, w.atRest)
	}
	if err != nil {
		return err
	}
	return w.inspect(ctx)
}

func (w *world) say(format string, args ...any) {
	w.outMu.Lock()
	defer w.outMu.Unlock()
	fmt.Fprintln(w.out, time.Now().Format(timeFormat), fmt.Sprintf(format, args...))
}

// forEach has each UE take a step.
func forEach(ues []*ue, step func(*ue)) {
	var steps errgroup.Group
	steps.SetLimit(busyUEs)
	for _, u := range ues {
		steps.Go(func() error {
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

// await polls a condition, and reports whether it came to hold in time.
func await(ctx context.Context, limit time.Duration, holds func() bool) bool {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for next := 10 * time.Millisecond; !holds(); next = min(2*next, 200*time.Millisecond) {
		if !pause(ctx, next) {
			return false
		}
	}
	return true
}

// lasting returns those of which something stays true for that long.
func lasting[T any](ctx context.Context, limit time.Duration, all []T, isTrue func(T) bool) []T {
	all = slices.Clone(all)
	await(ctx, limit, func() bool {
		all = slices.DeleteFunc(all, func(one T) bool { return !isTrue(one) })
		return len(all) == 0
	})
	return all
}
