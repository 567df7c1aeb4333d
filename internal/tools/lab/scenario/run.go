package scenario

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Verdict is how a case ended.
type Verdict string

// The verdicts.
const (
	Passed  Verdict = "passed"
	Failed  Verdict = "failed"
	Skipped Verdict = "skipped" // the driver cannot bring the case about
)

// CaseResult is the outcome of one case.
type CaseResult struct {
	File    string       `json:"file"`
	Rule    routing.Rule `json:"rule,omitempty"`
	Name    string       `json:"name"`
	Verdict Verdict      `json:"verdict"`
	// Problems says why the case failed or was skipped.
	Problems []string        `json:"problems,omitempty"`
	Results  []report.Result `json:"results,omitempty"` // of all steps that ran
	Elapsed  time.Duration   `json:"-"`
}

// Report is the outcome of a run.
type Report struct {
	Passed  int          `json:"passed"`
	Failed  int          `json:"failed"`
	Skipped int          `json:"skipped"`
	Cases   []CaseResult `json:"cases"`
}

// Run carries out every case, one after the other. It stops early only if ctx ends.
func Run(ctx context.Context, driver Driver, scenarios []*Scenario) (*Report, error) {
	r := &Report{}
	counts := map[Verdict]*int{Passed: &r.Passed, Failed: &r.Failed, Skipped: &r.Skipped}
	for _, s := range scenarios {
		for _, c := range s.Cases {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			result := s.RunCase(ctx, driver, c)
			*counts[result.Verdict]++
			r.Cases = append(r.Cases, result)
		}
	}
	return r, nil
}

// RunCase carries out one of the scenario's cases, up to the first step that fails.
func (s *Scenario) RunCase(ctx context.Context, driver Driver, c *Case) CaseResult {
	result := CaseResult{File: s.Path, Rule: s.Rule, Name: c.Name, Verdict: Passed}
	start := time.Now()
	err := result.run(ctx, driver, c)
	result.Elapsed = time.Since(start)
	if len(result.Problems) == 0 && errors.Is(err, errors.ErrUnsupported) {
		result.Verdict = Skipped
	} else if len(result.Problems) > 0 || err != nil {
		result.Verdict = Failed
	}
	if err != nil {
		result.Problems = append(result.Problems, err.Error())
	}
	return result
}

func (r *CaseResult) run(ctx context.Context, driver Driver, c *Case) (err error) {
	router, err := driver.Start(ctx, c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, router.Close()) }()
	for i := 0; i < len(c.Steps) && len(r.Problems) == 0; i++ {
		problems, err := r.step(ctx, router, &c.Steps[i])
		for _, problem := range problems {
			r.Problems = append(r.Problems, fmt.Sprintf("step %d: %s", i+1, problem))
		}
		if err != nil {
			return fmt.Errorf("step %d: %w", i+1, err)
		}
	}
	return nil
}

func (r *CaseResult) step(ctx context.Context, router Router, step *Step) (problems []string, err error) {
	got, err := router.Uplink(ctx, step)
	if err != nil {
		return nil, err
	}
	for i := range got {
		r.Results = append(r.Results, got[i].Result)
	}
	problems = step.Expect.compare(got)
	if step.Sessions == nil {
		return problems, nil
	}
	ids, err := router.Sessions(ctx)
	if err == nil && !slices.Equal(ids, slices.Sorted(slices.Values(step.Sessions))) {
		problems = append(problems, fmt.Sprintf("sessions are %d, want %d", ids, step.Sessions))
	}
	return problems, err
}

func (e Expectations) compare(got []Observation) (problems []string) {
	if len(got) != len(e.Results) {
		return []string{fmt.Sprintf("%d results, want %d", len(got), len(e.Results))}
	}
	for i := range got {
		differences := e.Results[i].compare(&got[i])
		if len(differences) > 0 {
			differences = append(differences, fmt.Sprintf("%s by %s: %s", got[i].Outcome, got[i].Rule, got[i].Reason))
		}
		for _, difference := range differences {
			if len(got) > 1 {
				difference = fmt.Sprintf("result %d: %s", i+1, difference)
			}
			problems = append(problems, difference)
		}
	}
	return problems
}
