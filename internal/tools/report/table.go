package report

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"
)

// Done writes that a command has changed something: a sentence, or value as JSON.
func (p *Printer) Done(value any, format string, args ...any) error {
	if p.json {
		return p.JSON(value)
	}
	_, err := fmt.Fprintln(p.w, Safe(fmt.Sprintf(format, args...)))
	return err
}

// tableRow is a member of a list whose text is a table.
type tableRow interface{ cells() []string }

// table is the text of a list: a header with tabs, or without rows the line ifEmpty.
type table struct{ header, ifEmpty string }

// writeTable writes rows as text, or as the JSON {"KEY":[...]}.
func writeTable[Row tableRow](p *Printer, key string, t table, rows []Row) error {
	if p.json {
		return p.JSON(map[string][]Row{key: orEmpty(rows)})
	}
	if len(rows) == 0 {
		_, err := fmt.Fprintln(p.w, t.ifEmpty)
		return err
	}
	w := tabwriter.NewWriter(p.w, 0, 0, len(indentation), ' ', 0)
	fmt.Fprintln(w, t.header)
	for _, row := range rows {
		cells := row.cells()
		for i, cell := range cells {
			cells[i] = Safe(cmp.Or(cell, "-"))
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	return w.Flush()
}

// writePage is [writeTable] for a list that goes on at the token next, if there is one.
func writePage[Row tableRow](p *Printer, key string, t table, rows []Row, next string) error {
	if next == "" {
		return writeTable(p, key, t, rows)
	}
	if p.json {
		return p.JSON(map[string]any{key: orEmpty(rows), "next_page_token": next})
	}
	if err := writeTable(p, key, t, rows); err != nil {
		return err
	}
	_, err := fmt.Fprintf(p.w, "\nThere may be more: add --page-token=%s\n", Safe(next))
	return err
}

// orEmpty keeps a list from being null in JSON.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// when returns text if it applies, else "".
func when(applies bool, text string) string {
	if applies {
		return text
	}
	return ""
}

// commas joins the values of a list.
func commas[T any](values []T) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = fmt.Sprint(value)
	}
	return strings.Join(texts, ", ")
}
