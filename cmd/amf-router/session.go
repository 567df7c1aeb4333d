package main

import (
	"context"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newSessionCommand() *cobra.Command {
	service := new(serviceFlags)
	return service.group("session", "List and release a UE's PDU sessions", newSessionListCommand(service), newSessionReleaseCommand(service))
}

func newSessionListCommand(service *serviceFlags) *cobra.Command {
	var ue ueFlags
	cmd := ue.require(&cobra.Command{Use: "list --supi SUPI", Short: "List a UE's PDU session routing contexts"})
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		response, err := c.Admin.ListSessions(ctx, &pb.ListSessionsRequest{UeId: ue.id()})
		if err != nil {
			return err
		}
		return out.Sessions(response.Sessions)
	})
}

func newSessionReleaseCommand(service *serviceFlags) *cobra.Command {
	var ue ueFlags
	var id uint32
	cmd := ue.require(&cobra.Command{
		Use:   "release --supi SUPI --id ID",
		Short: "Release a PDU session at its SMF",
		Long: `Release a PDU session at its SMF, and forget it. The UE's node gets a
session-released event; the UE finds out at its next service request.`,
	})
	cmd.Flags().Uint32Var(&id, "id", 0, "the PDU session `ID`")
	cobra.CheckErr(cmd.MarkFlagRequired("id"))
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		if _, err := c.Admin.ReleaseSession(ctx, &pb.ReleaseSessionRequest{UeId: ue.id(), PduSessionId: id}); err != nil {
			return err
		}
		return out.Done(map[string][]uint32{"released": {id}}, "Session %d of %s is released.", id, ue.id())
	})
}
