package main

import (
	"context"
	"os"
	"runtime"
	"time"

	"github.com/amf-router/amf-router/internal/platform/process"
)

const (
	// loadInterval is how often the process looks at its use of the CPU.
	loadInterval = 100 * time.Millisecond
	// The cores in use above which one processor is too few, and below which it is enough.
	spreadAbove, gatherBelow = 0.9, 0.7
	// gatherAfter is for how many intervals it must have been enough.
	gatherAfter = 10
)

// spareProcessors runs Go code on one processor for as long as that is enough, and
// else on all. A message passes through several goroutines, and with a processor
// idle each hand-over wakes a thread, which costs more than the step itself. An
// operator's GOMAXPROCS takes its place.
func spareProcessors() (undo func()) {
	pid := os.Getpid()
	used, err := process.CPU(pid)
	if err != nil || os.Getenv("GOMAXPROCS") != "" || runtime.GOMAXPROCS(0) == 1 {
		return func() {}
	}
	ctx, cancel := context.WithCancel(context.Background())
	runtime.GOMAXPROCS(1)
	go func() {
		defer runtime.SetDefaultGOMAXPROCS()
		var load processorLoad
		for since := time.Now(); ctx.Err() == nil; {
			time.Sleep(loadInterval)
			total, _ := process.CPU(pid) // it has worked before
			cores := float64(total-used) / float64(time.Since(since))
			used, since = total, time.Now()
			if wasSpread := load.spread; load.observe(cores) && !wasSpread {
				runtime.SetDefaultGOMAXPROCS()
			} else if wasSpread && !load.spread {
				runtime.GOMAXPROCS(1)
			}
		}
	}()
	return cancel
}

// processorLoad decides whether all processors are needed.
type processorLoad struct {
	spread bool
	light  int // intervals in a row
}

func (l *processorLoad) observe(cores float64) (spread bool) {
	if l.light++; cores >= gatherBelow {
		l.light = 0
	}
	l.spread = cores > spreadAbove || l.spread && l.light < gatherAfter
	return l.spread
}
