package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/n2load"
)

// comparison is the run of ours beside other AMFs.
type comparison struct {
	*site
	open5GSPath, otherPath, profiles string
	ues, rounds                      int
	withApart, withLatency           bool

	ours, apart, other, open5GS *wholeAMF // all but the first may be nil
}

// comparisonRound has the turns with 16 in flight, and those at a fixed rate.
type comparisonRound struct{ closed, paced map[*wholeAMF]turn }

func peersRun(flags *flag.FlagSet) wholeAMFRun {
	c := new(comparison)
	flags.StringVar(&c.open5GSPath, "open5gs", "", "the `path` of open5gs-amfd")
	flags.StringVar(&c.otherPath, "against", "", "the `path` of another build of amf-router to compare with")
	flags.StringVar(&c.profiles, "profiles", "", "a `folder` for our profiles of each procedure, taken after the measurements")
	flags.IntVar(&c.ues, "ues", 2000, "the UEs of a round")
	flags.IntVar(&c.rounds, "rounds", 7, "how often each measurement is taken")
	flags.BoolVar(&c.withApart, "apart", true, "also measure node and router in separate processes")
	flags.BoolVar(&c.withLatency, "p99", true, "also measure latency at a fixed rate")
	return c.run
}

func (c *comparison) run(ctx context.Context, s *site) (figures, error) {
	if c.site = s; c.rounds < 1 || c.ues < 2 {
		return nil, errors.New("-rounds must be at least 1, and -ues at least 2")
	}
	if err := c.setUp(ctx); err != nil {
		return nil, err
	}
	logged := c.logged()
	rounds, err := c.measure(ctx)
	if err != nil {
		return nil, err
	}
	if c.logged() > logged {
		fmt.Fprintln(c.out, c.withLogs(errors.New("\nwarning: an AMF has logged errors, whose cost is in its figures")))
	}
	last := rounds[len(rounds)-1].closed
	for _, a := range given(c.ours, c.other, c.open5GS) {
		fmt.Fprintf(c.out, "\nSBI calls of %s\n", a.name)
		for _, p := range n2load.Procedures {
			fmt.Fprintf(c.out, "  %-16s %s\n", p, last[a][p].DescribeCalls())
		}
	}
	for _, a := range given(c.ours, c.apart) {
		if err == nil && c.profiles != "" {
			err = c.profile(ctx, a, last[a])
		}
	}
	return c.summarise(rounds), err
}

func given(amfs ...*wholeAMF) []*wholeAMF {
	return slices.DeleteFunc(amfs, func(a *wholeAMF) bool { return a == nil })
}

func (c *comparison) setUp(ctx context.Context) (err error) {
	c.ours, err = c.startOurs(ctx, "ours", c.binary, false)
	if err == nil && c.withApart {
		c.apart, err = c.startOurs(ctx, "apart", c.binary, true)
	}
	if err == nil && c.otherPath != "" {
		c.other, err = c.startOurs(ctx, "other", c.otherPath, false)
	}
	if err == nil && c.open5GSPath != "" {
		c.open5GS, err = c.startOpen5GS(ctx, c.open5GSPath, 2*c.ues)
	}
	return err
}

// measure warms up with many in flight, which also shows the highest rates.
func (c *comparison) measure(ctx context.Context) (rounds []comparisonRound, err error) {
	all := given(c.ours, c.apart, c.other, c.open5GS)
	warmUp, err := inTurns(ctx, all, 0, c.ues, always(flood))
	if err != nil {
		return nil, err
	}
	c.showRound(0, all, warmUp)
	for i := 1; i <= c.rounds; i++ {
		var r comparisonRound
		if r.closed, err = inTurns(ctx, all, i, c.ues, always(closedLoop)); err == nil && c.withLatency {
			r.paced, err = inTurns(ctx, given(c.ours, c.other, c.open5GS), i, c.ues/2, func(p n2load.Procedure) load.Pace {
				pace, reference := flood, cmp.Or(c.open5GS, c.other, c.ours)
				if slices.Contains(measured, p) {
					pace.Rate = max(warmUp[reference][p].PerSecond, r.closed[reference][p].PerSecond) / 2
				}
				return pace
			})
		}
		if err != nil {
			return nil, err
		}
		c.showRound(i, all, r.closed)
		rounds = append(rounds, r)
	}
	return rounds, nil
}

func (c *comparison) summarise(rounds []comparisonRound) (all figures) {
	type measure func(comparisonRound, *wholeAMF, n2load.Procedure) float64
	cpu := func(r comparisonRound, a *wholeAMF, p n2load.Procedure) float64 { return r.closed[a][p].CPU }
	p99 := func(r comparisonRound, a *wholeAMF, p n2load.Procedure) float64 {
		return float64(r.paced[a][p].Latency.P99)
	}
	// add gives a figure for each procedure, of one AMF or divided by that of a second.
	add := func(key string, target float64, of measure, amfs ...*wholeAMF) {
		if slices.Contains(amfs, nil) {
			return
		}
		for _, p := range measured {
			all = append(all, over(rounds, fmt.Sprintf(key, p), target, func(r comparisonRound) float64 {
				if len(amfs) == 1 {
					return of(r, amfs[0], p)
				}
				return of(r, amfs[0], p) / of(r, amfs[1], p)
			}))
		}
	}
	add("%s_ratio", 0.5, cpu, c.ours, c.open5GS)
	add("apart_%s_ratio", 0.8, cpu, c.apart, c.open5GS)
	if c.withLatency && c.open5GS != nil {
		add("%s_p99_ratio", 1, p99, c.ours, c.open5GS)
		all = append(all, all[len(all)-len(measured):].worst("p99_ratio"))
	}
	add("against_%s_ratio", 0, cpu, c.ours, c.other)
	for _, a := range given(c.ours, c.apart, c.other, c.open5GS) {
		add(a.name+"_%s_cpu_us", 0, cpu, a)
		if a == c.ours {
			add("redis_%s_cpu_us", 0, func(r comparisonRound, a *wholeAMF, p n2load.Procedure) float64 {
				return r.closed[a][p].Processes[1].CPU
			}, a)
		}
		if a != c.apart {
			add(a.name+"_%s_per_second", 0, func(r comparisonRound, a *wholeAMF, p n2load.Procedure) float64 { return r.closed[a][p].PerSecond }, a)
		}
		if a != c.apart && c.withLatency {
			add(a.name+"_%s_p99_us", 0, p99, a)
		}
	}
	return all
}

// profile saves PROCESS-PROCEDURE.prof and .allocs. The rates of a turn say how long each must last.
func (c *comparison) profile(ctx context.Context, a *wholeAMF, rates turn) error {
	const rounds, margin = 5, 1.5
	ues, err := a.newUEs(rounds * c.ues)
	if err = cmp.Or(err, os.MkdirAll(c.profiles, 0o750)); err != nil {
		return err
	}
	for _, p := range n2load.Procedures {
		var tasks errgroup.Group
		span := time.Duration(math.Ceil(margin*float64(len(ues))/rates[p].PerSecond)) * time.Second
		for name, metrics := range a.metrics {
			if path := filepath.Join(c.profiles, name+"-"+string(p)); slices.Contains(measured, p) {
				tasks.Go(func() error { return saveProfile(metrics, "profile", path+".prof", span) })
				tasks.Go(func() error { return saveProfile(metrics, "allocs", path+".allocs", span) })
			}
		}
		_, err := a.run(ctx, p, ues, closedLoop)
		if err = errors.Join(err, tasks.Wait()); err != nil {
			return err
		}
	}
	return nil
}
