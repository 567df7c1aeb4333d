package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestTheDemoNeedsNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("AMF_ROUTER_REDIS_URL", "not a URL")
	runSteps(t, step{args: "demo", out: "RETURNED #91"})
}

func TestTheCommandsThatAKeptDemoPrintsWork(t *testing.T) {
	out := background(t, "demo --keep -o json")
	out.await(t, "]}\n")
	var output demoOutput
	if err := json.Unmarshal([]byte(out.text.String()), &output); err != nil || len(output.Scenes) == 0 {
		t.Fatalf("%v in %s", err, &out.text)
	}
	var all strings.Builder
	for _, command := range output.Commands {
		_, args, _ := strings.Cut(command, " ")
		if strings.HasPrefix(args, "trace") && !strings.Contains(args, "--start") { // steps are stored a moment after the answer
			testenv.Eventually(t, "a trace", func() bool {
				var flow strings.Builder
				return execute(t.Context(), args, &flow) == nil && strings.Contains(flow.String(), "UE ──▶ router")
			})
		}
		if err := execute(t.Context(), args, &all); err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
	if !strings.Contains(all.String(), "dead for") || !strings.Contains(all.String(), "UE ──▶ router") {
		t.Errorf("got:\n%s", &all)
	}
}
