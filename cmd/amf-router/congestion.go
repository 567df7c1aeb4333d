package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// snssaiFlag is the value of --snssai.
type snssaiFlag struct{ nas.SNSSAI }

func (*snssaiFlag) Type() string { return "SST[-SD]" }

func (f *snssaiFlag) Set(text string) (err error) {
	f.SNSSAI, err = nas.ParseSNSSAI(text)
	return err
}

// congestionFlags names what is congested.
type congestionFlags struct {
	dnn    string
	snssai snssaiFlag
}

func (f *congestionFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.dnn, "dnn", "", "the `DNN`")
	cmd.Flags().Var(&f.snssai, "snssai", "the slice, such as 1 or 1-000002")
}

func newCongestionCommand() *cobra.Command {
	service := new(serviceFlags)
	list := service.leaf(&cobra.Command{Use: "list", Short: "List the congestion control in force"},
		func(ctx context.Context, c *client.Client, out *report.Printer) error {
			response, err := c.Admin.ListCongestion(ctx, &pb.ListCongestionRequest{})
			if err != nil {
				return err
			}
			return out.Congestion(response)
		})
	return service.group("congestion", "Turn requests for a DNN or a slice away, on all replicas",
		newCongestionSetCommand(service), newCongestionClearCommand(service), list)
}

func newCongestionSetCommand(service *serviceFlags) *cobra.Command {
	var what congestionFlags
	var backOff, lasts time.Duration
	cmd := &cobra.Command{
		Use:   "set [--dnn DNN] [--snssai SLICE]",
		Short: "Start congestion control",
		Long: `Start congestion control for a DNN (cause #22), a slice (#69) or the pair (#67).
It holds for all replicas until it is cleared, or for as long as --for says.`,
		Example: "  amf-router congestion set --dnn iot --back-off 5m --for 1h",
	}
	what.add(cmd)
	cmd.Flags().DurationVar(&backOff, "back-off", 0, "how long UEs are told to wait (default: policy.back_off)")
	cmd.Flags().DurationVar(&lasts, "for", 0, "how long it lasts (default: until it is cleared)")
	cmd.MarkFlagsOneRequired("dnn", "snssai")
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		if cmd.Flags().Changed("for") && lasts <= 0 {
			return errors.New("--for must be a time above zero, such as 30m")
		}
		congestion := &pb.Congestion{Dnn: what.dnn, Snssai: convert.SNSSAIToProto(what.snssai.SNSSAI), BackOff: convert.DurationToProto(backOff)}
		response, err := c.Admin.SetCongestion(ctx, &pb.SetCongestionRequest{Congestion: congestion, Duration: convert.DurationToProto(lasts)})
		if err != nil {
			return err
		}
		if lasts > 0 && response.Congestion == nil {
			return errors.New("the congestion is set, but the service is of a release that cannot end it by itself: clear it yourself")
		}
		report.NewPrinter(cmd.ErrOrStderr(), false).Warnings(response.Warnings)
		return out.CongestionSet(cmp.Or(response.Congestion, congestion))
	})
}

func newCongestionClearCommand(service *serviceFlags) *cobra.Command {
	var what congestionFlags
	var all bool
	cmd := &cobra.Command{Use: "clear ([--dnn DNN] [--snssai SLICE] | --all)", Short: "End congestion control that was set at run time"}
	what.add(cmd)
	cmd.Flags().BoolVar(&all, "all", false, "all that was set at run time")
	cmd.MarkFlagsOneRequired("dnn", "snssai", "all")
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		response, err := c.Admin.ClearCongestion(ctx, &pb.ClearCongestionRequest{Dnn: what.dnn, Snssai: convert.SNSSAIToProto(what.snssai.SNSSAI), All: all})
		if err != nil {
			return err
		}
		if response.Cleared == 0 && !all {
			return errors.New("no such entry was set at run time\nSee 'amf-router congestion list'; one that is configured ends when it is taken out of the file")
		}
		return out.Done(map[string]uint32{"cleared": response.Cleared}, "Entries cleared: %d.", response.Cleared)
	})
}
