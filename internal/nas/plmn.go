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

// IsZero reports whether the PLMN is absent.
func (p PLMN) IsZero() bool { return p == PLMN{} }

func (p PLMN) String() string { return p.MCC + "-" + p.MNC }
