// Chaos runs three replicas and a Redis with a Sentinel under load, breaks them,
// the SMFs and the nodes' connections, and then checks a ledger of all that the
// UEs and SMFs saw. It prints each fault, any violations, and the counts last.
//
//	make chaos SEED=7
//
// Everything listens on loopback, and no process outlives the run.
// docs/faults.md describes the method.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// fullRun is the faults of `make chaos`.
var fullRun = map[faultKind]int{
	killReplica: 30, stopReplica: 18, restartRedis: 6, failOverRedis: 4, restartSMF: 8, hangSMF: 14, cutNode: 30,
}

func main() {
	s := settings{timeout: time.Second, out: os.Stdout}
	flag.StringVar(&s.binary, "binary", "bin/amf-router", "the program to run as a replica")
	flag.Uint64Var(&s.seed, "seed", 1, "decides the faults, and what each UE does")
	flag.IntVar(&s.ues, "ues", 1000, "the number of UEs")
	flag.DurationVar(&s.pace, "pace", 5*time.Second, "a UE's mean pause between two procedures")
	span := flag.Duration("span", 90*time.Second, "the time over which the faults are spread")
	flag.Parse()
	s.plan = newPlan(s.seed, fullRun, *span)

	clean, err := runAndReport(s)
	if err != nil {
		fmt.Fprintln(os.Stderr, "chaos:", err)
	}
	if !clean {
		os.Exit(1)
	}
}

// runAndReport keeps the replicas' logs unless the run was clean.
func runAndReport(s settings) (clean bool, err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if s.dir, err = os.MkdirTemp("", "chaos"); err != nil {
		return false, err
	}
	verdict, err := run(ctx, s)
	if clean = err == nil && len(verdict.Violations) == 0; clean {
		defer os.RemoveAll(s.dir)
	} else {
		fmt.Fprintln(s.out, "The replicas' logs are in", s.dir)
	}
	if err == nil {
		printReport(s, verdict)
	}
	return clean, err
}
