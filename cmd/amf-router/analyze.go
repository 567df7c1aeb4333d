package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/tools/analyze"
	"github.com/amf-router/amf-router/internal/tools/explain"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// The collector runs seldom, until memory comes near this size.
const analyzeMemory, analyzeGCPercent = 150 << 20, 400

type analyzeFlags struct{ keys, html string }

func newAnalyzeCommand() *cobra.Command {
	var flags analyzeFlags
	cmd := &cobra.Command{
		Use:   "analyze FILE",
		Short: "Say what happened to each UE in a capture, and why it failed",
		Long: `Say what happened to each UE in a capture of N2, whoever made the AMF. Failures come
first, each with what its cause usually means and what to check. No configuration
is needed. A failure is a result, so the exit status is 0.

FILE is a pcap or pcapng, also gzipped; - is standard input. The file of --keys has a
line for each subscriber, such as "imsi-001010000000001,K,OPC", or is YAML with the keys
supi, k, and opc or op. A UE file of UERANSIM serves as it is.`,
		Example: `  amf-router analyze n2.pcapng
  amf-router analyze n2.pcapng --keys subscribers.csv --html n2.html`,
		GroupID: groupExplain,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("give one capture FILE\nSee '%s --help'", cmd.CommandPath())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&flags.keys, "keys", "", "decipher with the SUPI, K and OPc of each subscriber in this `FILE`")
	cmd.Flags().StringVar(&flags.html, "html", "", "also write the report as one HTML page to this `FILE`")
	return cmd
}

func (f *analyzeFlags) run(cmd *cobra.Command, path string) (err error) {
	if os.Getenv("GOMEMLIMIT")+os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(analyzeGCPercent))
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(analyzeMemory))
	}
	options := analyze.Options{Ladders: f.html != ""}
	if sameFile(f.html, path) || sameFile(f.html, f.keys) {
		return errors.New("--html names a file that is to be read, and would overwrite it")
	}
	if f.keys != "" {
		if options.Keys, err = analyze.LoadKeys(f.keys); err != nil {
			return err
		}
	}
	var result *analyze.Report
	err = withCapture(cmd, path, func(input io.Reader) error {
		source, progress, err := explain.Open(cmd.Context(), input, cmd.ErrOrStderr())
		defer progress.Clear()
		if err == nil {
			result, err = analyze.Read(source, options)
		}
		return err
	})
	if err != nil {
		return cmp.Or(context.Cause(cmd.Context()), err)
	}
	defer result.Close()
	if err := context.Cause(cmd.Context()); err != nil {
		return err // the capture is not cut short, as it seemed
	}
	if f.html != "" { // first, so that a pager that is closed early does not cost the page
		if err := writeFile(f.html, func(w io.Writer) error { return result.HTML(w, filepath.Base(path)) }); err != nil {
			return err
		}
	}
	if wantsJSON(cmd) {
		report.NewPrinter(cmd.ErrOrStderr(), false).Warnings(result.Warnings)
		return result.JSON(cmd.OutOrStdout())
	}
	return result.Text(report.NewPrinter(cmd.OutOrStdout(), false))
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// writeFile leaves an existing file as it is unless all of the new one could be made.
func writeFile(path string, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o666)
}
