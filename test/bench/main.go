// Bench has the runs of docs/performance.md. The last line of each is JSON.
//
//	make bench        the router, beside a bare relay that only passes a message on
//	make bench-peers  the whole AMF, beside Open5GS's
//	make bench-storm  the whole AMF, when all UEs register at once
//	make bench-scale  the whole AMF, with a million UEs
//
// This process is the load generator, and starts what it measures, all on loopback.
// For the first run it runs itself again as the relay and as the SMF.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// settings is the size of a run.
type settings struct {
	binary, engine, profiles string
	fewUEs, manyUEs          int
	rounds                   int
	span                     time.Duration // of one measurement
}

// longestRun stops a run that hangs.
const longestRun = 15 * time.Minute

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	ctx, cancel := context.WithTimeout(ctx, longestRun)
	defer cancel()
	switch {
	case len(args) == 2 && args[0] == smfRole:
		return serveSMF(ctx, args[1])
	case len(args) == 3 && args[0] == relayRole:
		return serveRelay(ctx, args[1], args[2])
	case len(args) > 0 && wholeAMFRuns[args[0]] != nil:
		return runWholeAMF(ctx, args[0], args[1:], out)
	}
	var s settings
	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	flags.StringVar(&s.binary, "binary", "bin/amf-router", "the router")
	flags.StringVar(&s.engine, "engine", "", "its sbi.engine, if not the default")
	flags.StringVar(&s.profiles, "profiles", "", "a `folder` for the router's CPU profiles, taken after the measurements")
	flags.IntVar(&s.fewUEs, "ues", 10_000, "UEs in the small store")
	flags.IntVar(&s.manyUEs, "many-ues", 1_000_000, "UEs in the large store")
	flags.IntVar(&s.rounds, "rounds", 13, "how often each measurement is taken")
	flags.DurationVar(&s.span, "span", time.Second, "the length of one measurement")
	_ = flags.Parse(args) // it exits on an error
	if s.rounds < 1 || s.fewUEs < 2 {
		return errors.New("-rounds must be at least 1, and -ues at least 2")
	}

	b := &bed{settings: s, out: out}
	defer b.close()
	if err := b.setUp(ctx); err != nil {
		return b.withLogs(err)
	}
	figures, err := b.measure(ctx)
	if err == nil && s.profiles != "" {
		err = b.profile(ctx)
	}
	if err != nil {
		return err
	}
	return figures.write(out)
}
