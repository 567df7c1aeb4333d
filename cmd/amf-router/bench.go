package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// benchmark is what the flags of bench ask for.
type benchmark struct {
	options  load.Options
	plan     load.Plan
	mix, dnn string
	snssai   snssaiFlag
	keep     bool
	n2       n2Flags
	screen   io.Writer
}

func newBenchCommand() *cobra.Command {
	var service serviceFlags
	b := benchmark{snssai: snssaiFlag{nas.NewSNSSAI(1, nas.NoSD)}}
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Put a running service or any AMF under load, and report its rate and latency",
		Long: `Act as an NGAP node: register UEs, give each a session, send messages for a while,
and delete the UEs again. Each answer is checked, and a wrong one is an error.

The kinds of message for --mix:
  forward    a 5GSM message on a known session, to which the SMF has no answer
  modify     a modification request, answered by the SMF's command
  establish  a session, up to its accept; a UE's next one releases it as a duplicate
  reject     a DNN that is not subscribed, returned with #91

The load reaches the service's SMFs; "amf-router lab" has some that take it. UEs that
have these SUPIs already are replaced.

` + n2Help,
		Example: `  amf-router bench --ues 10000 --duration 30s
  amf-router bench --rate 5000 --mix forward=8,establish=1,reject=1
  amf-router bench --n2 sctp://127.0.0.5:38412 --plmn 999-70 --ues 5000 --in-flight 16 --pid 4711`,
		GroupID: groupLab,
	}
	service.addEndpoint(cmd)
	flags := cmd.Flags()
	flags.IntVar(&b.options.UEs, "ues", 1000, "the number of UEs")
	flags.StringVar(&b.mix, "mix", string(load.Forward), "the kinds of message, as `KIND=WEIGHT,...`")
	flags.DurationVar(&b.plan.Duration, "duration", 10*time.Second, "how long to send; at most 24h")
	flags.Float64Var(&b.plan.Rate, "rate", 0, "messages per second, with latency counted from when each was due (default: a closed loop)")
	flags.IntVar(&b.options.InFlight, "in-flight", 128, "the most messages that wait for an answer at once")
	flags.DurationVar(&b.options.Timeout, "timeout", 10*time.Second, "how long to wait for one answer")
	flags.StringVar(&b.options.Node, "node", "bench", "the `NODE` to act as")
	b.options.FirstSUPI = "imsi-001019000000000"
	flags.Var((*supiFlag)(&b.options.FirstSUPI), "first-supi", "the `SUPI` from which the UEs are numbered")
	flags.Var(&b.snssai, "snssai", "the slice of the sessions")
	flags.StringVar(&b.dnn, "dnn", "internet", "their `DNN`")
	flags.Uint32Var(&b.options.TAC, "tac", 1, "the UEs' tracking area")
	flags.BoolVar(&b.keep, "keep", false, "leave the UEs and their sessions at the service")
	b.n2.add(cmd)
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		b.screen = cmd.ErrOrStderr()
		if err := cmp.Or(b.n2.check(cmd), b.parse()); err != nil {
			return err
		}
		if cmd.Flags().Changed("n2") {
			return b.runN2(cmd)
		}
		return service.call(cmd, b.run)
	}
	return cmd
}

func (b *benchmark) parse() (err error) {
	if b.plan.Mix, err = load.ParseMix(b.mix); err != nil {
		return fmt.Errorf("--mix: %w", err)
	}
	b.options.SNSSAI = b.snssai.SNSSAI
	if b.options.DNN, err = nas.ParseDNN(b.dnn); err != nil {
		return fmt.Errorf("--dnn: %w", err)
	}
	return b.plan.Check()
}

func (b *benchmark) run(ctx context.Context, c *client.Client, out *report.Printer) (err error) {
	g, err := load.Attach(ctx, c, b.options)
	if err != nil {
		return err
	}
	defer g.Close()
	if !b.keep {
		defer func() {
			_, left := b.phase("deleting UEs", func(w load.Watch) (*load.Report, error) { return g.Delete(context.WithoutCancel(ctx), w) })
			err = errors.Join(err, left)
		}()
	}
	_, err = b.phase("registering UEs", func(w load.Watch) (*load.Report, error) { return g.Register(ctx, w) })
	if err == nil && b.plan.Mix.NeedsSession() {
		_, err = b.phase("establishing sessions", func(w load.Watch) (*load.Report, error) { return g.Establish(ctx, load.KnownSession, w) })
	}
	if err != nil {
		return err
	}
	result, err := b.phase("sending", func(w load.Watch) (*load.Report, error) { return g.Run(ctx, b.plan, w) })
	if err == nil {
		err = out.Print(result)
	}
	if err == nil && result.Failed > 0 {
		err = fmt.Errorf("%d messages failed", result.Failed)
	}
	return err
}

// phase runs one part of the benchmark below a progress bar.
func (b *benchmark) phase(name string, run func(load.Watch) (*load.Report, error)) (*load.Report, error) {
	watch, done := b.progress(name)
	defer done()
	result, err := run(watch)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return result, nil
}

// progress shows a bar until done is called.
func (b *benchmark) progress(name string) (watch load.Watch, done func()) {
	bar := report.NewTaskProgress(b.screen)
	return func(p load.Progress) {
		bar.Show(p.Fraction, fmt.Sprintf("%s: %d done, %d failed", name, p.Done, p.Failed))
	}, bar.Clear
}
