package explain

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Messages about PDU session 5.
const (
	establish       = "7e0067 01 0004 2e0501c1 1205 81"
	establishInLADN = establish + "2507 0663616d707573"
	move            = "7e0067 01 0004 2e0502c1 1205 82"
	modify          = "7e0067 01 0004 2e0502c9 1205 85"
	releaseComplete = "7e0067 01 0004 2e0502d4 1205"
	accept          = "7e0068 01 0004 2e0501c2 1205"
	rejectBySMF     = "7e0068 01 0005 2e0501c31a 1205"
	returnedByAMF   = "7e0068 01 0004 2e0501c1 1205 585b"
	ciphered        = ""
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func example(t *testing.T) Situation {
	t.Helper()
	c, now := must(routerconfig.Load("../../../examples/config.yaml")), time.Now()
	ue, _, err := c.LoadUE("../../../examples/ue.yaml", now)
	if err != nil {
		t.Fatal(err)
	}
	return Situation{Policy: &c.Policy, NFs: c.NFs, UE: ue, Now: now}
}

// script is a capture that has been read already.
type script struct {
	messages []capture.Message
	end      error
	frame    int
}

func (s *script) from(ue capture.UE, messages ...string) *script {
	for _, hex := range messages {
		m := capture.Message{UE: ue, Ciphered: hex == ciphered, TAC: 1, HasTAC: true}
		if !m.Ciphered {
			m.NAS = must(nas.ParseHex(hex))
		}
		s.messages = append(s.messages, m)
	}
	return s
}

func newScript() *script { return &script{end: io.EOF} }

func (s *script) Stats() capture.Stats { return capture.Stats{} }

func (s *script) Next() (capture.Message, error) {
	if s.frame == len(s.messages) {
		return capture.Message{}, s.end
	}
	m := s.messages[s.frame]
	s.frame++
	m.Frame = s.frame
	return m, nil
}

func collect[T report.Item](t *testing.T, walk Walk, source Source) (items []T, warnings []string) {
	t.Helper()
	warnings, err := walk(source, func(item report.Item) error {
		items = append(items, item.(T))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return items, warnings
}

func TestMessageLooksInsideNullCiphering(t *testing.T) {
	results := must(example(t).Message(must(nas.ParseHex("7e02 01020304 05" + establish))))
	if len(results) != 1 || results[0].Target != "smf-a" || results[0].Reason == "" {
		t.Errorf("got %+v", results)
	}
	if _, err := example(t).Message(must(nas.ParseHex("7e02 01020304 05 a1b2c3d4"))); !errors.Is(err, nas.ErrCiphered) {
		t.Errorf("a ciphered message gave %v", err)
	}
}

func TestLifeOfAContextInACapture(t *testing.T) {
	for name, c := range map[string]struct {
		between []string
		lives   bool
	}{
		"accepted":                {[]string{accept}, true},
		"released":                {[]string{accept, releaseComplete}, false},
		"rejected by the SMF":     {[]string{rejectBySMF}, false},
		"returned by the AMF":     {[]string{returnedByAMF}, false},
		"rejected in an entry":    {[]string{"7e0068 0f 000c 01 0009 11 120105 2e0501c31a"}, false},
		"its move rejected":       {[]string{accept, move, rejectBySMF}, true},
		"another ID rejected":     {[]string{"7e0068 01 0005 2e0601c31a 1206"}, true},
		"deregistered":            {[]string{"7e0045 01"}, false},
		"registered anew":         {[]string{"7e0041 79"}, false},
		"a mobility registration": {[]string{"7e0041 7a"}, true},
	} {
		source := newScript().from(1, establish).from(1, c.between...).from(1, modify)
		results, _ := collect[report.Result](t, example(t).Capture, source)
		if last := results[len(results)-1]; (last.Target == "smf-a") != c.lives || last.Frame != len(source.messages) {
			t.Errorf("%s: then a modification gets %+v", name, last)
		}
	}
}

func TestEachUEOfACaptureHasItsOwnContexts(t *testing.T) {
	s := example(t)
	results, _ := collect[report.Result](t, s.Capture, newScript().from(1, establish).from(2, modify, establish).from(1, establish))
	var got []string
	for _, r := range results {
		got = append(got, fmt.Sprint(r.UE, " ", r.Outcome, " ", r.Released))
	}
	if diff := cmp.Diff([]string{"1 forwarded []", "2 returned []", "2 forwarded []", "1 forwarded [5]"}, got); diff != "" || len(s.UE.Sessions) > 0 {
		t.Errorf("%s\nthe situation's sessions: %v", diff, s.UE.Sessions)
	}
}

func TestOnlyTheLeastRecentUEsAreForgotten(t *testing.T) {
	source := newScript().from(1, establish).from(2, establish)
	for ue := range capture.UE(2 * RememberedUEs) {
		if source.from(3+ue, "7e0045 01"); ue == RememberedUEs {
			source.from(2, modify)
		}
	}
	results, warnings := collect[report.Result](t, example(t).Capture, source.from(1, modify).from(2, modify))
	if len(results) != 5 || results[3].Target != "" || results[4].Target != "smf-a" {
		t.Errorf("got %+v", results)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "of 1 UEs were forgotten") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestWhatIsStatedOverridesTheCapture(t *testing.T) {
	s := example(t)
	s.UE.Location.TAC = 9
	results, warnings := collect[report.Result](t, s.Capture, newScript().from(1, establishInLADN))
	if results[0].LADNPresence != "out" || len(warnings) != 1 {
		t.Errorf("with a TAC: %+v, warnings %q", results, warnings)
	}
	s.UE.Location.HasTAC = false
	results, warnings = collect[report.Result](t, s.Capture, newScript().from(1, establishInLADN))
	if results[0].LADNPresence != "in" || warnings != nil {
		t.Errorf("without a TAC: %+v, warnings %q", results, warnings)
	}
	s.Access = new(nas.AccessNon3GPP)
	if results, _ = collect[report.Result](t, s.Capture, newScript().from(1, establish)); results[0].Cause == 0 {
		t.Errorf("on an access without slices: %+v", results)
	}
}

func TestWhatCannotBeReadIsAWarning(t *testing.T) {
	source := newScript().from(1, "7e0041 79", establish, ciphered, "7e0067 01 0020", ciphered, accept)
	source.end = &capture.TruncatedError{Frames: 6, Err: io.ErrUnexpectedEOF}
	messages, warnings := collect[report.Message](t, DecodeCapture, source)
	if len(messages) != 3 || messages[1].Frame != 4 || len(messages[1].Warnings) != 1 || messages[2].Name != "DL NAS TRANSPORT" {
		t.Errorf("got %+v", messages)
	}
	if want := []string{"frame 3, and 1 more messages: " + cipheredRemark, source.end.Error()}; !slices.Equal(warnings, want) {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestListingOfARealCapture(t *testing.T) {
	whole := string(must(os.ReadFile(testenv.Shared(t, "testdata/real/oai-dstest.pcap"))))
	write := func(ctx context.Context, input string) (stdout, stderr string, err error) {
		var out, errOut strings.Builder
		listing := Listing{Walk: example(t).Capture, List: report.NewPrinter(&out, true).List("results"), Stderr: &errOut}
		err = listing.Write(ctx, strings.NewReader(input))
		return out.String(), errOut.String(), err
	}
	if out, _, err := write(t.Context(), whole); err != nil || strings.Count(out, `"uplink"`) != 3 {
		t.Errorf("whole: %s, %v", out, err)
	}
	out, warnings, err := write(t.Context(), whole[:5000])
	if err != nil || strings.Count(out, `"uplink"`) != 1 || !strings.HasSuffix(out, "]}\n") || !strings.Contains(warnings, "cut short") {
		t.Errorf("cut short: %s, %s, %v", out, warnings, err)
	}
	if out, _, err := write(t.Context(), whole[:24]); !errors.Is(err, capture.ErrNoNGAP) || out != "" {
		t.Errorf("without frames: %s, %v", out, err)
	}
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	if _, _, err := write(interrupted, whole); !errors.Is(err, context.Canceled) {
		t.Errorf("interrupted: %v", err)
	}
}
