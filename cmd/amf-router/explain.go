package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/explain"
	"github.com/amf-router/amf-router/internal/tools/report"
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
	service          serviceFlags
	known            ueFlags
	uplink           uplinkFlags
}

func newExplainCommand() *cobra.Command {
	var flags explainFlags
	cmd := &cobra.Command{
		Use:   "explain (--config FILE --ue FILE | --supi SUPI) (--dnn DNN ... | HEX | --pcap FILE)",
		Short: "Say what becomes of an uplink, and why",
		Long: `Say what becomes of an uplink, and why. The rules are those of the service, but
no NF is called: NFs come from the configuration, and all else from the UE file.
A reject is a result, so the exit status is 0.

With --supi, a running service is asked about a UE that it knows. It may read from
the NRF and the UDM, and changes nothing.

` + uplinkHelp + "\n\n" + hexHelp + `

With --pcap, every UE in the capture starts as the UE file says, and keeps its
PDU sessions from message to message. Each result says where it differs from what the
captured network did.`,
		Example: `  amf-router explain --config examples/config.yaml --ue examples/ue.yaml --dnn video --snssai 1
  amf-router explain --config examples/config.yaml --ue examples/ue.yaml \
    7e00670100062e0501c1ffff120581220101250605766964656f
  amf-router explain --config examples/config.yaml --ue examples/ue.yaml --pcap n2.pcapng
  amf-router explain --addr 127.0.0.1:50051 --supi imsi-001010000000001 7e00670100062e0501c1ffff120581`,
		GroupID: groupExplain,
		Args:    flags.uplink.checkArgs,
		RunE:    flags.run,
	}
	cmd.Flags().StringVarP(&flags.config, "config", "c", "", "the configuration `FILE`")
	cmd.Flags().StringVar(&flags.ue, "ue", "", "the `FILE` that describes the UE")
	cmd.Flags().Var(&flags.access, "access", "the access that the message came on")
	addCaptureFlag(cmd, &flags.pcap)
	flags.uplink.add(cmd)
	flags.service.add(cmd)
	flags.known.add(cmd)
	return cmd
}

func (f *explainFlags) run(cmd *cobra.Command, args []string) error {
	switch {
	case f.known.id() == "" && !cmd.Flags().Changed("addr"):
		return f.explainOffline(cmd, args)
	case f.known.id() == "" || f.config != "" || f.ue != "" || f.pcap != "":
		return errors.New("to ask a running service, give --supi SUPI and a message, without --config, --ue or --pcap")
	}
	return f.askService(cmd, args)
}

func (f *explainFlags) askService(cmd *cobra.Command, args []string) error {
	message, err := f.uplink.message(cmd, args)
	if err == nil {
		message, err = nas.Unprotect(message)
	}
	if err != nil {
		return err
	}
	return f.service.call(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		response, err := c.Admin.ExplainUplink(ctx, &pb.ExplainUplinkRequest{
			UeId: f.known.id(), Access: convert.AccessToProto(f.access.Access), Message: &pb.ExplainUplinkRequest_Octets{Octets: message},
		})
		if err != nil {
			return err
		}
		return out.Results(report.ResultsFromProto(response.Results, message))
	})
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
	message, err := f.uplink.message(cmd, args)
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
		return explain.Situation{}, errors.New("explain needs --config FILE and --ue FILE, or --supi SUPI to ask a running service")
	}
	cfg, err := routerconfig.Load(f.config)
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
