package deploy

import (
	"encoding/json"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const dashboardFile = chart + "/files/dashboard.json"

// dashboardQueries returns those of all panels and variables, as Grafana would send them.
func dashboardQueries(t *testing.T) (queries []string) {
	var dashboard struct {
		Panels     []struct{ Targets []struct{ Expr string } }
		Templating struct {
			List []struct{ Type, Query string }
		}
	}
	testenv.Must(t, json.Unmarshal([]byte(golden.Read(t, dashboardFile)), &dashboard))
	chosen := strings.NewReplacer("$job", "amf-router", "$namespace", ".*", "$__rate_interval", "5m")
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, chosen.Replace(target.Expr))
		}
	}
	labelValues := regexp.MustCompile(`^label_values\((.*), (\w+)\)$`)
	for _, variable := range dashboard.Templating.List {
		if variable.Type == "query" {
			queries = append(queries, labelValues.ReplaceAllString(chosen.Replace(variable.Query), "count by ($2) ($1)"))
		}
	}
	return queries
}

var grouping = regexp.MustCompile(`by \((.*?)(, le)?\)`)

// answers reports whether a query gives a number, with each label that it groups by.
func answers(t *testing.T, prometheus, query string) bool {
	type sample struct {
		Metric map[string]string
		Value  [2]any
	}
	var response struct {
		Error string
		Data  struct{ Result []sample }
	}
	testenv.Must(t, json.Unmarshal([]byte(get(t, prometheus+"/api/v1/query?query="+url.QueryEscape(query))), &response))
	if response.Error != "" {
		t.Fatalf("%s: %s", query, response.Error)
	}
	var labels []string
	if by := grouping.FindStringSubmatch(query); by != nil && by[1] != "le" && !strings.HasPrefix(query, "sum(") {
		labels = strings.Split(by[1], ", ")
	}
	return slices.ContainsFunc(response.Data.Result, func(s sample) bool {
		return s.Value[1] != "NaN" && !slices.ContainsFunc(labels, func(label string) bool { return s.Metric[label] == "" })
	})
}

func TestEveryDashboardQueryAnswersUnderLabTraffic(t *testing.T) {
	prometheus := composeUp(t)
	// The zeros that some counters start at would prove nothing of paging.
	empty := append(dashboardQueries(t), `amf_router_events_total{event="page"} > 0`)
	defer func() {
		if t.Failed() {
			t.Logf("without an answer:\n%s", strings.Join(empty, "\n"))
		}
	}()
	testenv.Eventually(t, "a scrape", func() bool { return answers(t, prometheus, "up == 1") })
	testenv.Eventually(t, "an answer to each query", func() bool {
		empty = slices.DeleteFunc(empty, func(query string) bool { return answers(t, prometheus, query) })
		return len(empty) == 0
	})
	contains(t, get(t, prometheus+"/api/v1/rules"), "AmfRouterDown")
}

func TestChartsDashboardIsTheFile(t *testing.T) {
	if got := render(t, "--set=dashboard.enabled=true").get(t, "ConfigMap/amf-router-dashboard").Data["amf-router.json"]; got != golden.Read(t, dashboardFile) {
		t.Error("the ConfigMap differs from files/dashboard.json")
	}
}
