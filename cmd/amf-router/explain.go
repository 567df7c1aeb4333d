package main

import (
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/explain"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/report"
)

// accessFlag is the value of --access.
type accessFlag struct{ nas.Access }

func (*accessFlag) Type() string { return "3gpp|non-3gpp" }

func (f *accessFlag) Set(text string) (err error) {
	f.Access, err = nas.ParseAccess(text)
	return err
}

type explainFlags struct {
	config, ue, pcap string
	access           accessFlag
}

func newExplainCommand() *cobra.Command {
	var flags explainFlags
	cmd := &cobra.Command{
		Use:   "explain --config FILE --ue FILE (HEX | --pcap FILE)",
		Short: "Say what becomes of an uplink, and why",
		Long: `Say what becomes of an uplink, and why. The rules are those of the service, but
no NF is called: NFs come from the configuration, and all else from the UE file.
A reject is a result, so the exit status is 0.

` + hexHelp + `

With --pcap, every UE in the capture starts as the UE file says, and keeps its
PDU sessions from message to message.`,
		Example: `  amf-router explain --config examples/config.yaml --ue examples/ue.yaml \
    7e00670100062e0501c1ffff120581220101250605766964656f
  amf-router explain --config examples/config.yaml --ue examples/ue.yaml --pcap n2.pcapng`,
		GroupID: groupExplain,
		Args:    hexOrCapture,
		RunE:    flags.explainOffline,
	}
	cmd.Flags().StringVarP(&flags.config, "config", "c", "", "the configuration `FILE`")
	cmd.Flags().StringVar(&flags.ue, "ue", "", "the `FILE` that describes the UE")
	cmd.Flags().Var(&flags.access, "access", "the access that the message came on")
	addCaptureFlag(cmd, &flags.pcap)
	return cmd
}

func (f *explainFlags) explainOffline(cmd *cobra.Command, args []string) error {
	situation, err := f.situation(cmd)
	if err != nil {
		return err
	}
	out := report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd))
	if f.pcap != "" {
		return listCapture(cmd, f.pcap, explain.Listing{
			Walk: situation.Capture, List: out.List("results"), IfEmpty: "The capture has no readable UL NAS TRANSPORT.",
		})
	}
	message, err := readMessage(cmd, args)
	if err != nil {
		return err
	}
	results, err := situation.Message(message)
	if err != nil {
		return err
	}
	return out.Results(results)
}

// situation reads the two files, and prints those of their warnings that bear on a decision.
func (f *explainFlags) situation(cmd *cobra.Command) (explain.Situation, error) {
	if f.config == "" || f.ue == "" {
		return explain.Situation{}, errors.New("explain needs --config FILE and --ue FILE")
	}
	cfg, err := config.Load(f.config)
	if err != nil {
		return explain.Situation{}, err
	}
	now := time.Now()
	ue, warnings, err := cfg.LoadUE(f.ue, now)
	if err != nil {
		return explain.Situation{}, err
	}
	if cfg.Discovers() {
		warnings = append(warnings, "nothing is discovered offline: only the NFs that the configuration lists are considered")
	}
	report.NewPrinter(cmd.ErrOrStderr(), false).Warnings(slices.Concat(cfg.RoutingWarnings, warnings))
	situation := explain.Situation{Policy: &cfg.Policy, NFs: cfg.NFs, UE: ue, Now: now}
	if cmd.Flags().Changed("access") {
		situation.Access = &f.access.Access
	}
	return situation, nil
}
