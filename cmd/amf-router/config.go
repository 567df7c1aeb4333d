package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/ngap/n2"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newConfigCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "config",
		Short:   "Check or import a configuration file, or print its schema",
		GroupID: groupRun,
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("say what to do: 'config check FILE', 'config import FILE' or 'config schema'")
		},
	}
	cmd.AddCommand(newConfigCheckCommand(), newConfigImportCommand(), newConfigSchemaCommand())
	return cmd
}

func newConfigCheckCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Report all errors and warnings of a configuration file",
		Long: `Report all errors and warnings of a configuration file, each with its line.

The file is read as serve reads it, environment variables included. Nothing is
called, and the certificates and secret files that it names are not opened.`,
		Example: "  amf-router config check examples/config.yaml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if (len(args) == 1) == (path != "") {
				return errors.New("name one file: 'config check FILE'")
			}
			if len(args) == 1 {
				path = args[0]
			}
			cfg, err := routerconfig.Load(path)
			if err == nil {
				err = checkN2Addresses(path, cfg.NGAP)
			}
			out := report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd))
			if err != nil && !wantsJSON(cmd) {
				return err
			}
			return errors.Join(err, out.Print(report.NewConfigCheck(path, cfg, err)))
		},
	}
	cmd.Flags().StringVarP(&path, "config", "c", "", "the file, in place of the argument")
	return cmd
}

// checkN2Addresses reads them as the transport will; package config knows only their schemes.
func checkN2Addresses(path string, ngap *config.NGAP) error {
	if ngap == nil {
		return nil
	}
	var problems strict.Problems
	for i, address := range ngap.Listen {
		if _, err := n2.ParseAddr(address); err != nil {
			problems = append(problems, strict.Problem{File: path, Key: strict.Index("ngap.listen", i), Message: err.Error()})
		}
	}
	if problems == nil {
		return nil
	}
	return problems
}

func newConfigSchemaCommand() *cobra.Command {
	var ofUE bool
	cmd := &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of the configuration, for editors",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			schema := routerconfig.Schema
			if ofUE {
				schema = routerconfig.UESchema
			}
			text, err := schema()
			if err == nil {
				_, err = cmd.OutOrStdout().Write(text)
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&ofUE, "ue", false, "print that of the UE file")
	return cmd
}
