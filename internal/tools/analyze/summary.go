package analyze

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// maxExamples is how many cases of one failure the summary shows.
const maxExamples = 3

// Summary is the capture at a glance.
type Summary struct {
	Frames       int       `json:"frames"`
	Start        time.Time `json:"start"` // of the NGAP in it
	End          time.Time `json:"end"`
	NGAPMessages int       `json:"ngap_messages"`
	NASMessages  int       `json:"nas_messages"`
	Deciphered   int       `json:"deciphered_messages"`
	Unreadable   int       `json:"unreadable_messages"`
	UEs          int       `json:"ue_count"`
	Nodes        int       `json:"gnb_count"`

	// Failures has the most frequent first.
	Failures []*Failure               `json:"failures"`
	Counts   map[Kind]map[Outcome]int `json:"counts"`

	byKey map[failureKey]*Failure
}

// Failure is all the procedures of one kind that failed in one way.
type Failure struct {
	Kind    Kind    `json:"procedure"`
	Outcome Outcome `json:"outcome"`
	*Cause
	Count int `json:"count"`
	Advice
	Examples []Example `json:"examples"`

	result string
}

// Example is one case of a [Failure].
type Example struct {
	Who      string   `json:"who"`
	Frames   []int    `json:"frames"`
	Findings []string `json:"findings,omitempty"`

	subject number
}

type failureKey struct {
	kind   Kind
	result string
}

func (s *Summary) add(subject number, p *Procedure) {
	if s.Counts[p.Kind] == nil {
		s.Counts[p.Kind] = map[Outcome]int{}
	}
	if s.Counts[p.Kind][p.Outcome]++; !p.Outcome.failed() {
		return
	}
	key := failureKey{p.Kind, p.result()}
	f := s.byKey[key]
	if f == nil {
		f = &Failure{Kind: p.Kind, Outcome: p.Outcome, Cause: p.Cause, Advice: adviceFor(p), result: key.result}
		s.byKey[key], s.Failures = f, append(s.Failures, f)
	}
	f.Count++
	repeats := func(e Example) bool { return e.subject == subject && slices.Equal(e.Findings, p.Findings) }
	if len(f.Examples) < maxExamples && !slices.ContainsFunc(f.Examples, repeats) {
		f.Examples = append(f.Examples, Example{Frames: p.Frames, Findings: p.Findings, subject: subject})
	}
}

func (s *Summary) sortFailures() {
	weight := func(f *Failure) int {
		if isRoutine(f.Cause) {
			return 0
		}
		return f.Count
	}
	slices.SortStableFunc(s.Failures, func(a, b *Failure) int {
		return cmp.Or(cmp.Compare(weight(b), weight(a)), cmp.Compare(a.Examples[0].Frames[0], b.Examples[0].Frames[0]))
	})
}

func (s *Summary) headline() string {
	failed := 0
	for _, f := range s.Failures {
		failed += f.Count
	}
	switch {
	case failed > 0:
		return count(failed, "failure")
	case s.Unreadable > 0:
		return "No failure in what could be read"
	}
	return "No failure"
}

func (s *Summary) extent() string {
	return fmt.Sprintf("%s, %s; %s with %s; from %s UTC, for %v", count(s.UEs, "UE"), count(s.Nodes, "gNB"), count(s.Frames, "frame"),
		count(s.NGAPMessages, "NGAP message"), s.Start.UTC().Format(time.DateTime), s.End.Sub(s.Start).Round(time.Millisecond))
}

// tally is the counts of one kind, as in "3 accepted, 1 rejected".
func (s *Summary) tally(kind Kind) string {
	var parts []string
	for _, outcome := range outcomes {
		parts = append(parts, given("%d "+string(outcome), s.Counts[kind][outcome]))
	}
	return join(", ", parts...)
}
