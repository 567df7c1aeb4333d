package load

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// Bounds of a run.
const (
	MaxDuration = 24 * time.Hour
	MaxRate     = 10_000_000
)

const watchInterval = 200 * time.Millisecond

// Watch is told, a few times a second, how far a run has come. It may be nil.
type Watch func(Progress)

// Progress is a run's state.
type Progress struct {
	Fraction     float64 // from 0 to 1
	Done, Failed int64
}

// Plan is the load of a run.
type Plan struct {
	Mix      Mix
	Duration time.Duration
	// Rate is the messages per second. A latency then counts from when its message
	// was due, so a router that falls behind shows in full. Zero is a closed loop:
	// each answer starts the next message.
	Rate float64
}

// Check reports what is wrong with a plan.
func (p Plan) Check() error {
	switch {
	case p.Mix.total() <= 0:
		return errors.New("the mix is empty")
	case p.Duration <= 0 || p.Duration > MaxDuration:
		return fmt.Errorf("the duration must be above zero, and at most %v", MaxDuration)
	}
	return checkRate(p.Rate)
}

func checkRate(rate float64) error {
	if !(rate >= 0 && rate <= MaxRate) {
		return fmt.Errorf("the rate must be from 0 to %d", MaxRate)
	}
	return nil
}

// Run sends messages of random UEs. If ctx ends first, it reports on those so far.
func (g *Generator) Run(ctx context.Context, plan Plan, watch Watch) (*Report, error) {
	if err := plan.Check(); err != nil {
		return nil, err
	}
	start, pick := time.Now(), plan.Mix.picker()
	var claimed atomic.Int64
	fraction := func(int64) float64 { return min(float64(time.Since(start))/float64(plan.Duration), 1) }
	report, err := g.drive(ctx, watch, fraction, func(ctx context.Context, w *worker, t *tally) {
		for ctx.Err() == nil && time.Since(start) < plan.Duration {
			due := time.Now()
			if plan.Rate > 0 {
				offset := float64(claimed.Add(1)-1) / plan.Rate
				if due = start.Add(time.Duration(offset * float64(time.Second))); offset >= plan.Duration.Seconds() || !sleepUntil(ctx, due) {
					return
				}
			}
			t.timed(ctx, g.Timeout, due, func(ctx context.Context) error { return w.exchange(ctx, pick(w.random), w.randomUE()) })
		}
	})
	if err == nil && plan.Rate > 0 {
		report.Unsent = max(0, int64(plan.Rate*min(report.Seconds, plan.Duration.Seconds()))-report.Succeeded-report.Failed)
	}
	return report, err
}

func sleepUntil(ctx context.Context, due time.Time) bool {
	if wait := time.Until(due); wait > 0 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// forEachUE does the same once for each UE.
func (g *Generator) forEachUE(ctx context.Context, watch Watch, do func(context.Context, *worker, int) error) (*Report, error) {
	report, err := g.drive(ctx, watch, shareOf(g.UEs), func(ctx context.Context, w *worker, t *tally) {
		for ue := w.index; ue < g.UEs && t.mayGoOn(ctx); ue += len(g.workers) {
			t.timed(ctx, g.Timeout, time.Now(), func(ctx context.Context) error { return do(ctx, w, ue) })
		}
	})
	if err != nil {
		return nil, err
	}
	return report, errors.Join(report.Err(), ctx.Err())
}

// mayGoOn has a pass give up after a failure, since what follows would only repeat it.
func (t *tally) mayGoOn(ctx context.Context) bool { return ctx.Err() == nil && t.failed.Load() == 0 }

// timed sees one exchange through, even if ctx ends meanwhile.
func (t *tally) timed(ctx context.Context, timeout time.Duration, since time.Time, exchange func(context.Context) error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout)
	defer cancel()
	err := exchange(ctx)
	t.add(time.Since(since), err)
}

// drive runs the generator's workers to their end, or until the node has stopped.
func (g *Generator) drive(ctx context.Context, watch Watch, fraction func(done int64) float64, work func(context.Context, *worker, *tally)) (*Report, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(g.attached, cancel)()
	report := drive(len(g.workers), watch, fraction, func(worker int, t *tally) { work(ctx, g.workers[worker], t) })
	return report, context.Cause(g.attached)
}

// drive runs n workers to their end.
func drive(n int, watch Watch, fraction func(done int64) float64, work func(worker int, t *tally)) *Report {
	t, start := newTally(), time.Now()
	var workers sync.WaitGroup
	for i := range n {
		workers.Go(func() { work(i, t) })
	}
	ended := make(chan struct{})
	go func() {
		workers.Wait()
		close(ended)
	}()
	for ticks := time.Tick(watchInterval); ; {
		select {
		case <-ended:
			return t.report(time.Since(start))
		case <-ticks:
			if done := t.done.Load(); watch != nil {
				watch(Progress{Fraction: fraction(done), Done: done, Failed: t.failed.Load()})
			}
		}
	}
}
