package load

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"
)

// Pace is how fast a [Pass] goes.
type Pace struct {
	// InFlight is how many exchanges are under way at once, at most.
	InFlight int
	// Rate is as in a [Plan].
	Rate float64
	// Timeout bounds one exchange.
	Timeout time.Duration
}

// Check reports what is wrong with a pace.
func (p Pace) Check() error {
	switch {
	case p.InFlight < 1 || p.InFlight > MaxInFlight:
		return fmt.Errorf("the messages in flight must be from 1 to %d", MaxInFlight)
	case p.Timeout <= 0:
		return errors.New("the time-out must be above zero")
	}
	return checkRate(p.Rate)
}

// Pass times n exchanges of any kind, in their order. It begins none after a failure, or after ctx has ended.
func Pass(ctx context.Context, n int, pace Pace, watch Watch, exchange func(ctx context.Context, i int) error) *Report {
	var claimed atomic.Int64
	start := time.Now()
	return drive(min(pace.InFlight, n), watch, shareOf(n), func(_ int, t *tally) {
		for t.mayGoOn(ctx) {
			i, due := int(claimed.Add(1)-1), time.Now()
			if pace.Rate > 0 {
				due = start.Add(time.Duration(min(float64(i)/pace.Rate, MaxDuration.Seconds()) * float64(time.Second)))
			}
			if i >= n || !sleepUntil(ctx, due) {
				return
			}
			t.timed(ctx, pace.Timeout, due, func(ctx context.Context) error { return exchange(ctx, i) })
		}
	})
}

// AtOnce times n exchanges from one start, which comes when each has its goroutine. The end of
// ctx or the time-out ends them.
func AtOnce(ctx context.Context, n int, timeout time.Duration, watch Watch, exchange func(ctx context.Context, i int, start time.Time) error) *Report {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var (
		ready   atomic.Int64
		start   time.Time
		started = make(chan struct{})
	)
	return drive(n, watch, shareOf(n), func(i int, t *tally) {
		if ready.Add(1) == int64(n) {
			start = time.Now()
			close(started)
		}
		<-started
		err := exchange(ctx, i, start)
		t.add(time.Since(start), err)
	})
}

func shareOf(n int) func(done int64) float64 {
	return func(done int64) float64 { return float64(done) / float64(n) }
}
