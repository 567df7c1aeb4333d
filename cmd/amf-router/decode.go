package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/tools/explain"
	"github.com/amf-router/amf-router/internal/tools/paste"
	"github.com/amf-router/amf-router/internal/tools/report"
)

const hexHelp = `HEX may be written as it is pasted: in any case, with spaces, colons or 0x, and
as several arguments; quoted, escaped or after a label; or as a dump of Wireshark,
tcpdump -x, xxd, hexdump -C or Open5GS. With "-" it is read from standard input.
A message with a security header is read if it is not really ciphered (NEA0).`

func newDecodeCommand() *cobra.Command {
	var pcap string
	cmd := &cobra.Command{
		Use:   "decode (HEX | --pcap FILE)",
		Short: "Show a UL or DL NAS TRANSPORT",
		Long:  "Show a UL or DL NAS TRANSPORT, a CONTROL PLANE SERVICE REQUEST or a 5GMM STATUS.\n\n" + hexHelp,
		Example: `  amf-router decode 7e00670100062e0501c1ffff120581220101250605766964656f
  amf-router decode --pcap n2.pcapng`,
		GroupID: groupExplain,
		Args:    hexOrCapture,
		RunE: func(cmd *cobra.Command, args []string) error {
			out := report.NewPrinter(cmd.OutOrStdout(), wantsJSON(cmd))
			if pcap != "" {
				return listCapture(cmd, pcap, explain.Listing{
					Walk: explain.DecodeCapture, List: out.List("messages"), IfEmpty: "The capture has no readable message of NAS transport.",
				})
			}
			octets, err := readMessage(cmd, args)
			if err != nil {
				return err
			}
			message, err := explain.Decode(octets)
			if err != nil {
				return err
			}
			return out.Print(message)
		},
	}
	addCaptureFlag(cmd, &pcap)
	return cmd
}

func addCaptureFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "pcap", "", "read the messages from a pcap or pcapng `FILE` of NGAP; - is standard input")
}

// hexOrCapture checks the arguments of a command that has --pcap.
func hexOrCapture(cmd *cobra.Command, args []string) error {
	if hasCapture := cmd.Flag("pcap").Value.String() != ""; hasCapture == (len(args) > 0) {
		return fmt.Errorf("give either a message in hex or --pcap FILE\nSee '%s --help'", cmd.CommandPath())
	}
	return nil
}

// maxHexInput bounds what is read from standard input: the longest NAS message,
// written in the most wasteful way, fits.
const maxHexInput = 1 << 20

// readMessage returns the octets that the arguments spell, or for "-", standard input.
func readMessage(cmd *cobra.Command, args []string) ([]byte, error) {
	text := strings.Join(args, " ")
	if text == "-" {
		input, err := io.ReadAll(io.LimitReader(cmd.InOrStdin(), maxHexInput+1))
		if err != nil {
			return nil, err
		}
		if len(input) > maxHexInput {
			return nil, errors.New("standard input is too long to be one message in hex; for a capture, use --pcap")
		}
		text = string(input)
	}
	return paste.Octets(text)
}

func listCapture(cmd *cobra.Command, path string, listing explain.Listing) error {
	listing.Stderr = cmd.ErrOrStderr()
	return withCapture(cmd, path, func(input io.Reader) error { return listing.Write(cmd.Context(), input) })
}

// withCapture reads a file, or for "-" standard input, and names it in any error.
func withCapture(cmd *cobra.Command, path string, read func(io.Reader) error) error {
	input, name := cmd.InOrStdin(), "standard input"
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		input, name = file, path
	}
	if err := read(input); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
