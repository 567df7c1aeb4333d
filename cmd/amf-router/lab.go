package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/time/rate"

	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/lab/traffic"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// labFlags are those of the lab command itself.
type labFlags struct {
	service    serviceFlags
	path, host string
	dialect    string
	key, opc   string
	eap        bool
	node       string
	duration   time.Duration
	traffic    traffic.Options
}

func newLabCommand() *cobra.Command {
	var f labFlags
	cmd := &cobra.Command{
		Use:   "lab --config FILE",
		Short: "Simulate the NFs of a configuration, and UEs",
		Long: `Run a simulator for every NF that the router's configuration lists, each on the
port of its url, until SIGTERM or an interrupt. They call the router at sbi.advertise.
At an AUSF every IMSI of the PLMN is a subscriber, with --key and --opc and the null
protection scheme. So any gNB and UE can attach, though no user data flows.
With nrf.url, also run that NRF; a file that lists no SMF then gets an SMF, a UDM,
a PCF and an AUSF to discover.

With --ues, also be an NGAP node whose UEs keep a gentle, varied traffic going.
The commands below tell a running simulator to misbehave.`,
		Example: `  amf-router serve --config examples/lab.yaml &
  amf-router lab --config examples/lab.yaml --ues 10 &
  amf-router lab kill smf-a --config examples/lab.yaml`,
		GroupID: groupLab,
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cmd.PersistentFlags().StringVarP(&f.path, "config", "c", "", "the router's configuration `FILE`")
	flags := cmd.Flags()
	flags.StringVar(&f.host, "listen-host", lab.Loopback, "the `HOST` that the simulators bind; whoever reaches them controls them")
	flags.StringVar(&f.key, "key", lab.SampleK, "every subscriber's K, in `HEX`")
	flags.StringVar(&f.opc, "opc", lab.SampleOPc, "every subscriber's OPc, in `HEX`")
	flags.StringVar(&f.dialect, "dialect", "", "behave as a real `CORE` does, faults included: "+strings.Join(sim.DialectNames(), ", "))
	flags.BoolVar(&f.eap, "eap", false, "authenticate by EAP-AKA', not 5G-AKA")
	flags.IntVar(&f.traffic.UEs, "ues", 0, "how many UEs to register at --addr")
	flags.DurationVar(&f.traffic.Interval, "interval", time.Second, "a UE's mean pause between two activities")
	flags.DurationVar(&f.duration, "duration", 0, "stop after this time; 0 is never")
	flags.StringVar(&f.node, "node", "", `the `+"`NODE`"+` of the UEs (default: that of the credential, or "lab" without one)`)
	// The way to the service is for this command alone, not for those below it.
	var endpoint cobra.Command
	f.service.addEndpoint(&endpoint)
	flags.AddFlagSet(endpoint.PersistentFlags())
	cmd.AddCommand(newLabOrderCommands(&f.path)...)
	return cmd
}

func (f *labFlags) run(cmd *cobra.Command) error {
	switch {
	case f.path == "":
		return errors.New("give the router's configuration with --config FILE")
	case f.traffic.UEs < 0 || f.traffic.UEs > traffic.MaxUEs:
		return fmt.Errorf("--ues must be from 0 to %d", traffic.MaxUEs)
	case f.traffic.Interval <= 0 || f.duration < 0:
		return errors.New("--interval must be above 0, and --duration not below")
	}
	credentials, err := f.credentials()
	if err != nil {
		return err
	}
	dialect, err := sim.ParseDialect(f.dialect)
	if err != nil {
		return fmt.Errorf("--dialect: %w", err)
	}
	cfg, err := routerconfig.Load(f.path)
	if err != nil {
		return err
	}
	core, err := lab.StartCore(cfg, f.host, credentials, dialect)
	if err != nil {
		return err
	}
	defer core.Close()
	if len(core.All) == 0 {
		return fmt.Errorf("%s lists no NF to simulate; examples/lab.yaml has one of each type", f.path)
	}
	out := report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd))
	if err := out.Print(core.Roster(cfg.SBI.Advertise)); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(cmd.Context())
	defer cancel()
	if f.duration > 0 {
		defer time.AfterFunc(f.duration, cancel).Stop()
	}
	if f.traffic.UEs == 0 {
		<-ctx.Done()
		return nil
	}
	summary, err := f.runTraffic(ctx, cfg, core, report.NewPrinter(cmd.ErrOrStderr(), false))
	if err != nil {
		return f.service.Explain(err)
	}
	return out.Print(summary)
}

func (f *labFlags) credentials() (c sim.Credentials, err error) {
	c.EAP = f.eap
	if c.K, err = security.ParseKey128(f.key); err != nil {
		return c, fmt.Errorf("--key: %w", err)
	}
	if c.OPc, err = security.ParseKey128(f.opc); err != nil {
		return c, fmt.Errorf("--opc: %w", err)
	}
	return c, nil
}

func (f *labFlags) runTraffic(ctx context.Context, cfg *routerconfig.Config, core *lab.Core, log *report.Printer) (traffic.Summary, error) {
	c, err := f.service.Dial()
	if err != nil {
		return traffic.Summary{}, err
	}
	defer c.Close()
	if f.node == "" && f.service.TokenFile == "" && f.service.CertFile == "" {
		f.node = lab.NodeName
	}
	// A router that is down would otherwise fill the screen.
	seldom := rate.Sometimes{Interval: time.Second}
	f.traffic.OnFailure = func(err error) { seldom.Do(func() { log.Warnings([]string{err.Error()}) }) }
	node, err := ran.Attach(ctx, c, ran.Options{Name: f.node, OnDetach: func(err error) {
		why, _, _ := strings.Cut(f.service.Explain(err).Error(), "\n")
		f.traffic.OnFailure(fmt.Errorf("waiting for the router: %s", why))
	}})
	if errors.Is(err, context.Canceled) {
		err = fmt.Errorf("the router at %s was never reached", f.service.Addr)
	}
	if err != nil {
		return traffic.Summary{}, err
	}
	summary := traffic.Run(ctx, cfg, core, node, f.traffic)
	return summary, node.Close()
}
