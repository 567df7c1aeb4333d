package load_test

import (
	"errors"
	"maps"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// attach gives ten UEs a session each, at smf-a.
func attach(t *testing.T, inFlight int) (*load.Generator, *sim.SMF) {
	l := labtest.Start(t)
	g, err := load.Attach(t.Context(), l.Client, load.Options{
		Node: "load", UEs: 10, FirstSUPI: "imsi-001010000000095", SNSSAI: nas.NewSNSSAI(1, nas.NoSD), DNN: "ims", InFlight: inFlight, Timeout: testenv.Timeout,
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.Close)
	_, registered := g.Register(t.Context(), nil)
	_, established := g.Establish(t.Context(), load.KnownSession, nil)
	if err := errors.Join(registered, established); err != nil {
		t.Fatal(err)
	}
	return g, lab.Named(l.SMFs, "smf-a")
}

func run(t *testing.T, g *load.Generator, kind load.Kind, rate float64) *load.Report {
	t.Helper()
	report, err := g.Run(t.Context(), load.Plan{Mix: load.Mix{kind: 1}, Duration: 500 * time.Millisecond, Rate: rate}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestWhatIsCountedHasReachedTheSMF(t *testing.T) {
	g, smf := attach(t, 3)
	report := run(t, g, load.Forward, 0)
	var arrived int64
	for _, c := range smf.Contexts() {
		arrived += int64(c.Modifications)
	}
	if report.Succeeded != arrived || arrived == 0 || report.Failed != 0 || len(smf.Contexts()) != g.UEs {
		t.Errorf("%+v, and %d arrived in %d contexts", report, arrived, len(smf.Contexts()))
	}
	if _, err := g.Delete(t.Context(), nil); err != nil || len(smf.Contexts()) != 0 {
		t.Errorf("%d contexts are left: %v", len(smf.Contexts()), err)
	}
}

func TestOnlyTheRightAnswerCounts(t *testing.T) {
	g, smf := attach(t, 2)
	expectOnly := func(kind load.Kind, code string) {
		t.Helper()
		if r := run(t, g, kind, 20); r.Succeeded != 0 || len(r.Errors) != 1 || r.Errors[0].Code != code || r.Errors[0].Count != r.Failed {
			t.Errorf("%s: want only %s, got %+v", kind, code, r)
		}
	}
	smf.SetPolicy(sim.SMFPolicy{Reject: payload.InsufficientResources})
	expectOnly(load.Modify, "wrong_answer")
	expectOnly(load.Establish, "wrong_answer")
	smf.SetFault(sim.Fault{Status: 500})
	expectOnly(load.Forward, "smf_refused")
	if _, err := g.Delete(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	expectOnly(load.Reject, "unknown_ue")
}

// Only lower bounds are asserted, which no slow machine can break.
func TestAFixedRateCountsFromWhenAMessageWasDue(t *testing.T) {
	const delay = 50 * time.Millisecond
	g, smf := attach(t, 1)
	smf.SetFault(sim.Fault{Delay: delay})
	report := run(t, g, load.Forward, 1000)
	behind := time.Duration(report.Succeeded) * (delay - time.Millisecond)
	if time.Duration(report.Latency.Max)*time.Microsecond < behind || report.Succeeded+report.Unsent != 500 {
		t.Errorf("%+v, though the last message ended %v after it was due", report, behind)
	}
}

func TestParseMix(t *testing.T) {
	mix, err := load.ParseMix("forward=8, establish ,reject = 0")
	if want := (load.Mix{load.Forward: 8, load.Establish: 1, load.Reject: 0}); err != nil || !maps.Equal(mix, want) {
		t.Errorf("got %v, %v", mix, err)
	}
	for _, bad := range []string{"", "sms", "forward=", "forward=-1", "forward=0", "forward=0.5", "forward,forward"} {
		if _, err := load.ParseMix(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func FuzzParseMix(f *testing.F) {
	f.Add("forward=8,establish,reject=0")
	f.Fuzz(func(t *testing.T, text string) {
		if mix, err := load.ParseMix(text); err == nil && (load.Plan{Mix: mix, Duration: time.Second}).Check() != nil {
			t.Errorf("%q gives a mix that cannot be run", text)
		}
	})
}
