package strict

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Problem is one thing that is wrong with a file, or a warning.
type Problem struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"` // zero: no line in particular
	Key     string `json:"key,omitempty"`  // a path such as smfs[0].url
	Message string `json:"message"`
}

// String returns the form that compilers use, and editors follow.
func (p Problem) String() string {
	var text strings.Builder
	place := p.File
	if p.Line > 0 {
		place += ":" + strconv.Itoa(p.Line)
	}
	for _, part := range []string{place, p.Key} {
		if part != "" {
			text.WriteString(part + ": ")
		}
	}
	return text.String() + p.Message
}

// Problems is the error of a file that cannot be used, in the order of its lines.
type Problems []Problem

func (ps Problems) Error() string {
	if len(ps) == 1 {
		return ps[0].String()
	}
	return fmt.Sprintf("%d errors:\n  %s", len(ps), strings.Join(ps.Strings(), "\n  "))
}

// Strings returns a line for each problem.
func (ps Problems) Strings() (lines []string) {
	for _, p := range ps {
		lines = append(lines, p.String())
	}
	return lines
}

// maxQuoted is how many characters of a file's text a message repeats.
const maxQuoted = 60

// Quote returns text from a file as a message may show it: short, and with its
// control characters escaped.
func Quote(text string) string {
	if short := shorten(text); short != text {
		return strconv.Quote(short) + "..."
	}
	return strconv.Quote(text)
}

func shorten(text string) string { return fmt.Sprintf("%.*s", maxQuoted, text) }

// Nearest returns the candidate that is most like word, and whether it is
// alike enough to be what was meant.
func Nearest(word string, candidates []string) (nearest string, alike bool) {
	word = strings.ToLower(shorten(word))
	least := 0
	for i, candidate := range candidates {
		distance := levenshtein.ComputeDistance(word, strings.ToLower(shorten(candidate)))
		if i == 0 || distance < least {
			nearest, least = candidate, distance
		}
	}
	return nearest, nearest != "" && least <= max(2, len(word)/3)
}
