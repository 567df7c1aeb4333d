// Chaos runs routers, NGAP nodes and Redis as processes, with the lab's gNBs, UEs
// and NFs. It breaks all of them under load, and then checks a ledger of what the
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
	"maps"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
)

// fullStage is the faults of each stage of `make chaos`. A Cluster has slot migrations too.
var fullStage = map[faultKind]int{
	killRouter: 22, stopRouter: 12, killNode: 14, stopNode: 6, loseNode: 1, cutNode: 16, cutGNB: 22,
	restartRedis: 3, failOverRedis: 3, fillRedis: 4, partition: 16, longPartition: 1,
	restartSMF: 5, hangSMF: 12, failUDM: 8, failAUSF: 8, failSMSF: 8, failNRF: 8,
}

const slotMigrations = 8

// lastRestart leaves UEs at rest with dead sessions, at the SMF that counts its references.
var lastRestart = plan{{kind: restartSMF, track: smfTrack, target: 1, lasts: moment}}

func fullRun(seed uint64, span time.Duration) []stage {
	onCluster := maps.Clone(fullStage)
	onCluster[moveSlots] = slotMigrations
	return []stage{
		{redistest.Sentinel, newPlan(2*seed, fullStage, span), lastRestart},
		{redistest.Cluster, newPlan(2*seed+1, onCluster, span), lastRestart},
	}
}

func main() {
	s := settings{timeout: time.Second, patience: recoveryTimeout, out: os.Stdout}
	flag.StringVar(&s.binary, "binary", "bin/amf-router", "the program to run as routers and nodes")
	flag.Uint64Var(&s.seed, "seed", 1, "decides the faults, and what each UE does")
	flag.IntVar(&s.ues, "ues", 300, "the number of UEs")
	flag.DurationVar(&s.pace, "pace", 3*time.Second, "a UE's mean pause between two procedures")
	span := flag.Duration("span", 2*time.Minute, "the time over which each stage's faults are spread")
	only := flag.String("only", "", "run one stage: sentinel or cluster")
	flag.DurationVar(&s.patience, "patience", s.patience, "how long a check waits for what must come to be")
	flag.Parse()
	s.stages = slices.DeleteFunc(fullRun(s.seed, *span), func(st stage) bool { return *only != "" && string(st.setup) != *only })
	if len(s.stages) == 0 {
		fmt.Fprintf(os.Stderr, "chaos: -only takes sentinel or cluster, not %q\n", *only)
		os.Exit(2)
	}

	clean, err := runAndReport(s)
	if err != nil {
		fmt.Fprintln(os.Stderr, "chaos:", err)
	}
	if !clean {
		os.Exit(1)
	}
}

// runAndReport keeps the logs unless the run was clean.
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
		fmt.Fprintln(s.out, "The logs are in", s.dir)
	}
	if err == nil {
		printReport(s, verdict)
	}
	return clean, err
}
