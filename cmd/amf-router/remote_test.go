package main

import (
	"context"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
)

const (
	supi     = " --supi imsi-001010000000001 "
	internet = "7e00670100062e0501c1ffff120581"
	video    = "7e00670100062e0601c1ffff120681220101250605766964656f"
)

// transcript is the output of a command that is still running.
type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (s *transcript) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(p)
}

func (s *transcript) await(t *testing.T, want string) {
	t.Helper()
	testenv.Eventually(t, want, func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		return strings.Contains(s.text.String(), want)
	})
}

func execute(ctx context.Context, args string, out io.Writer) error {
	root := newRootCommand()
	root.SetArgs(strings.Fields(args))
	root.SetOut(out)
	root.SetErr(out)
	return root.ExecuteContext(ctx)
}

// background runs a command until the test ends, when it must stop without an error.
func background(t *testing.T, args string) *transcript {
	out, ended := new(transcript), make(chan error)
	go func() { ended <- execute(t.Context(), args, out) }()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Errorf("%s: %v", args, err)
		}
	})
	return out
}

// step is a command, and what its output or its error must hold.
type step struct{ args, out, err string }

func runSteps(t *testing.T, steps ...step) {
	t.Helper()
	for _, s := range steps {
		var out strings.Builder
		err := execute(t.Context(), s.args, &out)
		if (err != nil) != (s.err != "") || err != nil && !strings.Contains(err.Error(), s.err) {
			t.Errorf("%s: error %v, want %q", s.args, err, s.err)
		}
		if !strings.Contains(out.String(), s.out) {
			t.Errorf("%s: want %q in\n%s", s.args, s.out, &out)
		}
	}
}

func serveLab(t *testing.T) *lab.Lab {
	t.Chdir("../..")
	l := labtest.Start(t)
	t.Setenv("AMF_ROUTER_ADDR", l.Router.GRPCAddr())
	runSteps(t, step{args: "ue put examples/ue.yaml", out: "is registered"})
	return l
}

func TestOperatingAService(t *testing.T) {
	serveLab(t)
	events := background(t, "watch -o json")
	runSteps(t,
		step{args: "explain" + supi + internet, out: "FORWARDED"},
		step{args: "session list -o json" + supi, out: `{"sessions":[]}`},
		step{args: "smf drain smf-b", out: "no new sessions"},
		step{args: "smf drain smf-x", err: "smf list"},
		step{args: "send -o json" + supi + internet, out: `"target":"smf-a"`},
		step{args: "smf list -o json", out: `"drained":true`},
		step{args: "smf resume smf-b", out: "again"},
	)
	events.await(t, `"n2_type":"PDU_RES_SETUP_REQ"`)
	runSteps(t,
		step{args: "session list" + supi, out: "internet"},
		step{args: "ue show" + supi, out: "msisdn-15550100"},
		step{args: "ue list -o json", out: `"supi":"imsi-001010000000001"`},
		step{args: "ue list --page-token x", err: "page_token"},
		step{args: "session release --id 5" + supi, out: "released"},
		step{args: "congestion set --dnn internet --back-off 2m"},
		step{args: "congestion list", out: "2m"},
		step{args: "send -o json" + supi + internet, out: `"cause":22,"back_off":"2m"`},
		step{args: "congestion clear --dnn internet", out: "1"},
		step{args: "congestion clear --dnn iot", err: "configured"},
		step{args: "send" + supi + "7e0211223344017e00670100", err: "protected"},
	)
	events.await(t, `"reason":"operator"`)
	runSteps(t, step{args: "ue delete" + supi, out: "deleted"}, step{args: "send" + supi + internet, err: "ue put"})
}

func TestTakingAnSMFOutOfService(t *testing.T) {
	l := serveLab(t)
	events := background(t, "watch -o json")
	runSteps(t, step{args: "send -o json" + supi + internet, out: `"target":"smf-b"`})
	events.await(t, `"n2_type":"PDU_RES_SETUP_REQ"`)
	runSteps(t,
		step{args: "session list --smf smf-b -o json", out: `{"sessions":[{"supi":"imsi-001010000000001","id":5,"smf":"smf-b"`},
		step{args: "session list --smf smf-a", out: "no PDU session"},
		step{args: "session list --smf smf-a" + supi, out: "no PDU session"},
		step{args: "session list --smf smf-x", err: "smf list"},
		step{args: "session list", err: "--smf"},
		step{args: "smf drain smf-b --wait --timeout 1500ms", err: "stays drained"},
		step{args: "smf drain smf-b --release --wait", out: "none left"},
		step{args: "send -o json" + supi + internet, out: `"target":"smf-a"`},
		step{args: "smf drain smf-a", out: `warning: smf-a was the last SMF in service for DNN "internet"`},
		step{args: "smf resume smf-a"},
		step{args: "smf resume smf-b"},
	)
	events.await(t, `"reason":"smf_drained"`)
	events.await(t, "release_connection")
	if left := l.SMFs[1].Contexts(); len(left) > 0 {
		t.Errorf("the drained SMF still has %v", left)
	}
	l.SMFs[1].Kill()
	runSteps(t,
		step{args: "smf list", out: "smf-b is unreachable: "},
		step{args: "smf list", out: "smf-b  unreachable"},
		step{args: "smf drain smf-a", out: `the last SMF in service for DNN "internet"`},
	)
}

