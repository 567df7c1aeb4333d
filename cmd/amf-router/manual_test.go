package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

func TestTheManualListsEveryCommand(t *testing.T) {
	t.Setenv("AMF_ROUTER_ADDR", "")
	t.Setenv("AMF_ROUTER_TOKEN_FILE", "")
	var shared cobra.Command
	new(serviceFlags).add(&shared)
	var text strings.Builder
	fmt.Fprintf(&text, "\n## Reaching a service\n\nThe commands that talk to a running service take these flags.\n\n```text\n%s```\n", shared.PersistentFlags().FlagUsages())

	var describe func(*cobra.Command)
	describe = func(cmd *cobra.Command) {
		if cmd.HasParent() {
			describeCommand(&text, cmd, shared.PersistentFlags())
		}
		for _, below := range cmd.Commands() {
			describe(below)
		}
	}
	describe(newRootCommand())
	golden.Section(t, "../../docs/cli.md", "commands", text.String()+"\n")
}

func describeCommand(text *strings.Builder, cmd *cobra.Command, shared *pflag.FlagSet) {
	level := "##"
	if cmd.Parent().HasParent() {
		level = "###"
	}
	fmt.Fprintf(text, "\n%s %s\n\n%s.\n", level, strings.TrimPrefix(cmd.CommandPath(), "amf-router "), cmd.Short)
	own := pflag.NewFlagSet("", pflag.ContinueOnError)
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		if common := shared.Lookup(f.Name); common == nil || common.Usage != f.Usage {
			own.AddFlag(f)
		}
	})
	if cmd.HasSubCommands() && !own.HasFlags() {
		return
	}
	fmt.Fprintf(text, "\n```text\n%s %s\n", cmd.Parent().CommandPath(), cmd.Use)
	for _, part := range []string{cmd.Long, own.FlagUsages()} {
		if part != "" {
			fmt.Fprintf(text, "\n%s\n", strings.TrimRight(part, "\n"))
		}
	}
	text.WriteString("```\n")
}
