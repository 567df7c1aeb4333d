package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/tools/configimport"
	"github.com/amf-router/amf-router/internal/tools/report"
)

func newConfigImportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "import FILE",
		Short: "Make a configuration from Open5GS's amf.yaml or free5GC's amfcfg.yaml",
		Long: `Make a configuration from Open5GS's amf.yaml or free5GC's amfcfg.yaml: a whole AMF
with the same identity, addresses, tracking areas, slices and security.

It goes to standard output. What could not be carried over is listed on standard
error, each with its line. With "-" the file is read from standard input.`,
		Example: "  amf-router config import /etc/open5gs/amf.yaml > amf-router.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var data []byte
			name := args[0]
			if name == "-" {
				name = "standard input"
				data, err = io.ReadAll(io.LimitReader(cmd.InOrStdin(), strict.MaxFileSize+1))
			} else {
				data, err = strict.ReadFile(name)
			}
			if err != nil {
				return err
			}
			result, err := configimport.Import(name, data)
			if err != nil {
				return err
			}
			if wantsJSON(cmd) {
				return report.NewPrinter(cmd.OutOrStdout(), true).JSON(result)
			}
			if _, err := io.WriteString(cmd.OutOrStdout(), result.Config); err != nil {
				return err
			}
			for _, line := range result.NotCarried.Strings() {
				fmt.Fprintln(cmd.ErrOrStderr(), "not carried over:", report.Safe(line))
			}
			return nil
		},
	}
}
