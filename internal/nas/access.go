package nas

import (
	"fmt"
	"strings"
)

// Access is an access type. It can index an array of two.
type Access uint8

// The access types.
const (
	Access3GPP Access = iota
	AccessNon3GPP
)

// ParseAccess reads "3gpp" or "non-3gpp", in any case.
func ParseAccess(text string) (Access, error) {
	switch strings.ToLower(text) {
	case "3gpp":
		return Access3GPP, nil
	case "non-3gpp", "non_3gpp", "non3gpp":
		return AccessNon3GPP, nil
	}
	return 0, fmt.Errorf("access %q is neither 3gpp nor non-3gpp", text)
}

// Other returns the access type that a is not.
func (a Access) Other() Access { return a ^ 1 }

func (a Access) String() string {
	if a == AccessNon3GPP {
		return "non-3gpp"
	}
	return "3gpp"
}
