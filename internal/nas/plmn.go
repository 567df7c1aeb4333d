package nas

import (
	"fmt"
	"strings"
)

// PLMN identifies a network by its decimal digits. The zero value is absent.
type PLMN struct{ MCC, MNC string }

// ParsePLMN accepts an MCC of three digits and an MNC of two or three. Leading
// zeros count: MNC "01" is another network than "001".
func ParsePLMN(mcc, mnc string) (PLMN, error) {
	if len(mcc) != 3 || !allDigits(mcc) {
		return PLMN{}, fmt.Errorf("MCC %q is not three digits", mcc)
	}
	if len(mnc) < 2 || len(mnc) > 3 || !allDigits(mnc) {
		return PLMN{}, fmt.Errorf("MNC %q is not two or three digits", mnc)
	}
	return PLMN{mcc, mnc}, nil
}

func allDigits(s string) bool { return strings.Trim(s, "0123456789") == "" }

// Octets returns the PLMN as NAS writes it (9.11.3.4), all ones if it is absent.
func (p PLMN) Octets() [3]byte {
	if p.IsZero() {
		return [3]byte{0xff, 0xff, 0xff}
	}
	return [3]byte(appendBCD(appendBCD(nil, p.MCC+p.MNC[2:]), p.MNC[:2]))
}

// DecodePLMN reads what [PLMN.Octets] writes.
func DecodePLMN(b [3]byte) (PLMN, error) {
	front, _ := decodeBCD(b[:2])
	back, _ := decodeBCD(b[2:])
	if len(front) < 3 || len(back) < 2 {
		return PLMN{}, fmt.Errorf("PLMN %x is not decimal", b)
	}
	return PLMN{front[:3], back + front[3:]}, nil
}

// IsZero reports whether the PLMN is absent.
func (p PLMN) IsZero() bool { return p == PLMN{} }

func (p PLMN) String() string { return p.MCC + "-" + p.MNC }
