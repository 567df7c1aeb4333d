package report

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"
)

// Hex is octets that are written as lower-case hex.
type Hex []byte

func (h Hex) String() string { return hex.EncodeToString(h) }

// MarshalText writes the form of [Hex.String].
func (h Hex) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, h), nil }

// UnmarshalText reads what [Hex.MarshalText] writes.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

// Duration is a time that is written as the files write it: "46s", "5m", "1h30m".
type Duration time.Duration

func (d Duration) String() string {
	text := time.Duration(d).String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

// MarshalText writes the form of [Duration.String].
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what [Duration.MarshalText] writes.
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	*d = Duration(parsed)
	return err
}

// JSON writes a value as JSON on one line.
func (p *Printer) JSON(value any) error {
	line, err := marshal(value)
	if err == nil {
		_, err = p.w.Write(append(line, '\n'))
	}
	return err
}

// marshal is [json.Marshal], except that it escapes what a terminal would not
// print rather than what HTML would act on.
func marshal(value any) ([]byte, error) {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	line := make([]byte, 0, buffer.Len())
	for _, r := range strings.TrimSuffix(buffer.String(), "\n") {
		if strconv.IsPrint(r) {
			line = utf8.AppendRune(line, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			line = fmt.Appendf(line, `\u%04x`, unit)
		}
	}
	return line, nil
}

// Item is something that has both forms. Its JSON is that of its fields.
type Item interface{ Block() Block }

// Print writes one item.
func (p *Printer) Print(item Item) error {
	if p.json {
		return p.JSON(item)
	}
	return p.Block(item.Block())
}

// List writes items as they come, so that memory does not grow with their
// number. Its JSON is {"KEY":[...]}, with a line for each item.
type List struct {
	printer *Printer
	key     string
	items   int
}

// List starts a list, which must be closed.
func (p *Printer) List(key string) *List { return &List{printer: p, key: key} }

// Add writes one more item.
func (l *List) Add(item Item) error {
	l.items++
	if !l.printer.json {
		return l.printer.Print(item)
	}
	line, err := marshal(item)
	if err != nil {
		return err
	}
	before := ","
	if l.items == 1 {
		before = fmt.Sprintf("{%q:[", l.key)
	}
	_, err = fmt.Fprintf(l.printer.w, "%s\n%s", before, line)
	return err
}

// Close ends the list. If it is empty, its text is the line ifEmpty.
func (l *List) Close(ifEmpty string) error {
	var end string
	switch {
	case l.printer.json && l.items == 0:
		end = fmt.Sprintf("{%q:[]}\n", l.key)
	case l.printer.json:
		end = "\n]}\n"
	case l.items == 0:
		end = ifEmpty + "\n"
	}
	_, err := io.WriteString(l.printer.w, end)
	return err
}