func TestCongestionForAWhile(t *testing.T) {
	serveLab(t)
	runSteps(t,
		step{args: "congestion set --dnn intenet --for 1h", out: `warning: no SMF lists the DNN "intenet"`},
		step{args: "congestion list -o json", out: `"until":"`},
		step{args: "congestion set --dnn internet --for 0s", err: "above zero"},
		step{args: "congestion set --dnn internet --for 1ms", out: ", until "},
	)
	testenv.Eventually(t, "the congestion to end", func() bool {
		var out strings.Builder
		return execute(t.Context(), "congestion list", &out) == nil && !strings.Contains(out.String(), "internet") && strings.Contains(out.String(), "intenet")
	})
	runSteps(t, step{args: "send" + supi + internet, out: "FORWARDED"})
}

func TestTrace(t *testing.T) {
	serveLab(t)
	runSteps(t, step{args: "trace" + supi, out: "Nothing is recorded"}, step{args: "send" + supi + video, out: "#91"})
	follower := background(t, "trace --follow"+supi)
	follower.await(t, "hint: ") // the reject was kept, though no trace was on
	runSteps(t, step{args: "send" + supi + internet, out: "FORWARDED"})
	follower.await(t, "CreateSMContext")
	follower.await(t, "PDU_RES_SETUP_REQ (smf-b, ") // by its name, though it gave its instance ID
	follower.await(t, "UE ◀── router             PDU SESSION ESTABLISHMENT ACCEPT")
	runSteps(t,
		step{args: "trace -o json" + supi, out: `"code":"dnn_not_subscribed","cause":91`},
		step{args: "trace --supi 001010000000001", out: "CreateSMContext"},
		step{args: "ue show --supi IMSI-001010000000001", out: "msisdn-15550100"},
		step{args: "ue show --pei 4370816125816151", err: "imeisv-4370816125816151"},
		step{args: "send --supi 001010000000001 --dnn video --snssai 1 --session 7", out: "#91"},
		step{args: "send" + supi, err: "describe a request"},
		step{args: "trace --mermaid" + supi, out: "p1->>p2: "},
		step{args: "trace --stop" + supi, out: "not traced"},
		step{args: "trace" + supi, out: "trace is off"},
		step{args: "trace --start --for 25h" + supi, err: "24h"},
		step{args: "trace --start -o json" + supi, out: `"until"`},
	)
}

func TestBench(t *testing.T) {
	serveLab(t)
	const small = "bench --ues 20 --in-flight 4 --duration 200ms "
	runSteps(t,
		step{args: small + "--mix forward=2,modify,establish,reject -o json", out: `"failed":0`},
		step{args: "ue list --node bench -o json", out: `"ues":[]`},
		step{args: small + "--dnn iot", err: "establishing sessions: "},
		step{args: small + "--dnn iot --mix establish", out: "dnn_congested", err: "messages failed"},
		step{args: small + "--mix sms", err: "no kind of message"},
		step{args: small + "--rate -1", err: "the rate"},
		step{args: small + "--first-supi 1", err: "15 digits"},
	)
}

func TestBenchOverN2SaysWhatIsWrong(t *testing.T) {
	n2 := "bench --nrf-listen 127.0.0.1:0 --wait 1ms --n2 unix://" + t.TempDir() + "/n2 "
	runSteps(t,
		step{args: n2, err: "serves no UE"},
		step{args: "bench --pid 1", err: "--pid needs --n2"},
		step{args: n2 + "--mix forward", err: "--mix does not go with --n2"},
		step{args: n2 + "--storm --rate 1", err: "--rate does not go with --storm"},
		step{args: n2 + "--plmn 00101", err: "--plmn: "},
		step{args: n2 + "--plmn 999-70 --first-supi 001010000000001", err: "no subscriber of the PLMN 999-70"},
		step{args: n2 + "--nrf-listen 0.0.0.0:0", err: "that the AMF can reach"},
		step{args: n2 + "--gnbs 0", err: "number of gNBs"},
	)
}

func TestAServiceThatIsNotThere(t *testing.T) {
	address, err := process.FreeAddr()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("AMF_ROUTER_ADDR", address)
	for _, args := range []string{"ue list", "watch", "bench", "trace" + supi, "trace --follow" + supi} {
		runSteps(t, step{args: args, err: "nothing is listening at " + address})
	}
}
