package security

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func octets(t testing.TB, digits string) []byte {
	t.Helper()
	b, err := hex.DecodeString(digits)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestMilenagePassesTS35207(t *testing.T) {
	for _, set := range []struct {
		k, opc, rand string
		sqn          SQN
		amf          uint16
		want         string // f1, f1*, f2, f3, f4, f5, f5*
	}{
		{
			"465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf", "23553cbe9637a89d218ae64dae47bf35", 0xff9bb4d0b607, 0xb9b9,
			"4a9ffac354dfafb3 01cfaf9ec4e871e9 a54211d5e3ba50bf b40ba9a3c58b2a05bbf0d987b21bf8cb f769bcd751044604127672711c6d3441 aa689c648370 451e8beca43b",
		},
		{
			"0396eb317b6d1c36f19c1c84cd6ffd16", "53c15671c60a4b731c55b4a441c0bde2", "c00d603103dcee52c4478119494202e8", 0xfd8eef40df7d, 0xaf17,
			"5df5b31807e258b0 a8c016e51ef4a343 d3a628ed988620f0 58c433ff7a7082acd424220f2b67c556 21a8c1f929702adb3e738488b9f5c5da c47783995f72 30f1197061c1",
		},
		{
			"fec86ba6eb707ed08905757b1bb44b8f", "1006020f0a478bf6b699f15c062e42b3", "9f7c8d021accf4db213ccff0c7f71a6a", 0x9d0277595ffc, 0x725c,
			"9cabc3e99baf7281 95814ba2b3044324 8011c48c0c214ed2 5dbdbb2954e8f3cde665b046179a5098 59a92d3b476a0443487055cf88b2307b 33484dc2136b deacdd848cc6",
		},
	} {
		m, rand := NewMilenage(Key128(octets(t, set.k)), Key128(octets(t, set.opc))), [16]byte(octets(t, set.rand))
		v, auts, out1 := m.Vector(rand, set.sqn, set.amf), m.AUTS(rand, set.sqn), m.out1(m.temp(rand), set.sqn, set.amf)
		got := fmt.Sprintf("%x %x %x %x %x %012x %012x",
			v.AUTN[8:], out1[8:], v.RES, v.CK[:], v.IK[:], first48(v.AUTN[:])^set.sqn, first48(auts[:])^set.sqn)
		if got != set.want {
			t.Errorf("got  %s\nwant %s", got, set.want)
		}

		if same, sqn, err := m.Verify(rand, v.AUTN); err != nil || sqn != set.sqn || same != v {
			t.Errorf("the USIM reads SQN %x: %v", sqn, err)
		}
		if sqn, err := m.Resynchronise(rand, auts); err != nil || sqn != set.sqn {
			t.Errorf("the network reads SQN %x: %v", sqn, err)
		}
		other := NewMilenage(Key128(octets(t, set.k)), Key128{})
		_, _, errAUTN := other.Verify(rand, v.AUTN)
		_, errAUTS := other.Resynchronise(rand, auts)
		if !errors.Is(errAUTN, ErrAuthenticationCode) || !errors.Is(errAUTS, ErrAuthenticationCode) {
			t.Errorf("with another OPc: %v, %v", errAUTN, errAUTS)
		}
	}
}

func TestCKIKPrimePassesRFC5448(t *testing.T) {
	ck, ik := CKIKPrime(Key128(octets(t, "5349fbe098649f948f5d2e973a81c00f")), Key128(octets(t, "9744871ad32bf9bbd1dd5ce54e3e2e5a")),
		"WLAN", [16]byte(octets(t, "bb52e91c747ac3ab2a5c23d15ee351d5")))
	if got := fmt.Sprintf("%x %x", ck[:], ik[:]); got != "0093962d0dd84aa5684b045c9edffa04 ccfc230ca74fcc96c0a5d61164f5a76c" {
		t.Errorf("CK' and IK' are %s", got)
	}
}

func TestKeysNeverPrint(t *testing.T) {
	c := Context{KAMF: Key{0xab, 0xab}, Ciphering: NEA2, Integrity: NIA2}
	c.CipherContainer(Uplink, 0, nil)
	for _, value := range []any{c, c.KAMF, &c.KAMF, Vector{CK: Key128{0xab, 0xab}}} {
		encoded, _ := json.Marshal(value)
		shown := fmt.Sprintf("%s %v %+v %#v %x %d %s", encoded, value, value, value, value, value, value)
		if !strings.Contains(shown, secret) || strings.Contains(shown, "171 171") || strings.Contains(shown, "171,") ||
			strings.Contains(shown, "abab00") || strings.Contains(shown, "0xab,") {
			t.Errorf("%T shows as %s", value, shown)
		}
	}
}

func TestParseKey(t *testing.T) {
	want := Key128(octets(t, "465b5ce8b199b49faa5f0a2ee238a6bc"))
	for _, digits := range []string{"465B5CE8 B199B49F AA5F0A2E E238A6BC\n", "0x465b5ce8b199b49faa5f0a2ee238a6bc"} {
		if k, err := ParseKey128(digits); err != nil || k != want {
			t.Errorf("%q: %v", digits, err)
		}
	}
	for _, digits := range []string{"465b5ce8", "465b5ce8b199b49faa5f0a2ee238a6bz"} {
		if _, err := ParseKey128(digits); err == nil || strings.Contains(err.Error(), "465b") {
			t.Errorf("%q: %v", digits, err)
		}
	}
}
