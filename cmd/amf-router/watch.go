package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/remote"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newWatchCommand() *cobra.Command {
	var service serviceFlags
	var node string
	cmd := &cobra.Command{
		Use:   "watch [--node NODE]",
		Short: "Stand in for an NGAP node, and print its events",
		Long: `Stand in for an NGAP node until stopped: print and acknowledge each of its events,
starting with those that have waited.

A node has one stream, so this takes the place of a real node of that name, whose
UEs then get no downlinks. To look on without taking part, use "amf-router trace".`,
		GroupID: groupOperate,
	}
	service.addEndpoint(cmd)
	cmd.Flags().StringVar(&node, "node", "", "the `NODE` to stand in for (default: that of the credential, else \"default\")")
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		return remote.Watcher{
			Node: node,
			Show: func(event *pb.Event) error { return out.Event(report.EventFromProto(event), time.Now()) },
			Attached: func() {
				if !wantsJSON(cmd) {
					fmt.Fprintf(cmd.ErrOrStderr(), "Attached to %s. Waiting for events; Ctrl-C stops.\n", service.Addr)
				}
			},
			Lost: func(error) {
				report.NewPrinter(cmd.ErrOrStderr(), false).Warnings([]string{"the stream has ended; attaching again"})
			},
		}.Run(ctx, c)
	})
}
