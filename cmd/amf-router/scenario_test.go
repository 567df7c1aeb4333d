package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestScenarioRunFailsAndStillWritesJUnit(t *testing.T) {
	folder := t.TempDir()
	file, junit := filepath.Join(folder, "sms.yaml"), filepath.Join(folder, "report.xml")
	const wrong = `description: an SMS without an SMSF
config: {plmn: {mcc: 001, mnc: 01}}
ue: {supi: imsi-001010000000001}
uplink: {type: sms}
expect: {outcome: forwarded}`
	if err := os.WriteFile(file, []byte(wrong), 0o600); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	root := newRootCommand()
	root.SetOut(&out)
	root.SetArgs([]string{"scenario", "run", "../../scenarios", file, "--junit", junit})
	if err := root.ExecuteContext(t.Context()); err == nil || !strings.HasPrefix(err.Error(), "1 of ") {
		t.Errorf("got %v, want one failed case", err)
	}
	if document, _ := os.ReadFile(junit); !bytes.Contains(document, []byte(`failures="1"`)) || !strings.Contains(out.String(), "the UE has no SMSF") {
		t.Errorf("output:\n%s\nJUnit:\n%s", &out, document)
	}
}
