package scenario_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/sbi/sbitest"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/scenario"
)

func runLive(t *testing.T, driver scenario.Live) {
	ctx := t.Context()
	scenarios, err := scenario.Load(suite)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range scenarios {
		for _, c := range s.Cases {
			if outcome := s.RunCase(ctx, driver, c); outcome.Verdict != scenario.Passed {
				t.Errorf("%s: %s %s:\n%s", s.Path, c.Name, outcome.Verdict, strings.Join(outcome.Problems, "\n"))
			}
		}
	}
}

func TestScenariosThroughTheService(t *testing.T) {
	labtest.EachStore(t, func(t *testing.T, store labtest.Store) { runLive(t, scenario.Live{Redis: store}) })
}

func TestScenariosMakeOnlyValidRequests(t *testing.T) {
	validator := sbitest.Load(t)
	runLive(t, scenario.Live{Wrap: func(next http.Handler) http.Handler { return validator.Requests(t, next) }})
}

func TestLiveSkipsACaseThatCannotBe(t *testing.T) {
	outcome := run(t, scenario.Live{}, `description: a session in a slice that the UE may not use
ue: {sessions: [{id: 5, smf: smf-c, snssai: 3, dnn: internet}]}
uplink: {session: 5}
expect: {outcome: forwarded}`)
	if outcome.Skipped != 1 || !strings.Contains(outcome.Cases[0].Problems[0], "the case assumes") {
		t.Errorf("got %+v", outcome)
	}
}
