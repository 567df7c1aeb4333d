// Package report writes what commands have to say: text for people, or JSON
// for programs.
//
// The JSON keys are kept for good. An absent field is left out, octets are
// lower-case hex, and an S-NSSAI is a string. The text is free to change; it is
// coloured and wrapped only on a terminal. Whatever a UE or a peer sent passes
// through [Safe], so it cannot move the cursor or forge a line.
package report

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"
)

// Printer writes reports in one of the two forms.
type Printer struct {
	w       io.Writer
	json    bool
	colour  bool
	width   int    // of the terminal; zero: lines are not wrapped
	blocks  int    // written so far
	replica string // of the last step of a call flow
}

// NewPrinter returns a printer of JSON or of text. Text has colour if w is a
// terminal and NO_COLOR is not set.
func NewPrinter(w io.Writer, json bool) *Printer {
	p := &Printer{w: w, json: json}
	if IsTerminal(w) {
		p.colour = os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		p.width, _, _ = term.GetSize(int(w.(*os.File).Fd()))
	}
	return p
}

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// Style is a way to set text off, as the parameters of an ANSI sequence.
type Style string

// The styles.
const (
	Plain   Style = ""
	Strong  Style = "1"
	Faint   Style = "2"
	Good    Style = "1;32"
	Bad     Style = "1;31"
	Caution Style = "1;33"
	Advice  Style = "36"
)

// Paint returns text in a style, if the printer uses colour.
func (p *Printer) Paint(style Style, text string) string {
	if !p.colour || style == Plain || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// Safe returns text with all that a terminal would not simply print, such as
// control characters and invalid UTF-8, written as Go's escapes.
func Safe(text string) string {
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if character := text[:size]; strconv.IsPrint(r) && (r != utf8.RuneError || size > 1) {
			safe.WriteString(character)
		} else {
			safe.WriteString(strings.Trim(strconv.Quote(character), `"`))
		}
		text = text[size:]
	}
	return safe.String()
}

// Warnings writes a line of text for each warning, in either form. It is for
// a printer on standard error.
func (p *Printer) Warnings(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(p.w, p.Paint(Caution, "warning:"), Safe(warning))
	}
}
