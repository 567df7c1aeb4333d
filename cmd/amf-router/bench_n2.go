package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/n2load"
	"github.com/amf-router/amf-router/internal/tools/report"
)

const n2Help = `With --n2, load any AMF instead: be its gNBs and UEs, and its NRF, AUSF, UDM, PCF and
SMF. Give the AMF the NRF at --nrf-listen. Each of these is done once by every UE:
  registration     initial, by SUCI, with 5G-AKA
  establishment    a session, until the SMF has the gNB's tunnel
  message          a 5GSM message on it, until it is at the SMF
  release          to idle, until the SMF has deactivated the user plane
  service request  from idle, until the SMF has the gNB's tunnel again
  deregistration   unless --keep is given
Each gets its rate, latency and SBI calls, and with --pid the CPU time that the AMF
has used until it was quiet again. The first failure ends the run.

With --storm, all UEs register at once instead, one in 100 for an emergency, and try
again by a phone's timers. The gNBs obey OVERLOAD START.`

// n2Flags are the flags of bench that only a run over N2 has.
type n2Flags struct {
	n2load.Options
	plmn  string
	pids  []int
	wait  time.Duration
	storm bool
}

func (f *n2Flags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.N2, "n2", "", "load the AMF at this N2 `ADDRESS`: sctp://HOST:PORT or unix:///PATH")
	flags.StringVar(&f.SBI, "sbi", "http://127.0.0.1:7777", "with --n2, the `URL` at which NFs call the AMF")
	flags.StringVar(&f.NRF, "nrf-listen", "127.0.0.1:8000", "with --n2, the `IP:PORT` of the NRF; the AUSF, UDM, PCF and SMF take the next four ports")
	flags.StringVar(&f.plmn, "plmn", "001-01", "with --n2, the `MCC-MNC` of the gNBs, and of the default --first-supi")
	flags.IntVar(&f.GNBs, "gnbs", 4, "with --n2, the number of gNBs")
	flags.IntSliceVar(&f.pids, "pid", nil, "with --n2, the `PID,...` of the processes whose CPU time and memory are read (needs Linux)")
	flags.DurationVar(&f.wait, "wait", time.Minute, "with --n2, how long the AMF may take to start and to find the NFs")
	flags.BoolVar(&f.storm, "storm", false, "with --n2, have all UEs register at once, as after a power cut")
}

// check refuses the flags that the kind of run would ignore.
func (f *n2Flags) check(cmd *cobra.Command) error {
	changed := cmd.Flags().Changed
	unused, why := []string{"sbi", "nrf-listen", "plmn", "gnbs", "pid", "wait", "storm"}, "needs --n2"
	if changed("n2") {
		unused = []string{"mix", "duration", "node", "addr", "token-file", "tls", "tls-ca", "tls-cert", "tls-key", "tls-server-name"}
		why = "does not go with --n2"
		if f.storm && changed("rate") {
			unused, why = []string{"rate"}, "does not go with --storm"
		}
	}
	if i := slices.IndexFunc(unused, changed); i >= 0 {
		return fmt.Errorf("--%s %s", unused[i], why)
	}
	return nil
}

// parseN2 completes the options.
func (b *benchmark) parseN2(cmd *cobra.Command) (err error) {
	f := &b.n2
	mcc, mnc, _ := strings.Cut(f.plmn, "-")
	if f.TAI.PLMN, err = nas.ParsePLMN(mcc, mnc); err != nil {
		return fmt.Errorf("--plmn: %w", err)
	}
	const maxTAC = 1<<24 - 1
	if b.options.TAC > maxTAC {
		return fmt.Errorf("--tac must be from 0 to %d", maxTAC)
	}
	f.TAI.TAC, f.SNSSAI, f.DNN = nas.TAC(b.options.TAC), b.options.SNSSAI, b.options.DNN
	if !cmd.Flags().Changed("first-supi") {
		b.options.FirstSUPI = ("imsi-" + mcc + mnc + "9000000000")[:len(b.options.FirstSUPI)]
	}
	for _, pid := range f.pids {
		if _, err := process.RSS(pid); err != nil {
			return fmt.Errorf("--pid %d: %w", pid, err)
		}
	}
	return cmp.Or(f.CheckUEs(b.options.FirstSUPI, b.options.UEs), b.pace().Check())
}

func (b *benchmark) pace() load.Pace {
	return load.Pace{InFlight: b.options.InFlight, Rate: b.plan.Rate, Timeout: b.options.Timeout}
}

func (b *benchmark) runN2(cmd *cobra.Command) error {
	if err := b.parseN2(cmd); err != nil {
		return err
	}
	defer n2load.CollectSeldom()()
	g, err := n2load.Start(b.n2.Options)
	if err != nil {
		return err
	}
	defer g.Close()
	g.PIDs = slices.Compact(slices.Sorted(slices.Values(b.n2.pids)))
	var results n2load.Results
	if results.Algorithms, err = b.connect(cmd.Context(), g); err != nil {
		return err
	}
	results.Procedures, err = b.runProcedures(cmd.Context(), g)
	if len(results.Procedures) == 0 {
		return err
	}
	return errors.Join(report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd)).Print(&results), err)
}

func (b *benchmark) connect(ctx context.Context, g *n2load.Generator) (algorithms string, err error) {
	ctx, cancel := context.WithTimeout(ctx, b.n2.wait)
	defer cancel()
	bar := report.NewTaskProgress(b.screen)
	defer bar.Clear()
	bar.Show(0, "waiting for the AMF, whose NRF is "+g.NRFURL())
	if algorithms, err = g.Connect(ctx, b.options.FirstSUPI); err != nil {
		err = fmt.Errorf("%w\nIt must have %s as its NRF, take NFs' calls at --sbi, and serve --plmn, --tac and --snssai", err, g.NRFURL())
	}
	return algorithms, err
}

func (b *benchmark) runProcedures(ctx context.Context, g *n2load.Generator) (results []*n2load.Result, err error) {
	ues, err := g.NewUEs(b.options.FirstSUPI, b.options.UEs)
	procedures := n2load.Procedures
	if b.n2.storm {
		procedures = []n2load.Procedure{n2load.Registration, n2load.Deregistration}
	}
	for _, p := range procedures {
		if err != nil || p == n2load.Deregistration && b.keep {
			break
		}
		var result *n2load.Result
		watch, done := b.progress(string(p))
		if p == n2load.Registration && b.n2.storm {
			result, err = g.Storm(ctx, ues, n2load.RealTimers, watch)
		} else {
			result, err = g.Run(ctx, p, ues, b.pace(), watch)
		}
		if done(); result != nil {
			results = append(results, result)
		}
	}
	return results, err
}
