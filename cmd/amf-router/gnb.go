package main

import (
	"context"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newGNBCommand() *cobra.Command {
	service, request := new(serviceFlags), new(pb.ListGNBsRequest)
	list := &cobra.Command{Use: "list", Short: "List the gNBs that are connected, and those that were refused and why"}
	list.Flags().StringVar(&request.Node, "node", "", "only the gNBs of this `NODE`")
	return service.group("gnb", "List the gNBs of all NGAP nodes",
		service.leaf(list, func(ctx context.Context, c *client.Client, out *report.Printer) error {
			response, err := c.Admin.ListGNBs(ctx, request)
			if err != nil {
				return err
			}
			return out.GNBs(response.Gnbs)
		}))
}
