package ngap_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func run(t *testing.T, input []byte, program string, args ...string) []byte {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	testenv.Must(t, err)
	return output
}

// element is a node of tshark's PDML.
type element struct {
	Name     string    `xml:"name,attr"`
	Show     string    `xml:"show,attr"`
	Children []element `xml:",any"`
}

func (e element) appendFields(fields []string) []string {
	fields = append(fields, strings.TrimPrefix(e.Name, "ngap.")+"="+e.Show)
	for _, child := range e.Children {
		fields = child.appendFields(fields)
	}
	return fields
}

func TestTsharkReadsEveryMessage(t *testing.T) {
	long := bytes.Repeat([]byte{0xab}, 20000)
	all := append(slices.Clone(examples), example{
		&ngap.UplinkNonUEAssociatedNRPPaTransport{RoutingID: long, NRPPaPDU: nrppa}, "id=46 RoutingID=ab" + strings.Repeat(":ab", len(long)-1),
	})
	var dump []byte
	for _, e := range all {
		dump = fmt.Appendf(dump, "000000 % x\n", encode(t, e.message))
	}
	capture := run(t, dump, "text2pcap", "-q", "-P", "ngap", "-", "-")
	var pdml element
	// The radio's and the LMF's messages are opaque to the codec.
	testenv.Must(t, xml.Unmarshal(run(t, capture, "tshark", "-r", "-", "-T", "pdml", "--disable-protocol", "nrppa"), &pdml))
	requireEqual(t, len(pdml.Children), len(all))
	for i, e := range all {
		kind, fields := ngap.KindOf(e.message), pdml.Children[i].appendFields(nil)
		for _, want := range append(strings.Fields(e.fields), kind.String()+"_element=") {
			if !slices.Contains(fields, want) {
				t.Errorf("%s: tshark does not show %.200s", kind, want)
			}
		}
		for _, field := range fields {
			if strings.HasPrefix(field, "_ws.") {
				t.Errorf("%s: %s", kind, field)
			}
		}
	}
}

// realPDUs returns the PDUs of a recording, or those that tshark finds in a capture.
func realPDUs(t *testing.T, file string) (pdus [][]byte) {
	if strings.HasSuffix(file, ".txt") {
		text, err := os.ReadFile(file)
		testenv.Must(t, err)
		for line := range strings.Lines(string(text)) {
			if words := strings.Fields(line); len(words) == 2 && words[0] != "#" {
				pdus = append(pdus, octets(words[1]))
			}
		}
		return pdus
	}
	output := run(t, nil, "tshark", "-r", file, "--disable-protocol", "ngap", "-Y", "sctp.data_payload_proto_id == 60",
		"-T", "fields", "-E", "aggregator=/s", "-e", "data.data")
	for text := range strings.FieldsSeq(string(output)) {
		pdus = append(pdus, octets(text))
	}
	return pdus
}

func TestEveryRealPDUDecodes(t *testing.T) {
	for _, pattern := range []string{"*.pcap*", "*.ngap.txt"} {
		files, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "testdata/real"), pattern))
		if len(files) == 0 {
			t.Fatalf("no file is named %s", pattern)
		}
		for _, file := range files {
			t.Run(filepath.Base(file), func(t *testing.T) {
				pdus, identical := realPDUs(t, file), 0
				for _, pdu := range pdus {
					m := decode(t, pdu)
					again := encode(t, m)
					requireEqual(t, decode(t, again), m)
					if bytes.Equal(again, pdu) {
						identical++
					}
				}
				// The others have an IE that we skip, another order or criticality, or octets after their last IE.
				if t.Logf("%d PDUs, of which %d are encoded again octet for octet", len(pdus), identical); 2*identical <= len(pdus) {
					t.Fail()
				}
			})
		}
	}
}
