package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

const uplinkHelp = `In place of HEX, any of --dnn, --snssai, --session and --request-type makes a UE's
request for a PDU session. Without --dnn or --snssai, the request names none.`

// requestTypes are the values of --request-type, in the order of their codes.
var requestTypes = []string{"none", "initial", "existing", "initial-emergency", "existing-emergency", "modification", "ma"}

// uplinkFlags describes a UL NAS TRANSPORT with a 5GSM request.
type uplinkFlags struct {
	dnn, snssai, requestType string
	session                  uint8
}

func (f *uplinkFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.dnn, "dnn", "", "ask for a session to this `DNN`")
	flags.StringVar(&f.snssai, "snssai", "", "ask for a session in this `SLICE`, such as 1 or 1-000002")
	flags.Uint8Var(&f.session, "session", 1, "the PDU session `ID` of the request")
	flags.StringVar(&f.requestType, "request-type", "initial", "its `TYPE`: "+strings.Join(requestTypes[1:], ", ")+" or none")
}

// describesUplink reports whether a command was given any of the flags.
func describesUplink(cmd *cobra.Command) bool {
	return slices.ContainsFunc([]string{"dnn", "snssai", "session", "request-type"}, cmd.Flags().Changed)
}

// checkArgs wants exactly one source of messages.
func (*uplinkFlags) checkArgs(cmd *cobra.Command, args []string) error {
	sources, hasCapture := "a message in hex", cmd.Flags().Changed("pcap")
	if cmd.Flag("pcap") != nil {
		sources += " or --pcap FILE"
	}
	if hasHex := len(args) > 0; describesUplink(cmd) && !hasHex && !hasCapture || !describesUplink(cmd) && hasHex != hasCapture {
		return nil
	}
	return fmt.Errorf("give either %s, or describe a request with --dnn, --snssai, --session or --request-type\nSee '%s --help'", sources, cmd.CommandPath())
}

// message returns what the flags describe, or else what the arguments spell.
func (f *uplinkFlags) message(cmd *cobra.Command, args []string) ([]byte, error) {
	if !describesUplink(cmd) {
		return readMessage(cmd, args)
	}
	if f.session < 1 || nas.PDUSessionID(f.session) > nas.MaxPDUSessionID {
		return nil, fmt.Errorf("--session must be from 1 to %d", nas.MaxPDUSessionID)
	}
	var snssai nas.SNSSAI
	var dnn nas.DNN
	var sliceErr, dnnErr error
	requestType, typeErr := parseRequestType(f.requestType)
	if cmd.Flags().Changed("snssai") {
		snssai, sliceErr = nas.ParseSNSSAI(f.snssai)
	}
	if cmd.Flags().Changed("dnn") {
		dnn, dnnErr = nas.ParseDNN(f.dnn)
	}
	if err := errors.Join(typeErr, sliceErr, dnnErr); err != nil {
		return nil, err
	}
	request := payload.SessionRequest(nas.PDUSessionID(f.session), requestType, snssai, dnn)
	return request.Encode(), nil
}

// parseRequestType also takes the specification's name, and the code that decode shows.
func parseRequestType(text string) (nas.RequestType, error) {
	words := strings.NewReplacer("-", " ", "_", " ")
	for code, name := range requestTypes {
		t := nas.RequestType(code)
		for _, spelling := range []string{name, t.String()} {
			if strings.EqualFold(words.Replace(text), words.Replace(spelling)) || code > 0 && text == strconv.Itoa(code) {
				return t, nil
			}
		}
	}
	return 0, fmt.Errorf("--request-type: %q is none of %s", text, strings.Join(requestTypes, ", "))
}
