package main

import (
	"context"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newSMFCommand() *cobra.Command {
	service := new(serviceFlags)
	list := service.leaf(&cobra.Command{Use: "list", Short: "List the SMFs, with their sessions"},
		func(ctx context.Context, c *client.Client, out *report.Printer) error {
			response, err := c.Admin.ListSMFs(ctx, &pb.ListSMFsRequest{})
			if err != nil {
				return err
			}
			return out.SMFs(response.Smfs)
		})
	drain := &cobra.Command{
		Use: "drain SMF", Short: "Keep new sessions away from an SMF, on all replicas", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return service.call(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
				if _, err := c.Admin.DrainSMF(ctx, &pb.DrainSMFRequest{Smf: args[0]}); err != nil {
					return err
				}
				return out.Done(map[string]string{"drained": args[0]}, "%s gets no new sessions. Those that it has stay; 'amf-router smf list' counts them.", args[0])
			})
		},
	}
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
	return service.group("smf", "List SMFs, and take one out of service", list, drain, resume)
}
