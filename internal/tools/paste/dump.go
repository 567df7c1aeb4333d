package paste

import (
	"encoding/hex"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/amf-router/amf-router/internal/nas"
)

const (
	// A dump has from shortestLine to longestLine octets in a full line.
	shortestLine, longestLine = 8, 256
	// maxRepeated bounds what lines of "*" can make of a dump. No NAS message is as long.
	maxRepeated = 1 << 17
)

// isDump reports whether there are offsets, or a column of text.
func isDump(lines []line) bool {
	return firstWithOffset(lines) >= 0 || len(lines) > 0 && hasTextColumn(lines[0], 0)
}

// firstWithOffset returns the index of the first line that starts with an offset, or -1.
func firstWithOffset(lines []line) int {
	digits := 0
	for i, l := range lines {
		first := l.fields[0].text
		if offset, ok := parseOffset(first); ok && first[0] == '0' && len(l.fields) > 1 {
			next := l.fields[1]
			setApart := strings.HasSuffix(first, ":") || next.gap > 1
			amongOctets := len(next.text) == 2 && (i == 0 || digits >= 2*shortestLine)
			if offset%shortestLine == 0 && (setApart || amongOctets) {
				return i
			}
		}
		digits += countDigits(l.text)
	}
	return -1
}

// hasTextColumn looks at a line that has the start of a message, whose 7e shows as "~".
func hasTextColumn(l line, from int) bool {
	_, err := nas.ParseHex(l.text[l.fields[from].start:])
	return err != nil && beforeTextColumn(l, from) != nil
}

// readDump checks each offset, so that a line that is missing or misread does not go unnoticed.
func readDump(lines []line) (octets []byte, err error) {
	first := firstWithOffset(lines)
	if first > 0 && !slices.ContainsFunc(lines[:first], func(l line) bool { return startOfMessage.MatchString(l.text) }) {
		if offset, _ := parseOffset(lines[first].fields[0].text); offset == 0 {
			lines, first = lines[first:], 0 // a title, such as tcpdump's summary or a line of a log
		}
	}
	var start, from int // the offset of the first octet; the first field of a line with octets
	if first == 0 {
		start, _ = parseOffset(lines[0].fields[0].text)
		from = 1
	}
	withText := hasTextColumn(lines[0], from)
	var last []byte
	repeats := false
	for i, l := range lines {
		if l.text == "*" && len(last) > 0 && first >= 0 && i < len(lines)-1 {
			repeats = true
			continue
		}
		if first >= 0 && i >= first {
			offset, ok := parseOffset(l.fields[0].text)
			for repeats && start+len(octets) < min(offset, maxRepeated) {
				octets = append(octets, last...)
			}
			if from, repeats = 1, false; !ok {
				return nil, l.errorf("%.20q is no offset; give the dump alone", l.fields[0].text)
			}
			if want := start + len(octets); offset != want {
				return nil, l.errorf("the offset is %x, but the lines before it end at %x; give one whole dump, with offsets in hex", offset, want)
			}
		}
		if last, err = octetsOf(l, from, withText); err != nil {
			return nil, err
		}
		octets = append(octets, last...)
	}
	return octets, nil
}

func octetsOf(l line, from int, withText bool) ([]byte, error) {
	if from == len(l.fields) {
		return nil, nil // hexdump's last line is the length
	}
	if octets := beforeTextColumn(l, from); octets != nil && withText {
		return octets, nil
	}
	if slices.ContainsFunc(l.fields[from+1:], func(f field) bool { return f.gap > 2 }) {
		return nil, l.errorf("what follows the octets is not their text; take it out")
	}
	octets, err := nas.ParseHex(l.text[l.fields[from].start:])
	if err != nil {
		return nil, l.errorf("%v", err)
	}
	return octets, nil
}

// beforeTextColumn returns the octets of a line that ends in their text, else nil.
// The text may itself look like hex, so it is known by what it says. Failing that,
// as after an octet was edited, it is known by its place and its length.
func beforeTextColumn(l line, from int) (byPlace []byte) {
	var octets []byte
	for i := from; i < len(l.fields)-1 && len(octets) < longestLine; i++ {
		group, err := hex.DecodeString(l.fields[i].text)
		if err != nil {
			break
		}
		octets = append(octets, group...)
		next := l.fields[i+1]
		column := l.text[next.start:]
		between := strings.TrimSuffix(strings.TrimPrefix(column, "|"), "|")
		if shows(column, octets) || shows(between, octets) {
			return octets
		}
		if next.gap > 1 && len(l.fields)-i <= 3 && utf8.RuneCountInString(strings.Replace(between, " ", "", 1)) == len(octets) {
			byPlace = slices.Clone(octets)
		}
	}
	return byPlace
}

// shows reports whether column is the text of the octets. Spaces do not count, since
// dumps add them and shells drop them, and some dumps show a space as a dot.
func shows(column string, octets []byte) bool {
	column = strings.ReplaceAll(strings.ReplaceAll(column, " ", ""), "·", ".")
	for _, space := range []string{"", "."} {
		var text strings.Builder
		for _, octet := range octets {
			switch {
			case octet == ' ':
				text.WriteString(space)
			case octet < ' ' || octet > '~':
				text.WriteByte('.')
			default:
				text.WriteByte(octet)
			}
		}
		if text.String() == column {
			return true
		}
	}
	return false
}
