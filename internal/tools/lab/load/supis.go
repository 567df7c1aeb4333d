package load

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	supiPrefix = "imsi-"
	supiDigits = 15
	supiLimit  = 1e15
)

// SUPIs are consecutive ones. The value is the first's IMSI.
type SUPIs uint64

// NumberFrom returns the SUPIs of a number of UEs.
func NumberFrom(first string, ues int) (SUPIs, error) {
	digits, isIMSI := strings.CutPrefix(first, supiPrefix)
	imsi, err := strconv.ParseUint(digits, 10, 64)
	switch {
	case !isIMSI || len(digits) != supiDigits || err != nil:
		return 0, fmt.Errorf("the first SUPI %q is not %s and %d digits", first, supiPrefix, supiDigits)
	case ues < 1 || ues > MaxUEs:
		return 0, fmt.Errorf("the number of UEs must be from 1 to %d", MaxUEs)
	case imsi+uint64(ues) > supiLimit:
		return 0, fmt.Errorf("fewer than %d SUPIs follow %s", ues, first)
	}
	return SUPIs(imsi), nil
}

// Nth returns the SUPI of the UE with a number, from 0.
func (s SUPIs) Nth(ue int) string {
	return supiPrefix + strconv.FormatUint(supiLimit+uint64(s)+uint64(ue), 10)[1:]
}
