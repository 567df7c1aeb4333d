package nas_test

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// reading is what tshark found in a real message.
type reading struct {
	Type        nas.PayloadContainerType `json:"payload_container_type"`
	Payload     string                   `json:"payload"`
	ID          nas.PDUSessionID         `json:"pdu_session_id"`
	RequestType nas.RequestType          `json:"request_type"`
	SNSSAI      nas.SNSSAI               `json:"snssai"`
	DNN         nas.DNN                  `json:"dnn"`
}

func TestRealMessages(t *testing.T) {
	file, err := os.ReadFile(testenv.Shared(t, "testdata/real/messages.jsonl"))
	requireError(t, err, "")
	for line := range strings.SplitSeq(strings.TrimSpace(string(file)), "\n") {
		var row struct {
			Hex, Direction string
			Expect         reading
		}
		requireError(t, json.Unmarshal([]byte(line), &row), "")

		if row.Direction == "dl" {
			m, err := nas.DecodeDLNASTransport(octets(row.Hex))
			requireError(t, err, "")
			requireEqual(t, reading{Type: m.PayloadContainerType, Payload: hex.EncodeToString(m.Payload), ID: m.PDUSessionID}, row.Expect)
			requireEqual(t, m.Encode(), octets(row.Hex))
			continue
		}
		p := payloadsOf(t, row.Hex)[0]
		requireEqual(t, p.Fault, nil)
		requireEqual(t, reading{p.PayloadContainerType, hex.EncodeToString(p.Payload), p.PDUSessionID, p.RequestType, p.SNSSAI, p.DNN}, row.Expect)
		// A message changes only by the repair of a warning, or by leaving out an SD that means none.
		if len(p.Warnings) == 0 && !strings.Contains(row.Hex[12+2*len(p.Payload):], "ffffff") {
			requireEqual(t, p.Encode(), octets(row.Hex))
		}
	}
}
