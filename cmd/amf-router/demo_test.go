package main

import (
	"encoding/json"
	"strings"
	"testing"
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
		if err := execute(t.Context(), args, &all); err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
	if !strings.Contains(all.String(), "dead for") || !strings.Contains(all.String(), "UE ──▶ router") {
		t.Errorf("got:\n%s", &all)
	}
}
