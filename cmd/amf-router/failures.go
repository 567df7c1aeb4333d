package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newFailuresCommand() *cobra.Command {
	var service serviceFlags
	var since time.Duration
	cmd := &cobra.Command{
		Use:   "failures [--since 10m]",
		Short: "Show what has failed lately, grouped by cause and reason",
		Long: `Show what has failed lately, for all UEs and gNBs and on all replicas: the router's
rejects, sessions that an SMF rejected or left unanswered, what a node refused,
and failed NG Setups. The largest group comes first, and names its last UEs.

A failure is kept for 24 hours, also when its UE has deregistered; with Redis,
also when its replica has stopped. "amf-router trace" shows one UE's steps.`,
		Example: "  amf-router failures --since 10m",
		GroupID: groupExplain,
	}
	service.add(cmd)
	cmd.Flags().DurationVar(&since, "since", time.Hour, "how far to look back; at most 24h")
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		if since <= 0 {
			return errors.New("--since must be more than 0, such as 10m")
		}
		response, err := c.Admin.ListFailures(ctx, &pb.ListFailuresRequest{Period: durationpb.New(since)})
		if err != nil {
			return err
		}
		if err := out.Failures(response.Groups, since); err != nil || response.Incomplete == "" {
			return err
		}
		return errors.New("the failures of other replicas are missing: " + report.Safe(response.Incomplete))
	})
}
