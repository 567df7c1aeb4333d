// Interop takes a UE through the life of its sessions in a 5G core that is
// already running. It starts a router from one of the example configurations,
// plays the NGAP node, the RAN and the UE, and prints each step and then a count.
//
//	make interop NRF=http://127.0.0.10:8000
//	make interop NRF=http://127.0.0.10:7777 SCP=http://127.0.0.200:7777
//
// The subscriber must exist in the core, and should not be in use.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"
)

// stepTimeout bounds one step.
const stepTimeout = 15 * time.Second

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		if !errors.Is(err, errFailed) {
			fmt.Fprintln(os.Stderr, "interop:", err)
		}
		os.Exit(1)
	}
}

var errFailed = errors.New("a step failed")

func run(ctx context.Context, args []string, out io.Writer) error {
	s, err := parseSettings(args)
	if err != nil {
		return err
	}
	r, err := startRouter(ctx, s)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%s\n\n", s)
	u := &ue{router: r, settings: s}
	all := u.steps()
	passed := runSteps(ctx, all, out)
	if passed < len(all) {
		u.cleanUp(ctx)
	}
	err = r.stop(ctx)
	if passed < len(all) || s.verbose {
		fmt.Fprintf(out, "\nThe router's log:\n%s", r.log.String())
	}
	if passed < len(all) && err == nil {
		err = errFailed
	}
	fmt.Fprintf(out, "\n%d of %d steps passed\n", passed, len(all))
	return err
}

// A step says what it saw, or why it failed.
type step struct {
	name string
	run  func(context.Context) (string, error)
}

// runSteps stops at the first failure, since each step builds on those before.
func runSteps(ctx context.Context, steps []step, out io.Writer) (passed int) {
	for _, s := range steps {
		ctx, cancel := context.WithTimeout(ctx, stepTimeout)
		seen, err := s.run(ctx)
		cancel()
		if err != nil {
			fmt.Fprintf(out, "FAIL  %-18s %v\n", s.name, err)
			break
		}
		fmt.Fprintf(out, "ok    %-18s %s\n", s.name, seen)
		passed++
	}
	return passed
}
