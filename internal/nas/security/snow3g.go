package security

import (
	"encoding/binary"

	"github.com/free5gc/nas/security/snow3g"
)

// snow3gKey splits a key into the words k0 to k3, of which k3 is the first.
func snow3gKey(key Key128) (k [4]uint32) {
	for i := range k {
		k[3-i] = binary.BigEndian.Uint32(key[4*i:])
	}
	return k
}

// nea1 is 128-NEA1, which is f8 of TS 35.215 3.
func nea1(key Key128, in input, data []byte) {
	iv := [4]uint32{in.word(), in.count, in.word(), in.count}
	xorWords(data, snow3g.GetKeyStream(snow3gKey(key), iv, (len(data)+3)/4))
}

// nia1 is 128-NIA1, which is f9 of TS 35.215 4 with BEARER for FRESH.
func nia1(key Key128, in input, message []byte, bits int) uint32 {
	fresh, direction := uint32(in.bearer)<<27, uint32(in.direction)
	iv := [4]uint32{fresh ^ direction<<15, in.count ^ direction<<31, fresh, in.count}
	z := snow3g.GetKeyStream(snow3gKey(key), iv, 5)
	p, q := uint64(z[0])<<32|uint64(z[1]), uint64(z[2])<<32|uint64(z[3])

	var eval uint64
	for at := 0; 8*at < bits; at += 8 {
		var block [8]byte
		copy(block[:], message[at:])
		eval = mul64(eval^binary.BigEndian.Uint64(block[:]), p)
	}
	return uint32(mul64(eval^uint64(bits), q)>>32) ^ z[4]
}

// mul64 multiplies in GF(2^64) modulo x^64 + x^4 + x^3 + x + 1, without a branch on its operands.
func mul64(v, p uint64) (product uint64) {
	for range 64 {
		product ^= v & -(p & 1)
		v = v<<1 ^ 0x1b&-(v>>63)
		p >>= 1
	}
	return product
}
