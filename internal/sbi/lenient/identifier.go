package lenient

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	sdDigits  = 6
	tacDigits = 4 // or six
	bits      = 24
)

// SD reads a slice differentiator, which TS 29.571 has as six hex digits.
// Fewer, such as "123", are ambiguous unless their writer is known to use decimal.
func (r *Reader) SD(text string, writesDecimal bool) (uint32, error) {
	if number, err := strconv.ParseUint(text, 10, bits); IsDecimalSD(text) || err == nil && writesDecimal && len(text) < sdDigits && text[0] != '0' {
		r.Tolerate(DecimalSD)
		return uint32(number), nil
	}
	return r.hex(text, len(text) == sdDigits, "six")
}

// IsDecimalSD reports an SD that is too long to be hex, and fits 24 bits in decimal.
func IsDecimalSD(text string) bool {
	_, err := strconv.ParseUint(text, 10, bits)
	return err == nil && len(text) > sdDigits && text[0] != '0'
}

// TAC reads a tracking area code, which TS 29.571 has as four or six hex digits.
func (r *Reader) TAC(text string) (uint32, error) {
	return r.hex(text, len(text) == tacDigits || len(text) == sdDigits, "four or six")
}

// hex reads a number of another length too, if it has a prefix, a letter or a
// leading zero, none of which a decimal one would have, or only one digit.
func (r *Reader) hex(text string, regularLength bool, wanted string) (uint32, error) {
	digits, prefixed := strings.CutPrefix(strings.ToLower(text), "0x")
	number, err := strconv.ParseUint(digits, 16, bits)
	switch {
	case err != nil || len(digits) > sdDigits:
		return 0, fmt.Errorf("%.16q is not %s hex digits", text, wanted)
	case regularLength && !prefixed:
		return uint32(number), nil
	case !prefixed && len(digits) > 1 && digits[0] != '0' && !strings.ContainsAny(digits, "abcdef"):
		return 0, fmt.Errorf("%q is not %s hex digits, and may be meant as decimal or as hex", text, wanted)
	}
	r.Tolerate(IrregularHex)
	return uint32(number), nil
}

var (
	imsiDigits = regexp.MustCompile(`^\d{5,15}$`)
	supi       = regexp.MustCompile(`^(imsi-\d{5,15}|(nai|gci|gli)-[[:graph:]]{1,251})$`)
	// nullSUCI has the MCC, the MNC and the MSIN of a SUCI with the null scheme.
	nullSUCI = regexp.MustCompile(`^suci-0-(\d{3})-(\d{2,3})-\d{1,4}-0-0-(\d{1,10})$`)
)

// UEContextID reads the name of a UE in a path. Whether there is such a UE is
// the caller's to find out.
func (r *Reader) UEContextID(text string) string {
	if text == "" || text[0] > '9' || !imsiDigits.MatchString(text) {
		return text
	}
	r.Tolerate(BareIMSI)
	return "imsi-" + text
}

// SUPI reads a subscriber's permanent identity. Its error alone does not show the value.
func (r *Reader) SUPI(text string) (string, error) {
	if match := nullSUCI.FindStringSubmatch(text); match != nil {
		r.Tolerate(SUCIAsSUPI)
		text = "imsi-" + strings.Join(match[1:], "")
	}
	if text = r.UEContextID(text); !supi.MatchString(text) {
		return "", errors.New("is no SUPI")
	}
	return text, nil
}
