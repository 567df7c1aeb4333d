package nas

import (
	"bytes"
	"errors"
	"math"
	"strings"
)

var errNotPrintable = errors.New("it has a character that is not printable ASCII")

// decodeLabels reads a name whose labels each follow an octet of length
// (TS 23.003 9.1), from the value of a TLV IE. It forgives two slips of real UEs,
// with a warning that calls the name what.
func decodeLabels(value []byte, what string, warnings *[]string) (string, error) {
	if len(value) == 0 {
		return "", errEmpty
	}
	var scratch [math.MaxUint8]byte
	var overrun, dotted bool
	text := scratch[:0]
	for len(value) > 0 {
		n, rest := int(value[0]), value[1:]
		if overrun = n == len(rest)+1; overrun {
			n--
		}
		switch {
		case n > len(rest):
			return "", errors.New("a label runs past its end")
		case n == 0:
			return "", errors.New("it has an empty label")
		case bytes.ContainsFunc(rest[:n], notPrintable):
			return "", errNotPrintable
		}
		dotted = dotted || bytes.IndexByte(rest[:n], '.') >= 0
		text, value = append(append(text, '.'), rest[:n]...), rest[n:]
	}
	name := string(text[1:])
	if overrun {
		warn(warnings, "the last label of %s %q claims one octet too many", what, name)
	}
	if dotted {
		warn(warnings, "%s %q has dots inside a label, where there should be a length octet", what, name)
	}
	return name, nil
}

func appendLabels(dst []byte, name string) []byte {
	for more := name != ""; more; {
		var label string
		label, name, more = strings.Cut(name, ".")
		dst = append(append(dst, byte(len(label))), label...)
	}
	return dst
}

func hasEmptyLabel(name string) bool {
	return name == "" || name[0] == '.' || name[len(name)-1] == '.' || strings.Contains(name, "..")
}

func notPrintable(r rune) bool { return r < ' ' || r > '~' }
