package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

// The groups of commands in the help text.
const (
	groupRun     = "run"
	groupExplain = "explain"
	groupOperate = "operate"
	groupLab     = "lab"
)

// outputFormat is the value of --output, which every command takes.
type outputFormat string

const (
	textOutput outputFormat = "text"
	jsonOutput outputFormat = "json"
)

func (f *outputFormat) String() string { return string(*f) }
func (f *outputFormat) Type() string   { return "text|json" }

func (f *outputFormat) Set(value string) error {
	if format := outputFormat(value); format != textOutput && format != jsonOutput {
		return fmt.Errorf("want %s or %s", textOutput, jsonOutput)
	}
	*f = outputFormat(value)
	return nil
}

// wantsJSON reports whether the command was given -o json.
func wantsJSON(cmd *cobra.Command) bool {
	return cmd.Flag("output").Value.String() == string(jsonOutput)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "amf-router",
		Short:         "Route NAS payloads as a 5G AMF does, and explain every decision",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	format := textOutput
	root.PersistentFlags().VarP(&format, "output", "o", "form of the output")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nSee '%s --help'", err, cmd.CommandPath())
	})
	root.AddGroup(
		&cobra.Group{ID: groupRun, Title: "Run:"},
		&cobra.Group{ID: groupExplain, Title: "Find out why:"},
		&cobra.Group{ID: groupOperate, Title: "Work with a running service:"},
		&cobra.Group{ID: groupLab, Title: "Test a lab:"},
	)
	root.AddCommand(newAnalyzeCommand(), newDecodeCommand(), newExplainCommand(), newFailuresCommand(), newTraceCommand(), newDoctorCommand(), newConfigCommand())
	root.AddCommand(newBenchCommand(), newScenarioCommand(), newLabCommand())
	root.AddCommand(newDemoCommand(), newServeCommand(), newNodeCommand(), newVersionCommand())
	root.AddCommand(newUECommand(), newSendCommand(), newSessionCommand(), newWatchCommand(), newCongestionCommand(), newSMFCommand(), newGNBCommand())
	return root
}
