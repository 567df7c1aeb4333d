package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/remote"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newSMFCommand() *cobra.Command {
	service := new(serviceFlags)
	list := service.leaf(&cobra.Command{Use: "list", Short: "List the SMFs, with their sessions, and check that they answer"},
		func(ctx context.Context, c *client.Client, out *report.Printer) error {
			response, err := c.Admin.ListSMFs(ctx, &pb.ListSMFsRequest{Check: true})
			if err != nil {
				return err
			}
			return out.SMFs(response.Smfs)
		})
	resume := &cobra.Command{
		Use: "resume SMF", Short: "Give a drained SMF new sessions again", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return service.call(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
				if _, err := c.Admin.ResumeSMF(ctx, &pb.ResumeSMFRequest{Smf: args[0]}); err != nil {
					return err
				}
				return out.Done(map[string]string{"resumed": args[0]}, "%s gets new sessions again.", args[0])
			})
		},
	}
	return service.group("smf", "List SMFs, and take one out of service", list, newSMFDrainCommand(service), resume)
}

func newSMFDrainCommand(service *serviceFlags) *cobra.Command {
	var release, wait bool
	cmd := &cobra.Command{
		Use: "drain SMF", Short: "Keep new sessions away from an SMF, on all replicas", Args: cobra.ExactArgs(1),
		Long: `Keep new sessions away from an SMF, on all replicas. Those that it has stay.

With --release the service ends them too, but for emergency sessions, at
smf_restart.rate. Each UE is told as smf_restart.tell_ue says, and may ask for
a new session, which another SMF gets. 'smf resume' stops that.`,
		Example: "  amf-router smf drain smf-a --release --wait",
	}
	cmd.Flags().BoolVar(&release, "release", false, "also release its sessions, and tell their UEs")
	cmd.Flags().BoolVar(&wait, "wait", false, "return when it has no session left; only a --timeout that is given limits this")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if wait && !cmd.Flags().Changed("timeout") {
			service.timeout = 0
		}
		return service.call(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
			response, err := c.Admin.DrainSMF(ctx, &pb.DrainSMFRequest{Smf: args[0], Release: release})
			if err != nil {
				return err
			}
			if release && response.Id == "" {
				return fmt.Errorf("%s is drained, but the service is of a release that cannot end its sessions", args[0])
			}
			report.NewPrinter(cmd.ErrOrStderr(), false).Warnings(response.Warnings)
			sessions := "Those that it has stay; 'amf-router smf list' counts them."
			switch {
			case wait:
				sessions = "It has none left."
				err = remote.AwaitDrain(ctx, c, cmp.Or(response.Id, args[0]), func(left uint64) { cmd.PrintErrf("Sessions left: %d\n", left) })
			case release:
				sessions = "Those that it has are being released; 'amf-router smf list' counts them."
			}
			if err != nil {
				return err
			}
			return out.Done(map[string]string{"drained": args[0]}, "%s gets no new sessions. %s", args[0], sessions)
		})
	}
	return cmd
}
