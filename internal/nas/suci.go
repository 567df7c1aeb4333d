package nas

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// NullScheme is the protection scheme that conceals nothing (TS 33.501 C.2).
const NullScheme = 0

// MaxSUCILength bounds the octets of a SUCI. TS 33.501 C.1 allows a scheme
// output of 3000 beyond its input.
const MaxSUCILength = 3100

const (
	suciOutputOffset = 8
	maxIMSIDigits    = 15
)

// SUCI is a subscription concealed identifier (TS 23.003 2.2B).
type SUCI struct {
	// NAI is the whole SUCI, if the SUPI is not an IMSI. The other fields are then unused.
	NAI string

	PLMN             PLMN
	RoutingIndicator string // one to four digits; empty is "0"
	Scheme, KeyID    uint8
	// Output is the MSIN under the null scheme, and else the scheme output in hex.
	Output string
}

// naiForm is that of TS 23.003 28.7.3. Its groups are the type, the routing
// indicator, the scheme, the user name or else the key ID and three parts of an output, and the realm.
var naiForm = regexp.MustCompile(`^type([1-3])\.rid(\d{1,4})\.schid(\d{1,2})\.` +
	`(?:userid([!-?A-~]+)|hnkey(\d{1,3})\.(?:ecckey([[:xdigit:]]+)\.cip([[:xdigit:]]+)\.mac|out)([[:xdigit:]]+))@([\w.-]+)$`)

// String returns the form that an AUSF takes (TS 29.503 annex C).
func (s SUCI) String() string {
	if g := naiForm.FindStringSubmatch(s.NAI); g != nil {
		scheme, _ := strconv.Atoi(g[3])
		return fmt.Sprintf("suci-%s-%s-%s-%x-%s-%s", g[1], g[9], g[2], scheme, cmp.Or(g[5], "0"), g[4]+g[6]+g[7]+g[8])
	}
	return fmt.Sprintf("suci-0-%v-%s-%x-%d-%s", s.PLMN, cmp.Or(s.RoutingIndicator, "0"), s.Scheme, s.KeyID, s.Output)
}

// SUPI returns the SUPI, or "" if it is concealed.
func (s SUCI) SUPI() string {
	if g := naiForm.FindStringSubmatch(s.NAI); g != nil && g[1] == "1" && g[4] != "" {
		return "nai-" + g[4] + "@" + g[9]
	}
	if s.Output == "" || s.Scheme != NullScheme {
		return ""
	}
	return "imsi-" + s.PLMN.MCC + s.PLMN.MNC + s.Output
}

func decodeSUCI(b []byte) (s SUCI, err error) {
	if len(b) > MaxSUCILength {
		return s, fmt.Errorf("the SUCI has %d octets; the limit is %d", len(b), MaxSUCILength)
	}
	if format := b[0] >> 4 & 0b111; format >= 1 && format <= 3 { // others are read as IMSI
		if !naiForm.Match(b[1:]) {
			return s, errors.New("the SUCI is not a NAI of TS 23.003 28.7.3")
		}
		return SUCI{NAI: string(b[1:])}, nil
	}
	if err = atLeast(b, suciOutputOffset+1); err != nil {
		return s, err
	}
	if s.PLMN, err = DecodePLMN([3]byte(b[1:])); err != nil {
		return s, err
	}
	s.RoutingIndicator, _ = decodeBCD(b[4:6])
	s.Scheme, s.KeyID = b[6]&lowNibble, b[7]
	if s.Scheme != NullScheme {
		s.Output = hex.EncodeToString(b[suciOutputOffset:])
		return s, nil
	}
	msin, decimal := decodeBCD(b[suciOutputOffset:])
	if !decimal || msin == "" || len(s.PLMN.MCC+s.PLMN.MNC+msin) > maxIMSIDigits {
		return s, errors.New("the SUCI does not hold an IMSI of up to 15 digits")
	}
	s.Output = msin
	return s, nil
}

func encodeSUCI(s SUCI) []byte {
	if g := naiForm.FindStringSubmatch(s.NAI); g != nil {
		return append([]byte{(g[1][0]-'0')<<4 | byte(IdentitySUCI)}, s.NAI...)
	}
	plmn, routing := s.PLMN.Octets(), append(appendBCD(nil, s.RoutingIndicator), 0xff, 0xff)
	b := []byte{byte(IdentitySUCI), plmn[0], plmn[1], plmn[2], routing[0], routing[1], s.Scheme, s.KeyID}
	if s.Scheme == NullScheme {
		return appendBCD(b, s.Output)
	}
	b, _ = hex.AppendDecode(b, []byte(s.Output))
	return b
}
