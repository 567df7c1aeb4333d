package analyze

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/tools/report"
)

// Report is what a capture has shown.
type Report struct {
	Summary Summary
	// Warnings say what could not be read, and why.
	Warnings []string

	spool      spool
	subjects   index[Subject]
	procedures index[Procedure]
	rungs      index[rung]
	// merged has for each number the subject that it turned out to be, or zero.
	merged []number
	nodes  []number // in order; the other subjects are UEs
}

func newReport() *Report {
	r := &Report{merged: []number{0}, Summary: Summary{Failures: []*Failure{}, Counts: map[Kind]map[Outcome]int{}, byKey: map[failureKey]*Failure{}}}
	r.subjects.spool, r.procedures.spool, r.rungs.spool = &r.spool, &r.spool, &r.spool
	return r
}

// Close removes the report's temporary file.
func (r *Report) Close() { r.spool.close() }

func (r *Report) newSubject() number {
	r.merged = append(r.merged, 0)
	return number(len(r.merged) - 1)
}

func (r *Report) resolve(n number) number {
	for r.merged[n] != 0 {
		n = r.merged[n]
	}
	return n
}

func (r *Report) finish() {
	r.subjects.sort(r.resolve)
	r.procedures.sort(r.resolve)
	r.rungs.sort(r.resolve)
	r.Summary.Nodes = len(r.nodes)
	for range r.ues() {
		r.Summary.UEs++
	}
	r.Summary.sortFailures()
	for _, f := range r.Summary.Failures {
		for i := range f.Examples {
			e := &f.Examples[i]
			e.subject = r.resolve(e.subject)
			e.Who = r.subject(e.subject).title()
		}
	}
}

func (r *Report) isNode(n number) bool {
	_, found := slices.BinarySearch(r.nodes, n)
	return found
}

// ues yields them in the order in which they appear.
func (r *Report) ues() iter.Seq[number] {
	return func(yield func(number) bool) {
		for n := number(1); int(n) < len(r.merged); n++ {
			if r.merged[n] == 0 && !r.isNode(n) && !yield(n) {
				return
			}
		}
	}
}

// all yields the RAN nodes, and then the UEs.
func (r *Report) all(yield func(number) bool) {
	for _, n := range r.nodes {
		if !yield(n) {
			return
		}
	}
	r.ues()(yield)
}

func (r *Report) subject(n number) *Subject {
	var s Subject
	for part := range r.subjects.of(n) {
		s.absorb(*part)
	}
	return &s
}

// JSON writes {"summary":...,"warnings":[...],"gnbs":[...],"ues":[...]}, with a line for each procedure.
func (r *Report) JSON(w io.Writer) error {
	out := bufio.NewWriterSize(w, 64<<10)
	r.openObject(out, struct {
		Summary  *Summary `json:"summary"`
		Warnings []string `json:"warnings"`
	}{&r.Summary, append([]string{}, r.Warnings...)})
	fmt.Fprint(out, "\n\"gnbs\":[")
	r.writeSubjects(out, slices.Values(r.nodes))
	fmt.Fprint(out, "],\n\"ues\":[")
	r.writeSubjects(out, r.ues())
	fmt.Fprint(out, "]}\n")
	return cmp.Or(r.spool.err, out.Flush())
}

// openObject writes an object so that more members can follow.
func (r *Report) openObject(out *bufio.Writer, value any) {
	var line bytes.Buffer
	r.spool.fail(report.NewPrinter(&line, true).JSON(value))
	members := bytes.TrimSuffix(line.Bytes(), []byte("}\n"))
	if fmt.Fprintf(out, "%s", members); len(members) > 1 {
		fmt.Fprint(out, ",")
	}
}

func (r *Report) writeSubjects(out *bufio.Writer, subjects iter.Seq[number]) {
	before := "\n"
	for n := range subjects {
		fmt.Fprint(out, before)
		r.openObject(out, r.subject(n))
		fmt.Fprint(out, `"procedures":[`)
		for i, e := range r.procedures.entriesOf(n) {
			if i > 0 {
				fmt.Fprint(out, ",")
			}
			fmt.Fprintf(out, "\n %s", r.spool.line(e.offset))
		}
		fmt.Fprint(out, "]}")
		before = ",\n"
	}
}

// Text writes the summary, failures first, and then each gNB and UE.
func (r *Report) Text(out *report.Printer) error {
	for b := range r.blocks {
		if err := out.Block(b); err != nil {
			return err
		}
	}
	return r.spool.err
}

func (r *Report) blocks(yield func(report.Block) bool) {
	for _, b := range r.summaryBlocks() {
		if !yield(b) {
			return
		}
	}
	const maxRows = 1000
	for n := range r.all {
		b := r.subjectBlock(n)
		for p := range r.procedures.of(n) {
			if len(b.Rows) >= maxRows {
				if !yield(b) {
					return
				}
				b.Rows = nil
			}
			style := outcomeStyles[p.Outcome]
			b.Add(p.Time.UTC().Format(timeFormat), join(" ", p.Kind.words(), given("(%s)", p.Request)))
			b.AddStyled(style, "", p.result()+" ("+p.when()+")")
			b.AddStyled(report.Advice, "", p.Findings...)
		}
		if !yield(b) {
			return
		}
	}
}

const timeFormat = "15:04:05.000"

var outcomeStyles = map[Outcome]report.Style{Accepted: report.Good, Rejected: report.Bad, Unanswered: report.Bad, Unreadable: report.Caution, Cancelled: report.Caution}

func (r *Report) summaryBlocks() []report.Block {
	s := &r.Summary
	head := report.Block{Title: s.headline(), Style: report.Good}
	if len(s.Failures) > 0 {
		head.Style = report.Bad
	}
	head.Add("capture", s.extent())
	head.Add("keys", given("%d NAS messages were deciphered", s.Deciphered))
	head.AddStyled(report.Caution, "warning", r.Warnings...)
	blocks := []report.Block{head}
	for _, f := range s.Failures {
		b := report.Block{Title: fmt.Sprintf("%d × %s", f.Count, f.Kind.words()), Subtitle: f.result, Style: report.Bad}
		if isRoutine(f.Cause) {
			b.Style = report.Caution
		}
		b.Add("meaning", f.Meaning)
		b.AddStyled(report.Advice, "check", f.Check)
		for _, e := range f.Examples {
			b.Add("seen", join(": ", e.Who+", "+framesText(e.Frames), strings.Join(e.Findings, ". ")))
		}
		blocks = append(blocks, b)
	}
	counts := report.Block{Title: "Procedures", Style: report.Strong}
	for _, kind := range slices.Sorted(maps.Keys(s.Counts)) {
		counts.Add(kind.words(), s.tally(kind))
	}
	if len(counts.Rows) > 0 {
		blocks = append(blocks, counts)
	}
	return blocks
}

func (r *Report) subjectBlock(n number) report.Block {
	s := r.subject(n)
	b := report.Block{Title: "UE", Subtitle: s.title(), Style: report.Strong}
	if r.isNode(n) {
		b.Title = "RAN"
	}
	b.Add("also", s.otherNames())
	b.AddStyled(report.Caution, "ciphered", given("%d of its NAS messages could not be read", s.Unreadable))
	return b
}

func (s *Subject) otherNames() string {
	title := s.title()
	return join(", ", slices.DeleteFunc([]string{shorten(s.SUCI, 48), s.GUTI, s.PEI, s.Address}, func(name string) bool { return name == title })...)
}
