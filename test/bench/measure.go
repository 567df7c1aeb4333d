package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
)

// The messages in flight.
const busy, light = 128, 16

// sample is one measurement. CPU is per message, and all times are in microseconds.
type sample struct{ cpu, redisCPU, rate, p99 float64 }

// round is each measurement once. What is compared is taken back to back.
type round struct {
	relay, router, large, establishment sample // at 128 in flight
	relay16, router16                   sample
	relayPaced, routerPaced             sample // at half of the relay's top rate
}

func (b *bed) measure(ctx context.Context) (figures, error) {
	rounds := make([]round, 1+b.rounds)
	for i := range rounds {
		r := &rounds[i]
		if err := b.takeRound(ctx, r); err != nil {
			return nil, err
		}
		name := fmt.Sprintf("Round %d", i)
		if i == 0 {
			name = "Warm-up"
		}
		fmt.Fprintf(b.out, "%s, router/relay: CPU %.1f/%.1f µs, at 16 %.1f/%.1f µs, p99 %.0f/%.0f µs; establishment %.0f µs\n",
			name, r.router.cpu, r.relay.cpu, r.router16.cpu, r.relay16.cpu, r.routerPaced.p99, r.relayPaced.p99, r.establishment.cpu)
	}
	rss, err := process.PeakRSS(b.large.PID())
	return summarise(rounds[1:], b.redisBytesPerUE, rss), err
}

func (b *bed) takeRound(ctx context.Context, r *round) (err error) {
	take := func(s *subject, inFlight int, rate float64) (result sample) {
		if err == nil {
			result, err = s.forward(ctx, inFlight, rate, b.span)
		}
		return result
	}
	r.large, r.router, r.relay = take(b.large, busy, 0), take(b.small, busy, 0), take(b.relay, busy, 0)
	if err == nil {
		r.establishment, err = b.small.establish(ctx, nil)
	}
	r.relay16, r.router16 = take(b.relay, light, 0), take(b.small, light, 0)
	half := max(r.relay.rate, r.relay16.rate) / 2
	r.relayPaced, r.routerPaced = take(b.relay, busy, half), take(b.small, busy, half)
	return err
}

// forward measures messages on known sessions, of UEs drawn from all that are stored.
func (s *subject) forward(ctx context.Context, inFlight int, rate float64, span time.Duration) (sample, error) {
	g, err := s.attach(ctx, firstResident, s.ues, inFlight)
	if err != nil {
		return sample{}, err
	}
	defer g.Close()
	return s.meter(func() (*load.Report, error) {
		return g.Run(ctx, load.Plan{Mix: load.Mix{load.Forward: 1}, Duration: span, Rate: rate}, nil)
	})
}

// establish measures the first sessions of new UEs, and deletes the UEs again.
// Ready, if it is not nil, is called when they have been registered.
func (s *subject) establish(ctx context.Context, ready func()) (sample, error) {
	g, err := s.attach(ctx, firstVisitor, s.ues/2, busy)
	if err != nil {
		return sample{}, err
	}
	defer g.Close()
	if _, err := g.Register(ctx, nil); err != nil {
		return sample{}, err
	}
	if ready != nil {
		ready()
	}
	result, err := s.meter(func() (*load.Report, error) { return g.Establish(ctx, load.KnownSession, nil) })
	if err == nil {
		_, err = g.Delete(ctx, nil)
	}
	return result, err
}

// meter fails if a single message does.
func (s *subject) meter(run func() (*load.Report, error)) (sample, error) {
	// lastWork is for what follows the last answer, such as its acknowledgement.
	const lastWork = 20 * time.Millisecond
	own, redis, err := s.cpu()
	if err != nil {
		return sample{}, err
	}
	report, err := run()
	if err != nil {
		return sample{}, err
	}
	if report.Succeeded == 0 || report.Failed > 0 {
		return sample{}, fmt.Errorf("%d messages succeeded, and %d failed: %w", report.Succeeded, report.Failed, report.Err())
	}
	time.Sleep(lastWork)
	ownAfter, redisAfter, err := s.cpu()
	each := func(total time.Duration) float64 { return total.Seconds() * 1e6 / float64(report.Succeeded) }
	return sample{cpu: each(ownAfter - own), redisCPU: each(redisAfter - redis), rate: report.PerSecond, p99: float64(report.Latency.P99)}, err
}

func (s *subject) cpu() (own, redis time.Duration, err error) {
	if own, err = process.CPU(s.PID()); err == nil && s.redis != nil {
		redis, err = process.CPU(s.redis.PID())
	}
	return own, redis, err
}

// profile saves the router's CPU profile under three of the loads.
func (b *bed) profile(ctx context.Context) error {
	const span = 5 * time.Second
	if err := os.MkdirAll(b.profiles, 0o750); err != nil {
		return err
	}
	var fetches errgroup.Group
	fetch := func(name string, span time.Duration) {
		fetches.Go(func() error {
			return saveProfile(b.small.metrics, "profile", filepath.Join(b.profiles, name+".prof"), span)
		})
	}
	for _, inFlight := range []int{busy, light} {
		fetch(fmt.Sprint("forward-", inFlight), span)
		if _, err := b.small.forward(ctx, inFlight, 0, span); err != nil {
			return err
		}
		if err := fetches.Wait(); err != nil {
			return err
		}
	}
	if _, err := b.small.establish(ctx, func() { fetch("establishment", time.Second) }); err != nil {
		return err
	}
	return fetches.Wait()
}

// saveProfile saves one of Go's profiles of the time to come.
func saveProfile(metrics, kind, path string, span time.Duration) error {
	profile, err := get(fmt.Sprintf("http://%s/debug/pprof/%s?seconds=%.0f", metrics, kind, span.Seconds()))
	if err != nil {
		return err
	}
	return os.WriteFile(path, profile, 0o600)
}

func get(url string) ([]byte, error) {
	response, err := http.Get(url)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %s", url, response.Status, body)
	}
	return body, err
}
