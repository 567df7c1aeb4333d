package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/tools/lab/demo"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// demoOutput is the JSON of the demo command.
type demoOutput struct {
	Scenes []demo.Scene `json:"scenes"`
	*demo.Playground
}

func newDemoCommand() *cobra.Command {
	var keep bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Show a tour of real exchanges with a simulated core",
		Long: `Start the service, a simulated core, a gNB and some UEs in this process, on free loopback
ports, and show their exchanges as call flows. It needs no file and no other program.`,
		GroupID: groupRun,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			d, err := demo.Start(cmd.Context())
			if err != nil {
				return err
			}
			if err = showDemo(cmd, d, keep); err == nil && keep {
				<-cmd.Context().Done()
			}
			return errors.Join(err, d.Close())
		},
	}
	cmd.Flags().BoolVar(&keep, "keep", false, "stay up after the tour, and print commands to try")
	return cmd
}

func showDemo(cmd *cobra.Command, d *demo.Demo, keep bool) error {
	var output demoOutput
	w := cmd.OutOrStdout()
	out := report.NewPrinter(w, wantsJSON(cmd))
	err := d.Tour(cmd.Context(), func(scene demo.Scene) error {
		if output.Scenes = append(output.Scenes, scene); wantsJSON(cmd) {
			return nil
		}
		return errors.Join(out.Block(report.Block{Title: fmt.Sprintf("%d. %s", len(output.Scenes), scene.Title), Style: report.Strong}), out.Steps(scene.Steps))
	})
	if err != nil {
		return err
	}
	if keep {
		output.Playground = new(d.Playground(os.Args[0]))
	}
	if wantsJSON(cmd) {
		return out.JSON(output)
	}
	_, err = io.WriteString(w, nextSteps(output.Playground))
	return err
}

func nextSteps(p *demo.Playground) string {
	if p == nil {
		return "\nAll of this crossed real sockets: N2 and gRPC on the left, HTTP/2 on the right. With --keep it stays up, for you to try.\n"
	}
	return fmt.Sprintf("\nThe lab stays up until Ctrl-C. In another terminal, watch a session find its way round a dead SMF:\n\n  %s\n\nMetrics are at %s, and the SBI at %s.\n",
		strings.Join(p.Commands, "\n  "), p.Metrics, p.SBI)
}
