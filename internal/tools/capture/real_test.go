package capture_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

func TestRealCaptures(t *testing.T) {
	list := testenv.Shared(t, "testdata/real/captures.jsonl")
	rows, err := os.ReadFile(list)
	testenv.Must(t, err)
	for line := range strings.SplitSeq(strings.TrimSpace(string(rows)), "\n") {
		var row struct {
			File    string
			Uplinks []string `json:"uplink_nas_transport"`
		}
		testenv.Must(t, json.Unmarshal([]byte(line), &row))
		t.Run(row.File, func(t *testing.T) {
			file, err := os.ReadFile(filepath.Join(filepath.Dir(list), row.File))
			testenv.Must(t, err)
			got := read(t, file)
			var uplinks []string
			for _, m := range got.messages {
				if messageType, _ := nas.MessageTypeOf(m.NAS); messageType == nas.TypeULNASTransport {
					uplinks = append(uplinks, fmt.Sprintf("%x", m.NAS))
				}
			}
			requireEqual(t, uplinks, row.Uplinks)
			requireEqual(t, got.stats.Warnings(), nil)
			requireAgreementWithTshark(t, file, got)
		})
	}
}

func TestTsharkAgreesOnGeneratedNGAP(t *testing.T) {
	var packets [][]byte
	for tsn, pdu := range everyCarrier() {
		packets = append(packets, gnb1.packet(chunk(whole, uint32(tsn), pdu)))
	}
	file := rawIP(t, packets...)
	requireAgreementWithTshark(t, file, read(t, file))
}

// requireAgreementWithTshark compares the NAS PDUs of each frame, and the IDs and
// TAC that come with them.
func requireAgreementWithTshark(t *testing.T, file []byte, got result) {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "tshark"), "-r", "-", "-T", "json",
		"-e", "ngap.NAS_PDU", "-e", "ngap.pDUSessionNAS_PDU", "-e", "ngap.nAS_PDU",
		"-e", "ngap.RAN_UE_NGAP_ID", "-e", "ngap.AMF_UE_NGAP_ID", "-e", "ngap.tAC")
	cmd.Stdin = bytes.NewReader(file)
	output, err := cmd.Output()
	testenv.Must(t, err)
	var frames []struct {
		Source struct{ Layers map[string][]string } `json:"_source"`
	}
	testenv.Must(t, json.Unmarshal(output, &frames))
	requireEqual(t, got.stats.Frames, len(frames))

	pdus := 0
	for _, frame := range frames {
		fields := frame.Source.Layers
		pdus += len(fields["ngap.NAS_PDU"]) + len(fields["ngap.pDUSessionNAS_PDU"]) + len(fields["ngap.nAS_PDU"])
	}
	requireEqual(t, len(got.messages), pdus)
	for _, m := range got.messages {
		text := fmt.Sprint(frames[m.Frame-1].Source.Layers)
		has := func(field string, value any) bool {
			return strings.Contains(" "+strings.Join(frames[m.Frame-1].Source.Layers[field], " ")+" ", fmt.Sprintf(" %d ", value))
		}
		if !strings.Contains(text, fmt.Sprintf("%x", m.NAS)) || !has("ngap.RAN_UE_NGAP_ID", m.RANUENGAPID) ||
			m.AMFUENGAPID != 0 && !has("ngap.AMF_UE_NGAP_ID", m.AMFUENGAPID) ||
			m.Direction == capture.Uplink && m.HasTAC && !has("ngap.tAC", m.TAC) {
			t.Errorf("frame %d: we read IDs %d and %d, TAC %d, %.99x; tshark %.900s", m.Frame, m.RANUENGAPID, m.AMFUENGAPID, m.TAC, m.NAS, text)
		}
	}
}
