package scenario

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/amf-router/amf-router/internal/tools/report"
)

// Write writes the report as JSON, or as text: a line for each case, with its
// problems, and the totals.
func (r *Report) Write(w io.Writer, json bool) error {
	p := report.NewPrinter(w, json)
	if json {
		return p.JSON(r)
	}
	marks := map[Verdict]string{
		Passed: p.Paint(report.Good, "ok  "), Failed: p.Paint(report.Bad, "FAIL"), Skipped: p.Paint(report.Caution, "skip"),
	}
	var text bytes.Buffer
	for _, c := range r.Cases {
		fmt.Fprintf(&text, "%s  %s: %s\n", marks[c.Verdict], report.Safe(c.File), report.Safe(c.Name))
		for _, problem := range c.Problems {
			fmt.Fprintf(&text, "      %s\n", report.Safe(problem))
		}
	}
	fmt.Fprintf(&text, "%d passed, %d failed, %d skipped\n", r.Passed, r.Failed, r.Skipped)
	_, err := text.WriteTo(w)
	return err
}

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes the report as JUnit XML, with a test suite for each file.
func (r *Report) WriteJUnit(w io.Writer) error {
	all := junitSuites{junitCounts: junitCounts{len(r.Cases), r.Failed, r.Skipped}}
	for i, c := range r.Cases {
		if i == 0 || c.File != r.Cases[i-1].File {
			all.Suites = append(all.Suites, junitSuite{Name: c.File})
		}
		all.Suites[len(all.Suites)-1].add(&c)
	}
	document, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, document)
	}
	return err
}

func (s *junitSuite) add(c *CaseResult) {
	test := junitCase{Name: c.Name, Class: c.File, Time: fmt.Sprintf("%.3f", c.Elapsed.Seconds())}
	s.Tests++
	switch c.Verdict {
	case Failed:
		s.Failures++
		test.Failure = &junitMessage{c.Problems[0], strings.Join(c.Problems, "\n")}
	case Skipped:
		s.Skipped++
		test.Skipped = &junitMessage{Message: c.Problems[0]}
	}
	s.Cases = append(s.Cases, test)
}
