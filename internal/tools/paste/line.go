package paste

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A line is one that is not empty.
type line struct {
	number int
	text   string
	fields []field
}

// A field is text between white space.
type field struct {
	text  string
	start int // in the line's text
	gap   int // the width of the white space before it
}

func (l line) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", l.number, fmt.Sprintf(format, args...))
}

var word = regexp.MustCompile(`\S+`)

func newLine(number int, text string) line {
	l, end := line{number: number, text: strings.TrimSpace(strings.ReplaceAll(text, "\t", "   "))}, 0
	for _, at := range word.FindAllStringIndex(l.text, -1) {
		l.fields, end = append(l.fields, field{l.text[at[0]:at[1]], at[0], at[0] - end}), at[1]
	}
	return l
}

func splitLines(text string) (lines []line) {
	for i, text := range strings.Split(text, "\n") {
		if l := newLine(i+1, text); len(l.fields) > 0 {
			lines = append(lines, l)
		}
	}
	if len(lines) == 1 {
		return breakAtOffsets(lines[0])
	}
	return lines
}

// breakAtOffsets restores the lines of a dump that a shell has made into arguments.
func breakAtOffsets(joined line) (lines []line) {
	first := slices.IndexFunc(joined.fields, func(f field) bool { return offsetForm.MatchString(f.text) && f.text[0] == '0' })
	if first < 0 || first == len(joined.fields)-1 {
		return []line{joined}
	}
	model := joined.fields[first].text
	offset, _ := parseOffset(model)
	isLike := func(f field) bool {
		return offsetForm.MatchString(f.text) && len(f.text) == len(model) && strings.HasSuffix(f.text, ":") == strings.HasSuffix(model, ":")
	}
	standsOut := strings.HasSuffix(model, ":") || len(joined.fields[first+1].text) == 2 && (first == 0 || first >= shortestLine && offset > 0)
	if !standsOut || offset%shortestLine != 0 || isLike(joined.fields[first+1]) || beforeTextColumn(joined, first+1) != nil {
		return []line{joined}
	}
	start := 0
	for _, f := range joined.fields[first:] {
		if isLike(f) && f.start > start {
			lines, start = append(lines, newLine(len(lines)+1, joined.text[start:f.start])), f.start
		}
	}
	return append(lines, newLine(len(lines)+1, joined.text[start:]))
}

var offsetForm = regexp.MustCompile(`^(0x)?[[:xdigit:]]{4,8}:?$`)

func parseOffset(text string) (int, bool) {
	offset, err := strconv.ParseUint(strings.TrimSuffix(strings.TrimPrefix(text, "0x"), ":"), 16, 31)
	return int(offset), err == nil && offsetForm.MatchString(text)
}

func countDigits(text string) (digits int) {
	for _, r := range strings.ReplaceAll(text, "0x", "") {
		if unicode.Is(unicode.ASCII_Hex_Digit, r) {
			digits++
		}
	}
	return digits
}
