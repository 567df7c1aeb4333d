package deploy

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const alertTests = "testdata/alerts_test.yaml"

type ruleGroup struct {
	Name  string
	Rules []struct {
		Alert, Expr string
		Annotations map[string]string
	}
}

func TestAlertsFireWhenTheyShould(t *testing.T) {
	run(t, command(t, "promtool", "test", "rules", alertTests))
}

func TestEachAlertHasATestARunbookLineAndRealMetrics(t *testing.T) {
	var file struct{ Groups []ruleGroup }
	testenv.Must(t, yaml.Unmarshal([]byte(golden.Read(t, chart+"/files/alerts.yaml")), &file))
	tests, runbook, metrics := golden.Read(t, alertTests), golden.Read(t, root+"/docs/operations.md"), golden.Read(t, root+"/docs/metrics.md")
	metricName := regexp.MustCompile(`(amf_router_\w+?)(_bucket|_count)?\{`)
	for _, rule := range file.Groups[0].Rules {
		if !strings.Contains(tests, "- alertname: "+rule.Alert+"\n") {
			t.Errorf("%s has no test", rule.Alert)
		}
		if !strings.Contains(runbook, "\n| `"+rule.Alert+"` |") {
			t.Errorf("%s has no line in the runbook", rule.Alert)
		}
		for _, name := range metricName.FindAllStringSubmatch(rule.Expr, -1) {
			if !strings.Contains(metrics, "\n| `"+name[1]+"` |") {
				t.Errorf("%s reads %s, which is not served", rule.Alert, name[1])
			}
		}
	}
}

func TestChartsAlertsWatchItsOwnPods(t *testing.T) {
	objects := render(t, valuesFile(t, everything))
	selector := objects.get(t, "ServiceMonitor/amf-router").Spec.Selector["matchLabels"].(map[string]any)
	var jobs []string
	for _, o := range objects {
		if o.Kind == "Service" && selects(selector, o.Metadata.Labels) {
			jobs = append(jobs, o.Metadata.Name)
		}
	}
	if len(jobs) != 1 {
		t.Fatalf("the ServiceMonitor selects %q, want one Service", jobs)
	}

	groups := objects.get(t, "PrometheusRule/amf-router").Spec.Groups
	for _, rule := range groups[0].Rules {
		for _, matchers := range regexp.MustCompile(`\{.*?\}`).FindAllString(rule.Expr, -1) {
			contains(t, matchers, `job="`+jobs[0]+`", namespace="core"`)
		}
		contains(t, rule.Annotations["runbook_url"], "https://docs.example/operations#runbook")
	}
	rules, err := yaml.Marshal(map[string]any{"groups": groups})
	testenv.Must(t, err)
	run(t, command(t, "promtool", "check", "rules", write(t, filepath.Join(t.TempDir(), "rules.yaml"), string(rules))))
}
