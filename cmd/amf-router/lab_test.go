package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// onFreePorts writes an example configuration with other ports, and returns its path.
func onFreePorts(t *testing.T, example string) string {
	freeAddr := func([]byte) []byte {
		addr, err := process.FreeAddr()
		if err != nil {
			t.Fatal(err)
		}
		return []byte(addr)
	}
	grpc := string(freeAddr(nil))
	t.Setenv("AMF_ROUTER_ADDR", grpc)
	t.Setenv("AMF_ROUTER_GRPC_LISTEN", grpc)
	t.Setenv("AMF_ROUTER_SBI_LISTEN", string(freeAddr(nil)))
	t.Setenv("AMF_ROUTER_METRICS_LISTEN", "127.0.0.1:0")
	text, err := os.ReadFile(testenv.InProject(t, example))
	path := filepath.Join(t.TempDir(), "config.yaml")
	if err == nil {
		err = os.WriteFile(path, regexp.MustCompile(`127\.0\.0\.1:\d+`).ReplaceAllFunc(text, freeAddr), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestALabServesTheExampleUEAndTakesOrders(t *testing.T) {
	config := " --config " + onFreePorts(t, "examples/config.yaml")
	background(t, "serve"+config).await(t, "serving")
	background(t, "lab"+config).await(t, "uas-a")
	events := background(t, "watch")
	runSteps(t,
		step{args: "ue put " + testenv.InProject(t, "examples/ue.yaml"), out: "is registered"},
		step{args: "lab refuse smf-a --count 1 --operation CreateSMContext" + config, out: "refuses with 500 SYSTEM_FAILURE"},
		step{args: "send" + supi + internet, out: "smf_refused"},
		step{args: "lab show smf-a" + config, out: "healthy"},
		step{args: "send" + supi + internet, out: "to SMF smf-a"},
	)
	events.await(t, "ESTABLISHMENT ACCEPT")
	runSteps(t,
		step{args: "lab slow smf-a --by 2s -o json" + config, out: `"resources":1,"order":{"delay":"2s"}`},
		step{args: "lab hang smf-a" + config, out: "hangs"},
		step{args: "lab heal smf-a" + config, out: "healthy"},
		step{args: "lab kill smf-a --for 1h" + config, out: "dead for 1h"},
		step{args: "lab heal smf-x" + config, err: `no NF "smf-x", only smf-a, smf-b`},
		step{args: "lab heal smf-a", err: "give the URL"},
		step{args: "lab kill smf-b --for 0" + config, err: "--for must be above 0"},
		step{args: "lab" + config, err: "address already in use"},
	)
}

func TestALabsSMFRejectsWithA5GSMCause(t *testing.T) {
	config := " --config " + onFreePorts(t, "examples/config.yaml")
	router := background(t, "serve"+config)
	router.await(t, "serving")
	background(t, "lab"+config).await(t, "uas-a")
	runSteps(t,
		step{args: "ue put " + testenv.InProject(t, "examples/ue.yaml"), out: "is registered"},
		step{args: "lab refuse smf-a --sm-cause 27" + config, out: "rejects sessions with #27"},
		step{args: "send" + supi + internet, out: "#27"},
		step{args: "lab refuse smf-a --sm-cause 26 --late --count 1 -o json" + config, out: `"sm_cause":26,"late":true`},
		step{args: "send" + supi + internet, out: "to SMF smf-a"},
		step{args: "lab show smf-a" + config, out: "healthy"},
		step{args: "lab refuse smf-a --late" + config, err: "needs a 5GSM cause"},
		step{args: "lab refuse smf-a --sm-cause 0" + config, err: "from 1 to 255"},
		step{args: "lab refuse smf-a --sm-cause 26 --operation UpdateSMContext" + config, err: "only an SMF's CreateSMContext"},
		step{args: "lab refuse uas-a --sm-cause 26" + config, err: "only an SMF's CreateSMContext"},
	)
	router.await(t, `"sm_cause":26`)
}

func TestALabsUEsWaitForTheRouter(t *testing.T) {
	config := " --config " + onFreePorts(t, "examples/lab.yaml")
	runSteps(t,
		step{args: "lab", err: "--config"},
		step{args: "lab --ues -1" + config, err: "--ues must be"},
		step{args: "lab --ues 1 --duration 10ms" + config, err: "was never reached"},
	)
	background(t, "lab --ues 2 --interval 10ms"+config).await(t, "waiting for the router")
	background(t, "serve"+config).await(t, "dnn_not_subscribed")
}
