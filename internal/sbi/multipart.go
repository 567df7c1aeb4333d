package sbi

import (
	"bytes"
	"fmt"
	"strings"
)

const (
	// maxBoundary is generous: RFC 2046 allows 70 characters.
	maxBoundary = 200
	// maxPartHeader bounds the header lines of one part, in octets.
	maxPartHeader = 4 << 10
)

// boundaryOf returns the boundary parameter of a Content-Type, or "". Unlike
// package mime it takes unquoted values with "/" or "=", which peers send.
func boundaryOf(contentType string) string {
	_, rest, _ := strings.Cut(contentType, ";")
	for rest != "" {
		var name, value string
		name, rest, _ = strings.Cut(rest, "=")
		name = name[strings.LastIndexByte(name, ';')+1:]
		if rest = strings.TrimLeft(rest, " \t"); strings.HasPrefix(rest, `"`) {
			value, rest, _ = strings.Cut(rest[1:], `"`)
		} else {
			value, rest, _ = strings.Cut(rest, ";")
			value = strings.TrimSpace(value)
		}
		if strings.EqualFold(strings.TrimSpace(name), "boundary") {
			return value
		}
	}
	return ""
}

// parseMultipart takes the first JSON part, wherever it stands, as the root. A
// first part without a type counts as JSON.
func parseMultipart(boundary string, data []byte) (Body, error) {
	if boundary == "" || len(boundary) > maxBoundary {
		return Body{}, fmt.Errorf("%w: Content-Type needs a boundary of 1 to %d characters", ErrMalformed, maxBoundary)
	}
	var room [maxBoundary + len("--")]byte
	dashes := append(append(room[:0], "--"...), boundary...)

	d, found := nextDelimiter(data, dashes, false)
	if !found {
		return Body{}, fmt.Errorf("%w: the boundary %q does not occur", ErrMalformed, boundary)
	}
	// The first delimiter shows how lines end. Where that is CRLF, a bare LF
	// before the boundary is content.
	crlf := bytes.HasSuffix(data[:d.end], []byte("\r\n"))
	var body Body
	for n := 1; !d.last; n++ {
		if n > MaxParts {
			return Body{}, fmt.Errorf("%w: more than %d parts", ErrTooLarge, MaxParts)
		}
		data = data[d.end:]
		if d, found = nextDelimiter(data, dashes, crlf); !found {
			return Body{}, fmt.Errorf("%w: part %d is cut short, with no boundary after it", ErrMalformed, n)
		}
		part, err := parsePart(data[:d.start:d.start])
		if err != nil {
			return Body{}, fmt.Errorf("part %d: %w", n, err)
		}
		body.add(part, n == 1)
	}
	return body, nil
}

func (b *Body) add(p Part, first bool) {
	switch {
	case b.JSON == nil && (isJSON(mediaType(p.ContentType)) || first && p.ContentType == ""):
		b.JSON = p.Data
	case b.Parts == nil:
		b.Parts = append(make([]Part, 0, 2), p) // N1 and N2
	default:
		b.Parts = append(b.Parts, p)
	}
}

// A delimiter is a boundary line, with the line break before it.
type delimiter struct {
	start, end int
	last       bool // it closes the body
}

// nextDelimiter finds the first line of data that is dashes ("--" and the
// boundary), followed by "--" or by nothing but blanks.
func nextDelimiter(data, dashes []byte, crlf bool) (delimiter, bool) {
	lineBreak := []byte("\r\n")
	if !crlf {
		lineBreak = lineBreak[1:]
	}
	for from := 0; ; {
		i := bytes.Index(data[from:], dashes)
		if i < 0 {
			return delimiter{}, false
		}
		at := from + i
		from = at + 1
		if at > 0 && !bytes.HasSuffix(data[:at], lineBreak) {
			continue
		}
		rest, last := bytes.CutPrefix(data[at+len(dashes):], []byte("--"))
		rest = bytes.TrimPrefix(bytes.TrimLeft(rest, " \t"), []byte("\r"))
		if rest, ends := bytes.CutPrefix(rest, []byte("\n")); ends || last && len(rest) == 0 {
			return delimiter{start: max(at-len(lineBreak), 0), end: len(data) - len(rest), last: last}, true
		}
	}
}

// parsePart reads header lines, an empty line and the content. Of a repeated
// header the first counts.
func parsePart(text []byte) (Part, error) {
	var id, contentType []byte
	for size := len(text); len(text) > 0; {
		var line []byte
		line, text = cutHeaderLine(text)
		if len(line) == 0 {
			break
		}
		name, value, ok := bytes.Cut(line, []byte(":"))
		switch name = bytes.TrimSpace(name); {
		case size-len(text) > maxPartHeader:
			return Part{}, fmt.Errorf("%w: headers above %d octets", ErrTooLarge, maxPartHeader)
		case !ok:
			return Part{}, fmt.Errorf("%w: a header line has no colon", ErrMalformed)
		case id == nil && bytes.EqualFold(name, []byte("Content-Id")):
			id = value
		case contentType == nil && bytes.EqualFold(name, []byte("Content-Type")):
			contentType = value
		}
	}
	return Part{ID: headerValue(id), ContentType: headerValue(contentType), Data: text}, nil
}

// cutHeaderLine returns the first line, with the lines that continue it.
func cutHeaderLine(text []byte) (line, rest []byte) {
	for end := 0; ; {
		i := bytes.IndexByte(text[end:], '\n')
		if i < 0 {
			return text, text[len(text):]
		}
		line, end = bytes.TrimSuffix(text[:end+i], []byte("\r")), end+i+1
		if len(line) == 0 || end == len(text) || text[end] != ' ' && text[end] != '\t' {
			return line, text[end:]
		}
	}
}

// headerValue trims and unfolds a value. The common ones cost no allocation.
func headerValue(value []byte) string {
	value = bytes.Trim(value, " \t\r\n")
	for _, known := range [...]string{MediaJSON, MediaNAS, MediaNGAP} {
		if string(value) == known {
			return known
		}
	}
	if bytes.IndexByte(value, '\n') >= 0 {
		return strings.Join(strings.Fields(string(value)), " ")
	}
	return string(value)
}
