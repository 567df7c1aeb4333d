package n2load

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// An AMF has finished its work once it has, for quietTime, called no NF and used less than
// quietCPU. One that is never so quiet is given maxSettling.
const (
	quietTime   = 100 * time.Millisecond
	quietCPU    = quietTime / 50
	maxSettling = 5 * time.Second
)

// meter counts all that the AMF does from the start of a run until it is quiet again.
func (g *Generator) meter(ctx context.Context, run func() *load.Report) (*Result, error) {
	g.core.takeCalls()
	before, err := g.cpu()
	if err != nil {
		return nil, err
	}
	r := &Result{Report: *run(), Calls: map[string]float64{}}
	after, calls, err := g.settle(ctx)
	if err != nil || r.Succeeded == 0 {
		return r, err
	}
	each := func(total float64) float64 { return math.Round(100*total/float64(r.Succeeded)) / 100 }
	for operation, n := range calls {
		if share := each(float64(n)); share > 0 {
			r.Calls[operation] = share
		}
	}
	r.CPU = each(float64((sum(after) - sum(before)).Microseconds()))
	for i, pid := range g.PIDs {
		rss, failed := process.RSS(pid)
		r.Processes = append(r.Processes, Cost{PID: pid, CPU: each(float64((after[i] - before[i]).Microseconds())), RSS: rss})
		err = errors.Join(err, failed)
	}
	return r, err
}

// settle waits until the AMF is quiet, and returns its CPU times and its calls since the run began.
func (g *Generator) settle(ctx context.Context) (used []time.Duration, calls map[string]int, err error) {
	calls = g.core.takeCalls()
	used, err = g.cpu()
	for start, quiet := time.Now(), false; err == nil && !quiet && ctx.Err() == nil && time.Since(start) < maxSettling; {
		time.Sleep(quietTime)
		earlier, further := sum(used), g.core.takeCalls()
		for operation, n := range further {
			calls[operation] += n
		}
		used, err = g.cpu()
		quiet = sum(used)-earlier < quietCPU && len(further) == 0 && !slices.ContainsFunc(g.core.All, (*sim.Server).Busy)
	}
	return used, calls, err
}

func (g *Generator) cpu() (used []time.Duration, err error) {
	used = make([]time.Duration, len(g.PIDs))
	for i := 0; i < len(used) && err == nil; i++ {
		used[i], err = process.CPU(g.PIDs[i])
	}
	return used, err
}

func sum[T time.Duration | float64](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}
