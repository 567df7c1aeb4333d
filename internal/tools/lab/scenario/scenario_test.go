package scenario_test

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/tools/lab/scenario"
)

// inSuite is a path from which a scenario finds the suite's base.yaml.
const (
	suite   = "../../../../scenarios"
	inSuite = suite + "/test.yaml"
)

const newSession = "description: d\nuplink: {session: 5, request_type: initial}\n"

func run(t *testing.T, driver scenario.Driver, text string) *scenario.Report {
	t.Helper()
	s, err := scenario.Parse(inSuite, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := scenario.Run(t.Context(), driver, []*scenario.Scenario{s})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func TestEveryExpectationCanFail(t *testing.T) {
	for expect, want := range map[string]string{
		"{outcome: dropped}":                            "outcome is forwarded, want dropped",
		`{cause: "#91"}`:                                "cause is none, want 91",
		"{rule: x}":                                     "rule is 5.4.5.2.3 a1iii, want x",
		"{code: x}":                                     "code is smf_selected",
		"{nf: LMF}":                                     "nf is SMF",
		"{target: none}":                                "target is smf-a, want none",
		"{snssai: 1-000002}":                            "snssai is 1, want 1-000002",
		"{alternative_snssai: 3}":                       "alternative_snssai is none",
		"{dnn: ims}":                                    "dnn is internet",
		"{selected_dnn: ims}":                           "selected_dnn is none",
		"{ladn_presence: in}":                           "ladn_presence is none",
		"{released: [5]}":                               "released is [], want [5]",
		"{cause: 90}":                                   "cause is none, want 90",
		"{back_off: 300s}":                              "back_off is none, want 5m",
		"{downlink: 7E 00}":                             "downlink is none, want 7e00",
		"{reason: [banana]}":                            `want "banana" in the reason`,
		"{hints: [banana]}":                             "in the hints, got: none",
		"{warnings: [banana]}":                          "in the warnings",
		"{reason: []}":                                  "want no reason",
		"{told: {mapped_snssai: 2}}":                    "told.mapped_snssai is none",
		"{told: {old_session: 2}}":                      "told.old_session is none",
		"{told: {selection_mode: none}}":                "told.selection_mode is VERIFIED",
		"{told: {exemption: dnn}}":                      "told.exemption is none",
		"{told: {ma_request: true}}":                    "told.ma_request is false",
		"{told: {ma_upgrade: true}}":                    "told.ma_upgrade is false",
		"{told: {path_switching: true}}":                "told.path_switching is false",
		"{told: {onboarding: true}}":                    "told.onboarding is false",
		"{told: {release_assistance: single_downlink}}": "told.release_assistance is none",
		"[]":                      "1 results, want 0",
		"{nf: SMF}\nsessions: []": "sessions are [5], want []",
	} {
		outcome := run(t, scenario.Offline{}, newSession+"expect: "+expect)
		if problems := strings.Join(outcome.Cases[0].Problems, "\n"); outcome.Failed != 1 || !strings.Contains(problems, want) {
			t.Errorf("%s: got %q, want %q", expect, problems, want)
		}
	}
}

func TestABadFileNamesItsFault(t *testing.T) {
	const expect = "expect: {outcome: forwarded}\n"
	for text, want := range map[string]string{
		newSession: "expect: say what",
		newSession + "expect:\n  outcome: returned\n  cause: #91":                 `test.yaml:5: "cause" has no value`,
		newSession + "expect: [{told: {old_session: }}]":                          `"old_session" has no value`,
		newSession + expect + "sessions:":                                         `"sessions" has no value`,
		newSession + "expect: {cause: congestion}":                                "no 5GMM cause",
		newSession + expect + "given: {drained_smfs: [smf_a]}":                    `defines no SMF "smf_a"`,
		newSession + "expect: {}":                                                 "expect: say what",
		newSession + "expect: {outcom: x}":                                        `test.yaml:3: expect`,
		newSession + "expect: {back_off: 5}":                                      "missing unit",
		"description: d\n" + expect:                                               "uplink: the key is required",
		"description: d\nuplink: zz\n":                                            "hex",
		"description: d\nuplink: {type: x}\n":                                     "uplink.type",
		newSession + expect + "ue: {tak: 1}":                                      `"tac"`,
		newSession + expect + "base: gone":                                        "no such file",
		newSession + expect + "config: gone":                                      "no such file",
		newSession + expect + "config: {policy: {emergency: {smf: nobody}}}":      "nobody",
		newSession + expect + "steps: [{uplink: 7e00, expect: []}]":               "not both",
		newSession + expect + "cases: [{name: n, uplink: 7e00, expect: []}]":      "has its steps in them",
		"description: d\ncases: [{name: n, steps: [{uplink: 7e00}]}]":             "cases[0].steps[0].expect",
		"description: d\nuplink: {entries: [{session: 1, pru: true}]}\n" + expect: "uplink",
	} {
		if _, err := scenario.Parse(inSuite, []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestAUsersOwnFiles(t *testing.T) {
	folder := writeFiles(t, map[string]string{
		"router.yaml": "plmn: {mcc: 001, mnc: 01}\nredis: {url: '${NOT_SET}'}\nsmfs: [{id: mine, url: 'http://127.0.0.1:1'}]\npolicy: {default_dnn: web}",
		"phone.yaml":  "supi: imsi-001010000000001\nallowed_nssai: [1]\nsubscription: []",

		"tests/base.yaml":  "config: ../router.yaml\nue: ../phone.yaml",
		"tests/a.yml":      newSession + "config: {policy: {back_off: 2m}}\nexpect: {target: mine, dnn: web}",
		"tests/sub/b.yaml": newSession + "config: {policy: null}\nexpect: {code: no_dnn}",
		"tests/notes.txt":  "not a scenario",
	})
	scenarios, err := scenario.Load(filepath.Join(folder, "tests"))
	if err != nil {
		t.Fatal(err)
	}
	if outcome, err := scenario.Run(t.Context(), scenario.Offline{}, scenarios); err != nil || outcome.Passed != 2 || len(outcome.Cases) != 2 {
		t.Errorf("got %+v, %v", outcome, err)
	}
}

func TestAFaultInTheBaseIsCitedOnceAndThere(t *testing.T) {
	const good = newSession + "expect: []"
	_, err := scenario.Load(writeFiles(t, map[string]string{"base.yaml": "config:\n  plmn: {mcc: 1, mnc: 01}", "a.yaml": good, "b.yaml": good}))
	if err == nil || strings.Count(err.Error(), "base.yaml:2") != 1 || strings.Contains(err.Error(), "a.yaml") {
		t.Errorf("got %v", err)
	}
	if _, err := scenario.Load(t.TempDir()); err == nil {
		t.Error("a folder without scenarios passes")
	}
}

// driverWithoutDrain is a driver that cannot drain an SMF.
type driverWithoutDrain struct{ scenario.Offline }

func (p driverWithoutDrain) Start(ctx context.Context, c *scenario.Case) (scenario.Router, error) {
	if c.Given.DrainedSMFs != nil {
		return nil, errors.ErrUnsupported
	}
	return p.Offline.Start(ctx, c)
}

func TestOutput(t *testing.T) {
	outcome := run(t, driverWithoutDrain{}, `description: d
cases:
  - {name: good, uplink: {type: sms}, expect: {target: smsf-b}}
  - {name: "<bad>\e", uplink: {type: sms}, expect: {target: smsf-a}}
  - {name: protected, uplink: 7e02000000000100, expect: []}
  - {name: skipped, given: {drained_smfs: [smf-a]}, uplink: 7e00, expect: []}`)
	var text, jsonText, junit bytes.Buffer
	if err := errors.Join(outcome.Write(&text, false), outcome.Write(&jsonText, true), outcome.WriteJUnit(&junit)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`<bad>\x1b`, "step 1: target is smsf-b, want smsf-a", "1 passed, 2 failed, 1 skipped\n"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in:\n%s", want, &text)
		}
	}
	var decoded scenario.Report
	if err := json.Unmarshal(jsonText.Bytes(), &decoded); err != nil || decoded.Failed != 2 || decoded.Cases[0].Results[0].Target != "smsf-b" {
		t.Errorf("%v: %s", err, &jsonText)
	}
	var suites struct {
		Tests    int      `xml:"tests,attr"`
		Failures []string `xml:"testsuite>testcase>failure"`
		Skipped  []string `xml:"testsuite>testcase>skipped"`
	}
	if err := xml.Unmarshal(junit.Bytes(), &suites); err != nil || suites.Tests != 4 || len(suites.Failures) != 2 || len(suites.Skipped) != 1 {
		t.Errorf("%v: %s", err, &junit)
	}
}

func TestTheExampleInTheReadme(t *testing.T) {
	text, err := os.ReadFile(suite + "/README.md")
	if err != nil {
		t.Fatal(err)
	}
	_, example, _ := strings.Cut(string(text), "```yaml\n")
	example, _, _ = strings.Cut(example, "```")
	if outcome := run(t, scenario.Offline{}, example); outcome.Passed == 0 || outcome.Failed > 0 {
		t.Errorf("got %+v", outcome)
	}
}
