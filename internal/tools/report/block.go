package report

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// Block is a headline with labelled values aligned below it.
type Block struct {
	// Title is the first words of the headline, in Style. Subtitle follows it.
	Title, Subtitle string
	Style           Style
	Rows            []Row
	// Children are indented below the rows.
	Children []Block
}

// Row is a labelled value of a [Block].
type Row struct {
	Label, Value string
	Style        Style
}

// Add adds a row for each value that is not empty.
func (b *Block) Add(label string, values ...string) { b.AddStyled(Plain, label, values...) }

// AddStyled is [Block.Add] with a style.
func (b *Block) AddStyled(style Style, label string, values ...string) {
	for _, value := range values {
		if value != "" {
			b.Rows = append(b.Rows, Row{label, value, style})
		}
	}
}

const (
	indentation = "  "
	// leastLabelWidth lets the values of most blocks line up with each other.
	leastLabelWidth = len("downlink")
	// leastValueWidth is the narrowest column that is worth wrapping.
	leastValueWidth = 30
)

// Block writes a block as text, after an empty line unless it is the first.
func (p *Printer) Block(b Block) error {
	var text strings.Builder
	if p.blocks++; p.blocks > 1 {
		text.WriteByte('\n')
	}
	p.layOut(&text, b, "")
	_, err := io.WriteString(p.w, text.String())
	return err
}

func (p *Printer) layOut(text *strings.Builder, b Block, margin string) {
	fmt.Fprintln(text, margin+joinGiven("  ", p.Paint(b.Style, Safe(b.Title)), p.Paint(Strong, Safe(b.Subtitle))))
	margin += indentation
	labelWidth := leastLabelWidth
	for _, row := range b.Rows {
		labelWidth = max(labelWidth, len(row.Label))
	}
	for _, row := range b.Rows {
		label := Safe(row.Label)
		for _, line := range wrap(Safe(row.Value), p.width-len(margin)-labelWidth-2) {
			fmt.Fprintf(text, "%s%s  %s\n", margin, p.Paint(Faint, fmt.Sprintf("%-*s", labelWidth, label)), p.Paint(row.Style, line))
			label = ""
		}
	}
	for _, child := range b.Children {
		p.layOut(text, child, margin)
	}
}

// wrap breaks text between words. It never breaks a word, so hex can be copied.
func wrap(text string, width int) (lines []string) {
	if width < leastValueWidth {
		return []string{text}
	}
	line := ""
	for word := range strings.SplitSeq(text, " ") {
		if line != "" && utf8.RuneCountInString(line)+1+utf8.RuneCountInString(word) > width {
			lines, line = append(lines, line), ""
		}
		line = joinGiven(" ", line, word)
	}
	return append(lines, line)
}

// joinGiven joins the parts that are not empty.
func joinGiven(separator string, parts ...string) (joined string) {
	for _, part := range parts {
		if joined != "" && part != "" {
			joined += separator
		}
		joined += part
	}
	return joined
}

// given returns a value in a format, or "" for its zero value.
func given[T comparable](format string, value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return fmt.Sprintf(format, value)
}
