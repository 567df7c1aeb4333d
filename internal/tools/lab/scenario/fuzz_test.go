package scenario

import (
	"io/fs"
	"testing"
)

// FuzzParse reads from no file: a scenario that names one gets an error.
func FuzzParse(f *testing.F) {
	const setting = "description: d\nconfig: {plmn: {mcc: 001, mnc: 01}, policy: {back_off: 1m}}\nue: &ue {supi: imsi-001010000000001}\n"
	f.Add(setting + "uplink: {session: 5, request_type: initial}\nexpect: {cause: 90, back_off: none}")
	f.Add(setting + "cases: [{name: n, ue: *ue, config: {policy: {}}, steps: [{uplink: {entries: [{type: sms}]}, expect: [{code: x}]}]}]")
	f.Add(setting + "given: {pcf_replaces_dnn: {to: a}}\nuplink: 7e00\nnf_failure: refused\nexpect: []\nsessions: [1]")
	noFiles := loader{func(string) ([]byte, error) { return nil, fs.ErrNotExist }}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := noFiles.parse("fuzz.yaml", []byte(text))
		if err != nil {
			return
		}
		outcome, err := Run(t.Context(), Offline{}, []*Scenario{s})
		if err != nil || len(outcome.Cases) == 0 {
			t.Fatalf("a file that was accepted ran no case: %v", err)
		}
	})
}
