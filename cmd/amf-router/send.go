package main

import (
	"context"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newSendCommand() *cobra.Command {
	var service serviceFlags
	var ue ueFlags
	var access accessFlag
	var uplink uplinkFlags
	cmd := &cobra.Command{
		Use:   "send --supi SUPI (--dnn DNN ... | HEX)",
		Short: "Send an uplink, as the UE's NGAP node would",
		Long: `Send a plain UL NAS TRANSPORT or CONTROL PLANE SERVICE REQUEST, as the UE's NGAP
node would. A reject is a result, so the exit status is 0. What an NF sends later,
such as the accept of a session, goes to the node: see "amf-router watch".

` + uplinkHelp + `

HEX may be written as it is pasted. With "-" it is read from standard input.`,
		Example: `  amf-router send --supi imsi-001010000000001 --dnn internet --session 5
  amf-router send --supi imsi-001010000000001 7e00670100062e0501c1ffff120581`,
		GroupID: groupOperate,
		Args:    uplink.checkArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			message, err := uplink.message(cmd, args)
			if err != nil {
				return err
			}
			return service.call(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
				response, err := c.SendUplink(ctx, &pb.SendUplinkRequest{
					UeId: ue.id(), Access: convert.AccessToProto(access.Access), Message: &pb.SendUplinkRequest_Octets{Octets: message},
				})
				if err != nil {
					return err
				}
				if err := out.Results(report.ResultsFromProto(response.Results, message)); err != nil {
					return err
				}
				return response.Error.Err()
			})
		},
	}
	service.add(cmd)
	uplink.add(cmd)
	cmd.Flags().Var(&access, "access", "the access that the message came on")
	return ue.require(cmd)
}
