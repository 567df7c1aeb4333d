package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/remote"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// sessionsPerPage is the least that a page holds, but for the last.
const sessionsPerPage = 100

func newSessionCommand() *cobra.Command {
	service := new(serviceFlags)
	return service.group("session", "List and release PDU sessions", newSessionListCommand(service), newSessionReleaseCommand(service))
}

func newSessionListCommand(service *serviceFlags) *cobra.Command {
	var ue ueFlags
	var smf, pageToken string
	cmd := &cobra.Command{Use: "list (--supi SUPI | --smf SMF)", Short: "List the PDU session routing contexts of a UE or an SMF"}
	ue.add(cmd)
	cmd.Flags().StringVar(&smf, "smf", "", "only the sessions of this `SMF`; without a UE, of all UEs, a page at a time")
	cmd.Flags().StringVar(&pageToken, "page-token", "", "go on after the page that gave this `TOKEN`")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if ue.id() == "" && smf == "" {
			return errors.New("name the UE with --supi SUPI, an emergency UE without one with --pei PEI, or an SMF with --smf SMF")
		}
		return nil
	}
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		if ue.id() == "" {
			page, err := remote.SessionsOfSMF(ctx, c, smf, pageToken, sessionsPerPage)
			if err != nil {
				return err
			}
			return out.SessionsOfSMF(page)
		}
		response, err := c.Admin.ListSessions(ctx, &pb.ListSessionsRequest{UeId: ue.id(), Smf: smf})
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
