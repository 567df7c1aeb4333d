// Package paste reads the octets of a message in the forms in which other
// programs print them: bare hex, a labelled or quoted value, an escaped string,
// a C array, or a dump with offsets and a column of text.
//
// What is not an octet is dropped only where its form shows that it is none.
// Text that could be read as two different messages is refused.
package paste

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
)

var (
	fence = regexp.MustCompile("(?m)^[ \t]*```[a-z]*[ \t]*$")
	// label is a name before a value, as in NAS-PDU: or "nas":. It has a letter that hex lacks.
	label = regexp.MustCompile(`^[^\n]*[g-wyzG-WYZ][^\n:=]*[:=]`)
	// startOfMessage keeps a mistyped digit from turning the octets before it into a label.
	startOfMessage = regexp.MustCompile(`(?i)^[^\pL\d\\]*(b?["']?(~|\\x7e|\\176)|(0x)?7e)`)
	shortened      = regexp.MustCompile(`(?i)^[^:=]*\[(truncated|…)\]|[0-9a-f]{4}(…|\.\.\.)["']?$`)

	escape  = regexp.MustCompile(`\\(x[[:xdigit:]]{2}|[0-3][0-7]{2})`)
	literal = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`)
	array   = regexp.MustCompile(`(?s)^[^{]*\{(\s*0[xX][^{}]*)\}[^{}]*$`)
	comment = regexp.MustCompile(`/\*.*\*/`)
)

// Octets returns the octets that text spells.
func Octets(text string) ([]byte, error) {
	text = strings.NewReplacer("\ufeff", "", "\u00a0", " ", "\r\n", "\n", "\r", "\n").Replace(text)
	text = strings.TrimSpace(fence.ReplaceAllString(text, ""))
	if body := array.FindStringSubmatch(comment.ReplaceAllString(text, "")); body != nil {
		return nas.ParseHex(body[1])
	}
	if lines := splitLines(text); isDump(lines) {
		return readDump(lines)
	}
	if shortened.MatchString(text) {
		return nil, errors.New("the value is cut short, as Wireshark shows a long one; copy it as a hex stream")
	}
	if escape.MatchString(text) {
		return unescape(text)
	}
	if !startOfMessage.MatchString(text) {
		text = strings.TrimSpace(text[len(label.FindString(text)):])
	}
	lines := splitLines(strings.Trim(text, "\"'`“”‘’[](){}<>,; \n"))
	if isDump(lines) {
		return readDump(lines)
	}
	return readPlain(lines)
}

// secondMessage is the header of a message that commands read.
var secondMessage = regexp.MustCompile(`(?i)^(0x)?7e\W*(0x)?00\W*(0x)?(6[478]|4f)`)

// securityHeaderLength is where a protected message has its plain one.
const securityHeaderLength = 7

func readPlain(lines []line) ([]byte, error) {
	var all strings.Builder
	digits := 0
	for _, l := range lines {
		if digits > 2*securityHeaderLength && secondMessage.MatchString(l.text) {
			return nil, l.errorf("a second message starts here; give one at a time")
		}
		if offset, ok := parseOffset(l.fields[0].text); ok && digits >= 2*shortestLine && offset*2 == digits {
			return nil, l.errorf("%s may be an offset or two octets; take it out, or join the lines", l.fields[0].text)
		}
		all.WriteString(l.text + "\n")
		digits += countDigits(l.text)
	}
	return nas.ParseHex(all.String())
}

// unescape reads string literals of C, Go or Python, or the inside of one.
func unescape(text string) (octets []byte, err error) {
	parts := []string{text}
	if !strings.HasPrefix(text, `\`) && !strings.HasPrefix(text, "~") {
		if escape.MatchString(literal.ReplaceAllString(text, "")) {
			return nil, errors.New("an escaped string has to be alone, or in a pair of quotes")
		}
		parts = literal.FindAllString(text, -1)
		for i, quoted := range parts {
			parts[i] = quoted[1 : len(quoted)-1]
		}
	} else if escape.FindStringIndex(text)[0] == 0 && strings.TrimSpace(escape.ReplaceAllString(text, "")) == "" {
		parts = strings.Fields(text) // where each octet is escaped, white space is none
	}
	for _, rest := range parts {
		for rest != "" {
			if strings.HasPrefix(rest, `\'`) || strings.HasPrefix(rest, `\"`) {
				rest = rest[1:]
			}
			octet, multibyte, tail, err := strconv.UnquoteChar(rest, 0)
			if err != nil || multibyte || rest[0] == '\n' {
				return nil, fmt.Errorf("the escaped string has no octet at %.8q", rest)
			}
			octets, rest = append(octets, byte(octet)), tail
		}
	}
	return octets, nil
}
