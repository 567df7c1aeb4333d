package analyze

import (
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
)

// The keys of test set 1 of TS 35.208, which two subscribers share.
const (
	testOP, testOPc = "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf"
	sharedKeys      = "001010000000001," + sampleK + "," + testOPc + "\n001010000000002," + sampleK + "," + testOPc
)

// ciphered is the second subscriber behind a concealed SUCI.
func ciphered(algorithm uint8) *script {
	s, abba, network := newScript(), []byte{0, 0}, security.ServingNetworkName(plmn.MCC, plmn.MNC)
	s.register(nas.MobileIdentity{Type: nas.IdentitySUCI, SUCI: nas.SUCI{PLMN: plmn, Scheme: 1, KeyID: 1, Output: "0123456789"}})
	v := security.NewMilenage(must(security.ParseKey128(sampleK)), must(security.ParseKey128(testOPc))).Vector([16]byte{1}, 1, security.SeparationBit)
	s.down(&nas.AuthenticationRequest{ABBA: abba, RAND: v.RAND[:], AUTN: v.AUTN[:]})
	kseaf := security.KSEAF(security.KAUSF(v.CK, v.IK, network, v.AUTN), network)
	s.security = &security.Context{KAMF: security.KAMF(kseaf, "imsi-001010000000002", abba), Ciphering: security.Ciphering(algorithm), Integrity: security.NIA2}
	s.down(&nas.SecurityModeCommand{Ciphering: algorithm, Integrity: 2, Capability: nas.SecurityCapability{0xf0, 0xf0}})
	s.up(&nas.SecurityModeComplete{})
	s.accept(1)
	return s
}

func TestDeciphering(t *testing.T) {
	deciphered, unreadable := []string{"2 registration accepted [1 5]"}, []string{"registration unreadable [1]"}
	for algorithm := range uint8(4) {
		expect(t, ciphered(algorithm).read(t, sharedKeys), deciphered)
	}
	expect(t, ciphered(0).read(t, ""), []string{"registration accepted [1 5]"})
	s := ciphered(2)
	expect(t, s.read(t, ""), unreadable, "2 of 5 NAS messages are ciphered")
	expect(t, s.read(t, "001010000000002 "+sampleK+" "+sampleK), unreadable, "no key that fits")
	expect(t, s.read(t, "001010000000003 "+sampleK+" "+testOPc), unreadable, "is not this UE's")
	expect(t, s.read(t, "001010000000002 "+sampleK+" "+testOP), deciphered, "only if its OPc is taken for OP")
}

var keysFiles = []string{
	"imsi-001010000000002 $K $OPC",
	"\ufeffLab SIMs\r\n\r\nOPc;Name;IMSI;Ki\r\n$OPC;a phone;\"001010000000002\";0x$K\r\n;;;\r\n",
	"supi,k,op\n001010000000002,$K,$OP # a comment",
	"subscribers:\n  - {supi: imsi-001010000000002, k: $K, opc: $OPC}",
	"001010000000002:\n  k: $K\n  op: $OP",
	"lab: &lab {k: $K, opc: $OPC}\nues:\n  - {supi: 001010000000002, <<: *lab}",
	"supi: 'imsi-001010000000002'\nkey: '$K'\nop: '$OPC'\nopType: 'OPC'\nsessions:\n  - apn: internet",
	`[{"imsi":"001010000000002","security":{"k":"$K","op":null,"opc":"$OPC"}}]`,
}

var withKeys = strings.NewReplacer("$K", sampleK, "$OPC", testOPc, "$OP", testOP).Replace

func TestKeysFiles(t *testing.T) {
	for _, file := range keysFiles {
		if r := ciphered(2).read(t, withKeys(file)); r.Summary.Deciphered != 2 || len(r.Warnings) > 0 {
			t.Errorf("%q deciphers %d: %q", file, r.Summary.Deciphered, r.Warnings)
		}
	}
	for file, want := range map[string]string{
		"":                                      "has no subscriber",
		"1010000000002,$K,$OPC":                 "keys:1: the SUPI",
		"\n001010000000002,$K":                  "keys:2: imsi-001010000000002: it lacks K, or OPc or OP",
		"001010000000002,$K0,$OPC":              "32 hexadecimal digits, not 33",
		sharedKeys + "\n001010000000002,$K,$OP": "listed twice",
	} {
		if _, err := ParseKeys("keys", []byte(withKeys(file))); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), sampleK) {
			t.Errorf("%q gives %v, want %q", file, err, want)
		}
	}
}

func FuzzParseKeys(f *testing.F) {
	for _, file := range keysFiles {
		f.Add([]byte(withKeys(file)))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if keys, err := ParseKeys("keys", file); err == nil && len(keys.bySUPI) == 0 {
			t.Error("no subscriber, and no error")
		}
	})
}
