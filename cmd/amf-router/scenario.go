package main

import (
	"bytes"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/tools/lab/scenario"
)

func newScenarioCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "scenario",
		Short:   "Test a configuration against scenario files",
		GroupID: groupLab,
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newScenarioRunCommand())
	return cmd
}

func newScenarioRunCommand() *cobra.Command {
	var junitPath string
	var live bool
	cmd := &cobra.Command{
		Use:   "run PATH...",
		Short: "Run scenario files, or all below a folder",
		Long: `Run scenario files, or all below a folder.

A scenario gives a configuration, a UE and some uplinks, and says what is to
become of each. It runs offline, on the rules of the service, or with --live through
the service itself. The exit status is not 0 if a case fails.
scenarios/README.md describes the format.`,
		Example: `  amf-router scenario run scenarios
  amf-router scenario run my-lab/ --junit report.xml`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			scenarios, err := scenario.Load(paths...)
			if err != nil {
				return err
			}
			var driver scenario.Driver = scenario.Offline{}
			if live {
				driver = scenario.Live{}
			}
			outcome, err := scenario.Run(cmd.Context(), driver, scenarios)
			if err != nil {
				return err
			}
			if err := outcome.Write(cmd.OutOrStdout(), wantsJSON(cmd)); err != nil {
				return err
			}
			if err := writeJUnit(junitPath, outcome); err != nil {
				return err
			}
			if outcome.Failed > 0 {
				return fmt.Errorf("%d of %d cases failed", outcome.Failed, len(outcome.Cases))
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&live, "live", false, "run each case through a service of its own, with simulated NFs on free loopback ports")
	cmd.Flags().StringVar(&junitPath, "junit", "", "also write the results to this `file` as JUnit XML")
	return cmd
}

func writeJUnit(path string, outcome *scenario.Report) error {
	if path == "" {
		return nil
	}
	var document bytes.Buffer
	if err := outcome.WriteJUnit(&document); err != nil {
		return err
	}
	return os.WriteFile(path, document.Bytes(), 0o644)
}
