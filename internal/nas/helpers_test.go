package nas_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
)

// establishment is a PDU SESSION ESTABLISHMENT REQUEST for PDU session 5.
const establishment = "2e0501c1ffff"

// n1sm is a UL NAS TRANSPORT with that request, up to its optional IEs.
const n1sm = "7e0067 01 0006" + establishment

const ordinaryUplink = n1sm + "1205 81 220401010203 250908696e7465726e6574"

func octets(text string) []byte {
	if text == "" {
		return nil
	}
	b, err := nas.ParseHex(text)
	if err != nil {
		panic(err)
	}
	return b
}

func slice(sst uint8, sd ...uint32) nas.SNSSAI { return nas.NewSNSSAI(sst, append(sd, nas.NoSD)[0]) }

// long puts two octets of length before hex.
func long(hex string) string { return fmt.Sprintf("%04x%s", len(octets(hex)), hex) }

func multiple(entries ...string) string {
	container := fmt.Sprintf("%02x", len(entries))
	for _, entry := range entries {
		container += long(entry)
	}
	return "7e00670f" + long(container)
}

func requireEqual[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(nas.SNSSAI{}, nas.AAServerAddress{}), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

// requireError wants an error that contains words, or none if there are no words.
func requireError(t testing.TB, err error, words string) {
	t.Helper()
	if (err == nil) != (words == "") || err != nil && !strings.Contains(err.Error(), words) {
		t.Fatalf("got error %v, want %q", err, words)
	}
}
