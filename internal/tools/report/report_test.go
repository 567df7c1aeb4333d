package report

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

var reject = Result{
	Request: "SMS", Outcome: routing.Returned, Cause: nas.CauseCongestion, Rule: "5.4.5.2.4 P1a1", Code: "dnn_congested",
	Reason: "the DNN is congested, and so the UE has to wait a while", Hints: []string{"one", "two"},
	SNSSAI: nas.NewSNSSAI(1, 2), DNN: "a", SelectedDNN: "b", Released: []int{5},
	BackOff: Duration(90 * time.Minute), Downlink: Hex{0x7e, 0, 0x68},
}

func printed(t *testing.T, p Printer, write func(*Printer) error) string {
	t.Helper()
	var out strings.Builder
	p.w = &out
	if err := write(&p); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func results(list ...Result) func(*Printer) error {
	return func(p *Printer) error { return p.Results(list) }
}

func expectText(t *testing.T, got, want string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestResultsAsText(t *testing.T) {
	forwarded := Result{Origin: Origin{Frame: 7, UE: 2}, Outcome: routing.Forwarded, NF: nf.SMF, Target: "smf-a", N2: Hex{1}, N2Type: "PDU_RES_SETUP_REQ"}
	expectText(t, printed(t, Printer{}, results(reject, forwarded)), `RETURNED  #22 congestion
  request   SMS
  reason    the DNN is congested, and so the UE has to wait a while
  hint      one
  hint      two
  rule      TS 24.501 5.4.5.2.4 P1a1
  code      dnn_congested
  slice     1-000002
  DNN       a, replaced by b
  released  session 5
  back-off  1h30m
  downlink  7e0068

FORWARDED  to SMF smf-a
  frame     7 (UE 2)
  N2        01 (PDU_RES_SETUP_REQ)
`)
}

func TestTerminalGetsColourAndWrapping(t *testing.T) {
	dropped := Result{Outcome: routing.Dropped, Reason: reject.Reason, Uplink: make(Hex, 20)}
	expectText(t, printed(t, Printer{width: 45}, results(dropped)), `DROPPED
  reason    the DNN is congested, and so the
            UE has to wait a while
  uplink    0000000000000000000000000000000000000000
`)
	if got := printed(t, Printer{colour: true}, results(reject)); !strings.HasPrefix(got, "\x1b[1;31mRETURNED\x1b[0m") {
		t.Errorf("no colour in %q", got)
	}
	if p := NewPrinter(&strings.Builder{}, false); p.colour || p.width != 0 {
		t.Errorf("what is no terminal got %+v", p)
	}
}

func TestResultsAsJSON(t *testing.T) {
	expectText(t, printed(t, Printer{json: true}, results()), `{"results":[]}`+"\n")
	text := printed(t, Printer{json: true}, results(reject, Result{Outcome: routing.Dropped}))
	expectText(t, text, `{"results":[
{"outcome":"returned","rule":"5.4.5.2.4 P1a1","code":"dnn_congested","reason":"the DNN is congested, and so the UE has to wait a while",`+
		`"hints":["one","two"],"snssai":"1-000002","dnn":"a","selected_dnn":"b","released":[5],"cause":22,"back_off":"1h30m","downlink":"7e0068"},
{"outcome":"dropped","rule":"","code":"","reason":""}
]}
`)
	var back struct{ Results []Result }
	if err := json.Unmarshal([]byte(text), &back); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(reject, back.Results[0], cmpopts.EquateComparable(nas.SNSSAI{}), cmpopts.IgnoreFields(Result{}, "Request")); diff != "" {
		t.Error(diff)
	}
}

func TestDurations(t *testing.T) {
	for _, text := range []string{"0s", "46s", "1m30s", "10m", "1h", "10h", "1h10m", "1h0m10s"} {
		var d Duration
		if err := d.UnmarshalText([]byte(text)); err != nil || d.String() != text {
			t.Errorf("%s came back as %v, %v", text, d, err)
		}
	}
}

func decoded(t *testing.T, hex string) (Message, error) {
	t.Helper()
	octets, err := nas.ParseHex(hex)
	if err != nil {
		t.Fatal(err)
	}
	return NewMessage(octets)
}

func TestMessagesAsJSON(t *testing.T) {
	for hex, want := range map[string]string{
		"7e0067 01 0004 2e0501c1 1200 5904 80 22050101020302 250403496d73 24020a01": `{"message":"UL NAS TRANSPORT","payload_container_type":1,` +
			`"payload":"2e0501c1","sm_message":"PDU SESSION ESTABLISHMENT REQUEST","pdu_session_id":0,"old_pdu_session_id":4,"request_type":1,` +
			`"snssai":"1-010203","mapped_snssai":"2","dnn":"Ims","additional_information":"0a01"}`,
		"7e0068 08 0001 aa 1205 5816 3701e0": `{"message":"DL NAS TRANSPORT","payload_container_type":8,"payload":"aa","pdu_session_id":5,"cause":22,"back_off":"deactivated"}`,
		"7e0067 0f 0006 01 0003 02 0904":     `{"message":"UL NAS TRANSPORT","payload_container_type":15,"payload":"010003020904","entries":[{"payload_container_type":2,"payload":"0904"}]}`,
		"7e0064 60":                          `{"message":"5GMM STATUS","cause":96}`,
		"7e004f 10 6f03200904":               `{"message":"CONTROL PLANE SERVICE REQUEST","service_type":0,"entries":[{"payload_container_type":2,"payload":"0904"}]}`,
	} {
		m, err := decoded(t, hex)
		if err != nil {
			t.Fatal(err)
		}
		expectText(t, printed(t, Printer{json: true}, func(p *Printer) error { return p.Print(m) }), want+"\n")
	}
}

func TestMessageAsText(t *testing.T) {
	m, err := decoded(t, "7e0068 0f 0009 02 0003 02 0904 0009 02")
	if err != nil || len(m.Warnings) != 1 {
		t.Fatalf("a broken entry gave the warnings %q and the error %v", m.Warnings, err)
	}
	m.Warnings = nil
	expectText(t, printed(t, Printer{}, func(p *Printer) error { return p.Print(m) }), `DL NAS TRANSPORT
  payload type  multiple payloads (15)
  payload       020003020904000902
  entry 1
    payload type  SMS (2)
    payload       0904
`)
}

func TestUnreadableMessages(t *testing.T) {
	for _, hex := range []string{"7e", "7e0064", "7e0067010020", "7e0068", "7e004f", "7e0041", "2e0501c1"} {
		if m, err := decoded(t, hex); err == nil {
			t.Errorf("%s gave %+v", hex, m)
		}
	}
}

func TestSafe(t *testing.T) {
	expectText(t, Safe("é \"a\\\" \x1b[2J\n\u009b\u202e\xff\ufffd"), `é "a\" \x1b[2J\n\u009b\u202e\xff`+"\ufffd")
}

// FuzzPeerText puts a peer's text in every field that can hold some.
func FuzzPeerText(f *testing.F) {
	f.Add("\x1b]0;title\a\r\nFORWARDED\u0085\u2028\x7f\xc2\U000e0001")
	f.Fuzz(func(t *testing.T, text string) {
		r := Result{Outcome: routing.Forwarded, Target: text, Reason: text, Hints: []string{text}, DNN: nas.DNN(text), N2Type: text}
		for _, p := range []Printer{{}, {json: true}} {
			out := printed(t, p, func(p *Printer) error { return p.Print(r) })
			unprintable := func(r rune) bool { return r != '\n' && !strconv.IsPrint(r) }
			if !utf8.ValidString(out) || strings.ContainsFunc(out, unprintable) || strings.Count(out, "\n") > 1+len(r.Block().Rows) {
				t.Fatalf("unsafe output: %q", out)
			}
			var back Result
			if p.json && (json.Unmarshal([]byte(out), &back) != nil || utf8.ValidString(text) && back.Reason != text) {
				t.Fatalf("%q does not come back from %s", text, out)
			}
		}
	})
}

func TestProgressIsClearedOnce(t *testing.T) {
	var terminal strings.Builder
	p := newBar(&terminal, 100)
	if _, err := p.Write(make([]byte, 50)); err != nil || !strings.Contains(terminal.String(), "50%") {
		t.Fatalf("the bar is %q, the error %v", &terminal, err)
	}
	p.Clear()
	cleared := terminal.String()
	if p.Clear(); terminal.String() != cleared || !strings.HasSuffix(cleared, " \r") {
		t.Errorf("the terminal got %q", &terminal)
	}
}

func TestMessageShowsA5GSMCause(t *testing.T) {
	m, err := NewMessage([]byte{0x7e, 0, 0x68, 1, 0, 5, 0x2e, 5, 1, 0xc3, 27, 0x12, 5})
	if text := fmt.Sprint(m.Block().Rows); err != nil || m.SMCause != 27 || !strings.Contains(text, "#27 missing or unknown DNN") {
		t.Errorf("got %s, %v", text, err)
	}
}
