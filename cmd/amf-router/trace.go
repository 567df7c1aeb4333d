package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/remote"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newTraceCommand() *cobra.Command {
	var service serviceFlags
	var ue ueFlags
	var follow, mermaid, start, stop bool
	var pcap string
	var length time.Duration
	cmd := ue.require(&cobra.Command{
		Use:   "trace --supi SUPI [--follow]",
		Short: "Show a UE's recent messages, decisions and NF calls as a call flow",
		Long: `Show what became of a UE's recent messages, on whichever replica.

A UE's last five rejects are always kept for 15 minutes, or until it is deleted. So are
the refusals of its NGAP node, and while few UEs are busy, all steps from its registration
on. To be sure of every step, switch its trace on with --start or --follow. A trace ends by
itself, and other UEs pay nothing for it. Its last 512 steps are kept for an hour.`,
		Example: `  amf-router trace --supi imsi-001010000000001
  amf-router trace --supi imsi-001010000000001 --follow
  amf-router trace --supi imsi-001010000000001 --mermaid > flow.mmd
  amf-router trace --supi imsi-001010000000001 --pcap flow.pcap`,
		GroupID: groupExplain,
	})
	service.add(cmd)
	flags := cmd.Flags()
	flags.BoolVarP(&follow, "follow", "f", false, "keep the trace on, and show new steps until stopped")
	flags.BoolVar(&mermaid, "mermaid", false, "write a Mermaid sequence diagram")
	flags.StringVar(&pcap, "pcap", "", "write the NAS messages of its sessions to a `FILE` for Wireshark; - is standard output")
	flags.BoolVar(&start, "start", false, "switch the trace on, and exit")
	flags.BoolVar(&stop, "stop", false, "switch the trace off, and exit")
	flags.DurationVar(&length, "for", 15*time.Minute, "how long the trace stays on; at most 24h")
	cmd.MarkFlagsMutuallyExclusive("follow", "mermaid", "pcap", "start", "stop")
	return service.leaf(cmd, func(ctx context.Context, c *client.Client, out *report.Printer) error {
		trace := remote.Trace{Admin: c.Admin, UE: ue.id(), Length: length}
		switch {
		case length < time.Second:
			return errors.New("--for must be at least 1s")
		case start:
			end, err := trace.Start(ctx)
			if err != nil {
				return err
			}
			return out.Done(map[string]time.Time{"until": end}, "%s is traced until %s.", ue.id(), end.Format(time.DateTime))
		case stop:
			if err := trace.Stop(ctx); err != nil {
				return err
			}
			return out.Done(ue.identity(), "%s is not traced any more.", ue.id())
		case pcap != "":
			return writeTracePcap(ctx, cmd, trace, out, pcap)
		case follow:
			if _, err := trace.Start(ctx); err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "Tracing %s. Waiting for steps; Ctrl-C stops.\n", report.Safe(ue.id()))
			// --timeout bounds only the start.
			return trace.Follow(cmd.Context(), func(steps []*pb.TraceStep) error { return out.Steps(report.FlowFromProto(steps)) })
		}
		return showHistory(ctx, cmd, trace, out, mermaid)
	})
}

func writeTracePcap(ctx context.Context, cmd *cobra.Command, trace remote.Trace, out *report.Printer, path string) error {
	history, err := trace.History(ctx)
	if err != nil {
		return err
	}
	var written int
	write := func(w io.Writer) (err error) {
		if written, err = remote.WritePcap(w, report.FlowFromProto(history.Steps)); err == nil && written == 0 {
			err = fmt.Errorf("no NAS message is recorded for %s; switch its trace on with --start", report.Safe(trace.UE))
		}
		return err
	}
	if path == "-" {
		return write(cmd.OutOrStdout())
	}
	if err := writeFile(path, write); err != nil {
		return err
	}
	return out.Done(map[string]int{"messages": written}, "Wrote %d NAS messages to %s.", written, path)
}

func showHistory(ctx context.Context, cmd *cobra.Command, trace remote.Trace, out *report.Printer, mermaid bool) error {
	history, err := trace.History(ctx)
	if err != nil {
		return err
	}
	if flow := report.FlowFromProto(history.Steps); mermaid {
		_, err = io.WriteString(cmd.OutOrStdout(), flow.Mermaid())
	} else {
		err = out.Flow(flow)
	}
	if wantsJSON(cmd) {
		return err
	}
	if len(history.Steps) == 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "Nothing is recorded for %s.\n", report.Safe(trace.UE))
	}
	if history.EndTime == nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "Its trace is off, so only rejects are sure to be kept. Use --start or --follow to see every step.")
	}
	return err
}
