package n2load

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// StormTimers are those by which the UEs of a storm try again.
type StormTimers struct {
	// Onset is the time within which all UEs find their cell, get through its random access and make their first attempt.
	Onset time.Duration
	// T3510 bounds an attempt, and T3511 follows one that has failed (TS 24.501 5.5.1.2.7).
	T3510, T3511 time.Duration
	// MaxT302 is the longest wait time of an RRCReject (TS 38.331 5.3.15). A gNB draws each from
	// a sixteenth of it upwards. NAS does not count such an attempt.
	MaxT302 time.Duration
	// Window is the time over which goodput is averaged.
	Window time.Duration
}

// RealTimers have the specifications' values. With 1,000 UEs, a gNB sets up 200 RRC connections a second.
var RealTimers = StormTimers{
	Onset: 5 * time.Second, T3510: 15 * time.Second, T3511: 10 * time.Second, MaxT302: 16 * time.Second, Window: 5 * time.Second,
}

const (
	// maxAttempts are followed by T3502, whose 12 minutes no run waits for.
	maxAttempts = 5
	// One UE in emergencyShare registers for an emergency, at any time within the first T3511.
	emergencyShare = 100
	// maxStorm ends the wait of UEs that an AMF bars for ever.
	maxStorm = 30 * time.Minute
)

// StormReport is how an AMF has borne a storm.
type StormReport struct {
	// OverloadStarts are counted over all gNBs.
	OverloadStarts int `json:"overload_starts"`
	// Barred attempts were refused by a gNB, Shed ones released or rejected by the AMF, and TimedOut ones ended by T3510.
	Barred   int `json:"barred"`
	Shed     int `json:"shed"`
	TimedOut int `json:"timed_out"`
	// EmergenciesRefused counts the attempts of Emergencies that failed in any of those ways.
	Emergencies        int `json:"emergencies"`
	EmergenciesRefused int `json:"emergencies_refused"`
	// PlainCongestion counts the rejects with #22 that were not integrity protected.
	PlainCongestion int `json:"plain_congestion_rejects"`
	// Goodput is the registrations per second in each whole window in which more UEs
	// wanted service than got it: from the start until the last attempt that was turned away.
	Goodput []float64 `json:"goodput"`
}

// GoodputRatio returns the least goodput ÷ the most, or 0 if the AMF was never past its capacity for a window.
func (s *StormReport) GoodputRatio() float64 {
	if len(s.Goodput) == 0 || slices.Max(s.Goodput) == 0 {
		return 0
	}
	return slices.Min(s.Goodput) / slices.Max(s.Goodput)
}

func (s *StormReport) describe(b *report.Block) {
	b.Add("overload", fmt.Sprintf("%d × OVERLOAD START; attempts: %d barred by gNBs, %d shed, %d timed out", s.OverloadStarts, s.Barred, s.Shed, s.TimedOut))
	b.Add("emergencies", fmt.Sprintf("%d, of whose attempts %d failed", s.Emergencies, s.EmergenciesRefused))
	b.Add("plain #22", fmt.Sprint(s.PlainCongestion))
	if len(s.Goodput) > 0 {
		b.Add("goodput", fmt.Sprintf("%.0f a second; the least is %.0f%% of the most", s.Goodput, 100*s.GoodputRatio()))
	}
}

// storm is one that is under way.
type storm struct {
	StormTimers

	mu          sync.Mutex
	report      StormReport
	successes   []int // in each window
	lastRefusal time.Duration
}

// Storm has all UEs register at once, as after a power cut, and try again as real ones do.
// A UE's latency counts from the start. It fails if it would have to wait for T3502.
func (g *Generator) Storm(ctx context.Context, ues []*ngran.UE, timers StormTimers, watch load.Watch) (*Result, error) {
	s := &storm{StormTimers: timers}
	g.storm.Store(s)
	defer g.storm.Store(nil)
	result, err := g.meter(ctx, func() *load.Report {
		return load.AtOnce(ctx, len(ues), maxStorm, watch, func(ctx context.Context, i int, start time.Time) error {
			return failure(ues[i], s.register(ctx, start, ues[i], i%emergencyShare == emergencyShare-1))
		})
	})
	if err != nil {
		return nil, err
	}
	result.Procedure, result.Storm = Registration, s.finish()
	return result, g.verdict(ctx, result)
}

func (s *storm) register(ctx context.Context, start time.Time, ue *ngran.UE, emergency bool) error {
	kind, wait := nas.InitialRegistration, rand.N(max(s.Onset, 1))
	if emergency {
		kind, wait = nas.EmergencyRegistration, rand.N(s.T3511)
	}
	for attempts := 0; ; {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return ctx.Err()
		}
		err := s.attempt(ctx, ue, kind)
		s.count(time.Since(start), err, emergency)
		switch {
		case errors.Is(err, ngran.ErrBarred):
			const steps = 16
			wait = s.MaxT302 / steps * time.Duration(1+rand.N(steps))
		case !isAbnormal(err):
			return err
		default:
			if attempts, wait = attempts+1, s.T3511; attempts == maxAttempts {
				return fmt.Errorf("all %d attempts have failed, the last with: %w", maxAttempts, err)
			}
		}
	}
}

func (s *storm) attempt(ctx context.Context, ue *ngran.UE, kind nas.RegistrationType) error {
	if kind != nas.EmergencyRegistration && ue.Barred() {
		return ngran.ErrBarred
	}
	ctx, cancel := context.WithTimeout(ctx, s.T3510)
	defer cancel()
	err := ue.Register(ctx, kind)
	if errors.Is(err, context.DeadlineExceeded) {
		ue.ReleaseLocally()
	}
	return err
}

// isAbnormal reports a failure after which a UE tries again (TS 24.501 5.5.1.2.7 c, d and e).
func isAbnormal(err error) bool {
	rejected, isReject := errors.AsType[*ngran.RejectedError](err)
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, ngran.ErrReleased) || isReject && rejected.Cause == nas.CauseCongestion
}

func (s *storm) count(now time.Duration, err error, emergency bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := &s.report
	switch {
	case err == nil:
		for len(s.successes) <= int(now/s.Window) {
			s.successes = append(s.successes, 0)
		}
		if s.successes[now/s.Window]++; emergency {
			r.Emergencies++
		}
		return
	case errors.Is(err, ngran.ErrBarred):
		r.Barred++
	case errors.Is(err, context.DeadlineExceeded):
		r.TimedOut++
	default:
		r.Shed++
	}
	if s.lastRefusal = now; emergency {
		r.EmergenciesRefused++
	}
}

// observe sees what the gNBs send and receive. Without a storm, s is nil.
func (s *storm) observe(_ bool, e ngran.Event) {
	if s == nil {
		return
	}
	switch m := e.NGAP.(type) {
	case *ngap.OverloadStart:
		s.increment(&s.report.OverloadStarts)
	case *ngap.DownlinkNASTransport:
		plain, _ := nas.Decode(m.NASPDU) // which a protected one is not
		if reject, ok := plain.(*nas.RegistrationReject); ok && reject.Cause == nas.CauseCongestion {
			s.increment(&s.report.PlainCongestion)
		}
	}
}

func (s *storm) increment(counter *int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	*counter++
}

func (s *storm) finish() *StormReport {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.report
	r.Goodput = make([]float64, s.lastRefusal/s.Window)
	for i := range min(len(r.Goodput), len(s.successes)) {
		r.Goodput[i] = float64(s.successes[i]) / s.Window.Seconds()
	}
	return &r
}
