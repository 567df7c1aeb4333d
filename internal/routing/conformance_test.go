package routing_test

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/lab/scenario"
)

const root = "../.."

// unlabelled is the bullets that no decision names, since another chooses the target.
var unlabelled = []routing.Rule{
	"5.4.5.2.3 k", "5.4.5.2.5 a6", "5.4.5.2.5 a12", "5.4.5.2.5 a23", "5.4.5.2.5 a24", "5.6.1.4.2", "7.6", "7.7.1",
}

func suite(t *testing.T) []*scenario.Scenario {
	t.Helper()
	scenarios, err := scenario.Load(filepath.Join(root, "scenarios"))
	if err != nil {
		t.Fatal(err)
	}
	return scenarios
}

func TestScenarios(t *testing.T) {
	for _, s := range suite(t) {
		t.Run(filepath.Base(filepath.Dir(s.Path))+"/"+filepath.Base(s.Path), func(t *testing.T) {
			shown := slices.Contains(unlabelled, s.Rule)
			for _, c := range s.Cases {
				outcome := s.RunCase(t.Context(), scenario.Offline{}, c)
				if outcome.Verdict != scenario.Passed {
					t.Errorf("%s:\n%s", c.Name, strings.Join(outcome.Problems, "\n"))
				}
				for _, result := range outcome.Results {
					shown = shown || result.Rule == s.Rule
				}
			}
			if !shown {
				t.Errorf("no result names rule %q", s.Rule)
			}
		})
	}
}

func TestEveryRuleAndCodeHasAScenario(t *testing.T) {
	rules, codes := map[routing.Rule]bool{}, map[routing.Code]bool{}
	for _, s := range suite(t) {
		rules[s.Rule] = true
		for _, e := range expectationsOf(s) {
			codes[routing.Code(e.Code)] = true
		}
	}
	wanted := slices.Clone(unlabelled)
	for _, c := range routing.Codes() {
		wanted = append(wanted, c.Rules...)
		if !codes[c.Code] {
			t.Errorf("no scenario expects code %s", c.Code)
		}
	}
	for _, rule := range slices.Compact(slices.Sorted(slices.Values(wanted))) {
		if !rules[rule] {
			t.Errorf("no scenario has rule %s", rule)
		}
	}
}

func expectationsOf(s *scenario.Scenario) (all []scenario.Expectation) {
	for _, c := range s.Cases {
		for _, step := range c.Steps {
			all = append(all, step.Expect.Results...)
		}
	}
	return all
}

func TestConformancePage(t *testing.T) {
	scenarios := suite(t)
	slices.SortFunc(scenarios, func(a, b *scenario.Scenario) int {
		return cmp.Or(compareRules(a.Rule, b.Rule), cmp.Compare(strings.TrimSuffix(a.Path, ".yaml"), strings.TrimSuffix(b.Path, ".yaml")))
	})
	table := "| Bullet | Situation | Outcome | Scenario | Cases |\n|---|---|---|---|---|\n"
	for _, s := range scenarios {
		var outcomes []string
		for _, e := range expectationsOf(s) {
			outcome := strings.TrimSuffix(e.Outcome+" #"+e.Cause, " #")
			if (e.Rule == string(s.Rule) || slices.Contains(unlabelled, s.Rule)) && !slices.Contains(outcomes, outcome) {
				outcomes = append(outcomes, outcome)
			}
		}
		path, _ := filepath.Rel(root, s.Path)
		table += fmt.Sprintf("| %s | %s | %s | [%s](../%s) | %d |\n",
			s.Rule, s.Description, strings.Join(outcomes, ", "), filepath.Base(path), filepath.ToSlash(path), len(s.Cases))
	}
	golden.Section(t, filepath.Join(root, "docs/conformance.md"), "generated", table)
}

func TestRulesPage(t *testing.T) {
	table := "| Code | Outcome | Bullets | Meaning |\n|---|---|---|---|\n"
	for _, c := range routing.Codes() {
		slices.SortFunc(c.Rules, compareRules)
		var bullets []string
		for i, rule := range c.Rules {
			if clause, bullet, _ := strings.Cut(string(rule), " "); i > 0 && strings.HasPrefix(string(c.Rules[i-1]), clause+" ") {
				rule = routing.Rule(bullet)
			}
			bullets = append(bullets, string(rule))
		}
		outcome := strings.TrimSuffix(fmt.Sprintf("%s #%d", c.Outcome, c.Cause), " #0")
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", c.Code, outcome, strings.Join(bullets, ", "), c.Meaning)
	}
	golden.Section(t, filepath.Join(root, "docs/rules.md"), "generated", table)
}

var number = regexp.MustCompile(`\d+`)

// compareRules orders as the specification does: a9 before a10.
func compareRules(a, b routing.Rule) int {
	padded := func(rule routing.Rule) string {
		return number.ReplaceAllStringFunc(string(rule), func(digits string) string { return fmt.Sprintf("%03s", digits) })
	}
	return cmp.Compare(padded(a), padded(b))
}
