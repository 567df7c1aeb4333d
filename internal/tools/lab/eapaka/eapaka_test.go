package eapaka

import (
	"bytes"
	"encoding/hex"
	"testing"

	"github.com/amf-router/amf-router/internal/nas/security"
)

func TestKeysPassRFC5448(t *testing.T) {
	octets := func(digits string) [16]byte {
		b, _ := hex.DecodeString(digits)
		return [16]byte(b)
	}
	keys := Derive(security.Vector{
		CK: octets("5349fbe098649f948f5d2e973a81c00f"), IK: octets("9744871ad32bf9bbd1dd5ce54e3e2e5a"), AUTN: octets("bb52e91c747ac3ab2a5c23d15ee351d5"),
	}, "WLAN", "0555444333222111")
	if got := hex.EncodeToString(keys.KAut[:]); got != "0842ea722ff6835bfa2032499fc3ec23c2f0e388b4f07543ffc677f1696d71ea" {
		t.Errorf("K_aut is %s", got)
	}
	if got := hex.EncodeToString(keys.KAUSF[:]); got != "f861703cd775590e16c7679ea3874ada866311de290764d760cf76df647ea01c" {
		t.Errorf("K_AUSF is %s", got)
	}
}

var challenge = Packet{Code: Request, Identifier: 7, Subtype: Challenge, RAND: bytes.Repeat([]byte{1}, 16), AUTN: bytes.Repeat([]byte{2}, 16), Network: "5G:lab"}

func TestOnlyItsKeyVerifiesAPacket(t *testing.T) {
	key := security.Key{1}
	p, err := Decode(challenge.Encode(key))
	if err != nil || !p.Verifies(key) || p.Verifies(security.Key{}) || !bytes.Equal(p.Encode(key), challenge.Encode(key)) {
		t.Errorf("%+v, %v", p, err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(challenge.Encode(security.Key{}))
	f.Add(Packet{Code: Response, Subtype: SynchronizationFailure, AUTS: make([]byte, 14)}.Encode(security.Key{}))
	f.Fuzz(func(t *testing.T, b []byte) {
		if p, err := Decode(b); err == nil && p.Verifies(security.Key{1}) {
			t.Errorf("%x verifies with a key that it never met", b)
		}
	})
}
