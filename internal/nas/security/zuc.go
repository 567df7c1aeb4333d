package security

import (
	"encoding/binary"

	"github.com/free5gc/nas/security/zuc"
)

func zucKeystream(key Key128, ivHigh, ivLow uint64, words int) []uint32 {
	var iv [16]byte
	binary.BigEndian.PutUint64(iv[:], ivHigh)
	binary.BigEndian.PutUint64(iv[8:], ivLow)
	return zuc.Zuc(key[:], iv[:], uint32(words))
}

// nea3 is 128-NEA3, which is 128-EEA3 of TS 35.221 3.
func nea3(key Key128, in input, data []byte) {
	xorWords(data, zucKeystream(key, in.first64(), in.first64(), (len(data)+3)/4))
}

// nia3 is 128-NIA3, which is 128-EIA3 of TS 35.221 4.
func nia3(key Key128, in input, message []byte, bits int) uint32 {
	iv, direction := uint64(in.count)<<32|uint64(in.bearer)<<27, uint64(in.direction)
	z := zucKeystream(key, iv, iv^direction<<63^direction<<15, (bits+31)/32+2)
	wordAt := func(bit int) uint32 { return z[bit/32]<<(bit%32) | z[bit/32+1]>>(32-bit%32) }

	t := wordAt(bits) ^ z[len(z)-1]
	for i := range bits {
		t ^= wordAt(i) & -uint32(message[i/8]>>(7-i%8)&1)
	}
	return t
}
