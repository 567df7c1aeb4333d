package analyze

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"

	"github.com/amf-router/amf-router/internal/tools/report"
)

// A page that a browser can still open has at most so many subjects, and so many
// messages and procedures in all and of one subject.
const (
	maxPageSubjects = 2000
	maxPageRows     = 15000
	maxLadderRows   = 1000
)

var (
	//go:embed page/page.html
	pageSource string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string
)

// page is the data that the script shows. It puts all of it into text nodes.
type page struct {
	Headline string        `json:"headline"`
	Extent   string        `json:"extent"`
	Counts   [][2]string   `json:"counts"`
	Warnings []string      `json:"warnings"`
	Failures []pageFailure `json:"failures"`
	Subjects []pageSubject `json:"subjects"`
}

type pageFailure struct {
	Title   string `json:"title"`
	Routine bool   `json:"routine"`
	Advice
	Examples []pageExample `json:"examples"`
}

type pageExample struct {
	Subject  number   `json:"subject"`
	Who      string   `json:"who"`
	Frames   []int    `json:"frames"`
	Findings []string `json:"findings"`
}

type pageSubject struct {
	Number     number          `json:"number"`
	Node       bool            `json:"node"`
	Title      string          `json:"title"`
	Also       string          `json:"also"`
	Failed     bool            `json:"failed"`
	Omitted    int             `json:"omitted"`
	Procedures []pageProcedure `json:"procedures"`
	Arrows     []arrow         `json:"arrows"`
}

type pageProcedure struct {
	Title    string   `json:"title"`
	Outcome  Outcome  `json:"outcome"`
	Result   string   `json:"result"`
	Frames   []int    `json:"frames"`
	Findings []string `json:"findings"`
}

// HTML writes one page that needs no other file and no network. It needs [Options.Ladders].
func (r *Report) HTML(w io.Writer, title string) error {
	layout, err := template.New("").Parse(pageSource)
	if err != nil {
		return err
	}
	err = layout.Execute(w, struct {
		Title, Policy string
		Style         template.CSS
		Script        template.JS
		Data          page
	}{
		report.Safe(title), fmt.Sprintf("default-src 'none'; style-src %s; script-src %s", hashSource(pageStyle), hashSource(pageScript)),
		template.CSS(pageStyle), template.JS(pageScript), r.page(),
	})
	return cmp.Or(err, r.spool.err)
}

func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func safe(texts []string) []string {
	all := make([]string, len(texts))
	for i, text := range texts {
		all[i] = report.Safe(text)
	}
	return all
}

func (r *Report) page() page {
	s := &r.Summary
	p := page{Headline: s.headline(), Extent: s.extent(), Warnings: safe(r.Warnings)}
	for _, kind := range slices.Sorted(maps.Keys(s.Counts)) {
		p.Counts = append(p.Counts, [2]string{kind.words(), s.tally(kind)})
	}
	for _, f := range s.Failures {
		failure := pageFailure{Title: fmt.Sprintf("%d × %s %s", f.Count, f.Kind.words(), f.result), Routine: isRoutine(f.Cause), Advice: f.Advice}
		for _, e := range f.Examples {
			failure.Examples = append(failure.Examples, pageExample{e.subject, report.Safe(e.Who), e.Frames, safe(e.Findings)})
		}
		p.Failures = append(p.Failures, failure)
	}
	rows := 0
	for _, n := range r.pageOrder() {
		if rows >= maxPageRows {
			break
		}
		subject := r.pageSubject(n)
		p.Subjects, rows = append(p.Subjects, subject), rows+len(subject.Arrows)+len(subject.Procedures)
	}
	if all := s.UEs + s.Nodes; len(p.Subjects) < all {
		p.Warnings = append(p.Warnings, fmt.Sprintf("This page has %d of the %d UEs and gNBs, those with failures first. The text and JSON reports have all.", len(p.Subjects), all))
	}
	return p
}

// pageOrder puts first the summary's examples, and then the others that failed.
func (r *Report) pageOrder() []number {
	var failed, others []number
	for _, f := range r.Summary.Failures {
		for _, e := range f.Examples {
			if !slices.Contains(failed, e.subject) {
				failed = append(failed, e.subject)
			}
		}
	}
	examples := slices.Clone(failed)
	for n := range r.all {
		switch {
		case len(failed) >= maxPageSubjects:
			return failed
		case slices.Contains(examples, n):
		case r.subject(n).Failed:
			failed = append(failed, n)
		case len(others) < maxPageSubjects:
			others = append(others, n)
		}
	}
	return append(failed, others[:min(len(others), max(maxPageSubjects-len(failed), 0))]...)
}

func (r *Report) pageSubject(n number) pageSubject {
	s := r.subject(n)
	subject := pageSubject{Number: n, Node: r.isNode(n), Title: report.Safe(s.title()), Also: report.Safe(s.otherNames()), Failed: s.Failed}
	for p := range r.procedures.of(n) {
		if len(subject.Procedures) == maxLadderRows {
			break
		}
		subject.Procedures = append(subject.Procedures, pageProcedure{
			report.Safe(join(" ", p.Kind.words(), given("(%s)", p.Request))), p.Outcome, report.Safe(p.result()), p.Frames, safe(p.Findings),
		})
	}
	for rung := range r.rungs.of(n) {
		if len(subject.Arrows) == maxLadderRows {
			break
		}
		subject.Arrows = append(subject.Arrows, rung.arrow())
	}
	subject.Omitted = len(r.rungs.entriesOf(n)) - len(subject.Arrows)
	return subject
}
