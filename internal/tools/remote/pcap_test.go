package remote

import (
	"bytes"
	"os/exec"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestTsharkReadsATracesPcap(t *testing.T) {
	at := time.Unix(1700000000, 0)
	var file bytes.Buffer
	written, err := WritePcap(&file, []uectx.Step{
		{At: at, From: uectx.PartyUE, To: uectx.PartyRouter, Octets: "2e0501c1ffff"},
		{At: at, From: uectx.PartyUE, To: uectx.PartyRouter, Octets: "0901"}, // an SMS
		{At: at, From: "SMF", To: uectx.PartyRouter, Octets: "2e0501c31b"},
		{At: at, From: uectx.PartyRouter, To: uectx.PartyUE, Octets: "7e00680100052e0501c31b1205"},
	})
	if err != nil || written != 2 {
		t.Fatalf("wrote %d: %v", written, err)
	}
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "tshark"), "-r", "-", "-T", "fields", "-e", "_ws.col.Source", "-e", "_ws.col.Info")
	cmd.Stdin = &file
	output, err := cmd.Output()
	testenv.Must(t, err)
	for _, want := range []string{"192.0.2.1\tPDU session establishment request", "192.0.2.2\tDL NAS transport, PDU session establishment reject (Missing or unknown DNN)"} {
		if !bytes.Contains(output, []byte(want)) {
			t.Errorf("tshark lacks %q in:\n%s", want, output)
		}
	}
}
