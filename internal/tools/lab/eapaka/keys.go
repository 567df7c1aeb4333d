package eapaka

import (
	"crypto/hkdf"
	"crypto/sha256"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nas/security"
)

// Where K_aut and EMSK begin in the master key (RFC 9048 3.3).
const kAutOffset, emskOffset = 16, 144

// Keys are what 5G takes from the master key.
type Keys struct {
	KAut  security.Key
	KAUSF security.Key // the first half of EMSK
}

// Derive returns the keys of a vector. The identity is the SUPI without its type (TS 33.501 F.3).
func Derive(v security.Vector, network, supi string) Keys {
	ck, ik := security.CKIKPrime(v.CK, v.IK, network, v.AUTN)
	// PRF' is HKDF-Expand under another name. It fails only for a length beyond 255 hashes.
	mk, _ := hkdf.Expand(sha256.New, slices.Concat(ik[:], ck[:]), "EAP-AKA'"+strings.TrimPrefix(supi, "imsi-"), emskOffset+len(security.Key{}))
	return Keys{KAut: security.Key(mk[kAutOffset:]), KAUSF: security.Key(mk[emskOffset:])}
}
