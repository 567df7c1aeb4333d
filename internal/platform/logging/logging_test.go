package logging

import "testing"

// Under the null protection scheme a SUCI ends in the subscriber's MSIN.
func TestASUCIIsMasked(t *testing.T) {
	const want = "The AUSF does not know suci-***123: 404."
	if got := string(MaskIdentities([]byte("The AUSF does not know suci-0-001-01-0-0-0-0000000123: 404."))); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
