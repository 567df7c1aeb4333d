package security

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"strings"
)

// The function codes of TS 33.501 A.1.2, and that of TS 33.402 A.2.
const (
	fcCKIKPrime    = 0x20
	fcAlgorithmKey = 0x69
	fcKAUSF        = 0x6a
	fcRESStar      = 0x6b
	fcKSEAF        = 0x6c
	fcKAMF         = 0x6d
	fcKgNB         = 0x6e
	fcNH           = 0x6f
)

// The algorithm type distinguishers of table A.8-1.
const (
	nasCiphering = 0x01
	nasIntegrity = 0x02
)

// access3GPP is both the access type distinguisher (table A.9-1) and the NAS connection
// identifier (6.4.2.2), which is the algorithms' BEARER.
const access3GPP = 0x01

// kdf is the key derivation function of TS 33.220 B.2.
func kdf(key []byte, fc byte, parameters ...[]byte) Key {
	s := append(make([]byte, 0, 96), fc)
	for _, p := range parameters {
		s = binary.BigEndian.AppendUint16(append(s, p...), uint16(len(p)))
	}
	mac := hmac.New(sha256.New, key)
	mac.Write(s)
	return Key(mac.Sum(s[:0]))
}

// ServingNetworkName is the name of a PLMN that keys are bound to (TS 24.501 9.12.1).
func ServingNetworkName(mcc, mnc string) string {
	if len(mnc) == 2 {
		mnc = "0" + mnc
	}
	return "5G:mnc" + mnc + ".mcc" + mcc + ".3gppnetwork.org"
}

// KAUSF derives K_AUSF for 5G-AKA (A.2).
func KAUSF(ck, ik Key128, servingNetwork string, autn [16]byte) Key {
	return kdf(slices.Concat(ck[:], ik[:]), fcKAUSF, []byte(servingNetwork), autn[:sqnLength])
}

// CKIKPrime derives CK' and IK' for EAP-AKA' (A.3).
func CKIKPrime(ck, ik Key128, servingNetwork string, autn [16]byte) (ckPrime, ikPrime Key128) {
	k := kdf(slices.Concat(ck[:], ik[:]), fcCKIKPrime, []byte(servingNetwork), autn[:sqnLength])
	return Key128(k[:16]), Key128(k[16:])
}

// RESStar derives RES* from RES, or XRES* from XRES (A.4).
func RESStar(ck, ik Key128, servingNetwork string, rand [16]byte, res []byte) [16]byte {
	k := kdf(slices.Concat(ck[:], ik[:]), fcRESStar, []byte(servingNetwork), rand[:], res)
	return [16]byte(k[16:])
}

// HXRESStar derives HXRES* from XRES*, or HRES* from RES* (A.5).
func HXRESStar(rand, resStar [16]byte) [16]byte {
	sum := sha256.Sum256(slices.Concat(rand[:], resStar[:]))
	return [16]byte(sum[16:])
}

// KSEAF derives K_SEAF (A.6).
func KSEAF(kausf Key, servingNetwork string) Key {
	return kdf(kausf[:], fcKSEAF, []byte(servingNetwork))
}

// KAMF derives K_AMF (A.7). The SUPI is as on the SBI, "imsi-…" or "nai-…"; its type is no input.
func KAMF(kseaf Key, supi string, abba []byte) Key {
	if _, value, typed := strings.Cut(supi, "-"); typed {
		supi = value
	}
	return kdf(kseaf[:], fcKAMF, []byte(supi), abba)
}

// algorithmKey derives K_NASenc or K_NASint (A.8).
func algorithmKey(kamf Key, distinguisher, algorithm byte) Key128 {
	k := kdf(kamf[:], fcAlgorithmKey, []byte{distinguisher}, []byte{algorithm})
	return Key128(k[16:])
}

// KgNB derives K_gNB (A.9) from the COUNT of the initial NAS message or, if a security mode
// procedure followed that, of SECURITY MODE COMPLETE.
func KgNB(kamf Key, uplink Count) Key {
	return kdf(kamf[:], fcKgNB, binary.BigEndian.AppendUint32(nil, uint32(uplink)), []byte{access3GPP})
}

// NH derives the next hop key (A.10). The SYNC-input is K_gNB at first, and then the previous NH.
func NH(kamf, syncInput Key) Key {
	return kdf(kamf[:], fcNH, syncInput[:])
}
