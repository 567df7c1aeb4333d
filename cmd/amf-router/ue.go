package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/remote"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// maxListedUEs bounds one run of "ue list", which holds what it shows in memory.
const maxListedUEs = 100_000

func newUECommand() *cobra.Command {
	service := new(serviceFlags)
	return service.group("ue", "Register, look at, deregister and forget UEs",
		newUEPutCommand(service), newUEListCommand(service), newUEShowCommand(service), newUERefreshCommand(service),
		newUEDeregisterCommand(service), newUEDeleteCommand(service))
}

func newUEPutCommand(service *serviceFlags) *cobra.Command {
	var fresh bool
	cmd := &cobra.Command{
		Use:   "put FILE",
		Short: "Register a UE, or replace its MM context",
		Long: `Register the UE that a file describes, as its NGAP node would, or replace its
MM context. Its sessions and waiting downlinks stay. Without "idle" it wakes.`,
		Example: "  amf-router ue put examples/ue.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			now := time.Now()
			ue, warnings, err := routerconfig.LoadUE(args[0], now)
			if err != nil {
				return err
			}
			if len(ue.Sessions) > 0 {
				warnings = append(warnings, args[0]+`: "sessions" is for explain only, and is ignored: a running service keeps its own`)
			}
			report.NewPrinter(cmd.ErrOrStderr(), false).Warnings(warnings)
			return service.call(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
				if _, err := c.PutUE(ctx, &pb.PutUERequest{Ue: convert.MMContextToProto(&ue.MMContext, now), FreshRegistration: fresh}); err != nil {
					return err
				}
				return out.Done(report.Identity{SUPI: ue.SUPI, PEI: ue.PEI}, "%s is registered at node %q.", ue.ID(), ue.Node)
			})
		},
	}
	cmd.Flags().BoolVar(&fresh, "fresh", false, "as a new registration: release its sessions, and drop what waits for it")
	return cmd
}

func newUEListCommand(service *serviceFlags) *cobra.Command {
	var node, pageToken string
	var limit int
	cmd := &cobra.Command{Use: "list", Short: "List UEs, a page at a time"}
	cmd.Flags().StringVar(&node, "node", "", "only the UEs of this `NODE`")
	cmd.Flags().IntVar(&limit, "limit", 100, "about how many to show")
	cmd.Flags().StringVar(&pageToken, "page-token", "", "go on after the page that gave this `TOKEN`")
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		if limit < 1 || limit > maxListedUEs {
			return fmt.Errorf("--limit must be from 1 to %d", maxListedUEs)
		}
		page, err := remote.ListUEs(ctx, c, node, pageToken, limit)
		if err != nil {
			return err
		}
		return out.UEs(page)
	})
}

func newUEShowCommand(service *serviceFlags) *cobra.Command {
	var ue ueFlags
	cmd := ue.require(&cobra.Command{Use: "show --supi SUPI", Short: "Show what the service knows about a UE"})
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		response, err := c.Admin.GetUE(ctx, &pb.GetUERequest{UeId: ue.id()})
		if err != nil {
			return err
		}
		return out.Print(report.UEFromProto(response.Record))
	})
}

func newUERefreshCommand(service *serviceFlags) *cobra.Command {
	var ue ueFlags
	cmd := ue.require(&cobra.Command{Use: "refresh --supi SUPI", Short: "Read a UE's subscription from the UDM now, and show the UE"})
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		response, err := c.Admin.RefreshUE(ctx, &pb.RefreshUERequest{UeId: ue.id()})
		if err != nil {
			return err
		}
		return out.Print(report.UEFromProto(response.Record))
	})
}

func newUEDeleteCommand(service *serviceFlags) *cobra.Command {
	var ue ueFlags
	cmd := ue.require(&cobra.Command{Use: "delete --supi SUPI", Short: "Forget a UE, and release its sessions"})
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		// The node's call, so that whichever credential put the UE can delete it.
		if _, err := c.DeleteUE(ctx, &pb.DeleteUERequest{UeId: ue.id(), ByOperator: true}); err != nil {
			return err
		}
		return out.Done(ue.identity(), "%s is deleted.", ue.id())
	})
}

func newUEDeregisterCommand(service *serviceFlags) *cobra.Command {
	var ue ueFlags
	var reregister bool
	cmd := ue.require(&cobra.Command{
		Use: "deregister --supi SUPI", Short: "Have a UE's NGAP node deregister it",
		Long: `Have a UE's NGAP node deregister it, be it connected or idle. The command returns
once the request is in the node's queue; "amf-router trace" shows what follows.`,
	})
	cmd.Flags().BoolVar(&reregister, "reregister", false, "tell the UE to register again")
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		response, err := c.Admin.DeregisterUE(ctx, &pb.DeregisterUERequest{UeId: ue.id(), ReregistrationRequired: reregister})
		if err != nil {
			return err
		}
		return out.Done(ue.identity(), "Node %q is asked to deregister %s.", response.Node, ue.id())
	})
}
