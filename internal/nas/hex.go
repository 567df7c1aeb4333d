package nas

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// ParseHex reads octets as people paste them: in either case, in groups
// between white space, colons, commas or hyphens, each with or without "0x".
func ParseHex(text string) ([]byte, error) {
	var digits strings.Builder
	for group := range strings.FieldsFuncSeq(text, isHexSeparator) {
		bare, prefixed := strings.CutPrefix(strings.ToLower(group), "0x")
		for _, r := range bare {
			if !unicode.Is(unicode.ASCII_Hex_Digit, r) {
				return nil, fmt.Errorf("%q is not a hex digit", r)
			}
		}
		if prefixed && len(bare) == 1 { // as debuggers print it: 0x7e, 0x0, 0x67
			digits.WriteByte('0')
		} else if len(bare) == 1 && digits.Len()%2 == 0 {
			return nil, fmt.Errorf("%q is half an octet; write two hex digits for each", bare)
		}
		digits.WriteString(bare)
	}
	switch n := digits.Len(); {
	case n == 0:
		return nil, errors.New("there are no hex digits")
	case n%2 != 0:
		return nil, fmt.Errorf("%d hex digits are not a whole number of octets", n)
	}
	return hex.DecodeString(digits.String())
}

func isHexSeparator(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(":,-\ufeff", r) }
