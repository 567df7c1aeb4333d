package security

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"sync"

	"github.com/aead/cmac"
)

func newAES(key Key128) cipher.Block {
	block, _ := aes.NewCipher(key[:]) // fails only for another length of key
	return block
}

// first64 is how both algorithms begin their input: COUNT, BEARER, DIRECTION and zeros.
func (in input) first64() uint64 { return uint64(in.count)<<32 | uint64(in.word()) }

// newNEA2 returns 128-NEA2 (TS 33.401 B.1.3).
func newNEA2(key Key128) cipherFunc {
	block := newAES(key)
	return func(in input, data []byte) {
		var counter [aes.BlockSize]byte
		binary.BigEndian.PutUint64(counter[:], in.first64())
		cipher.NewCTR(block, counter[:]).XORKeyStream(data, data)
	}
}

// newNIA2 returns 128-NIA2 (TS 33.401 B.2.3).
func newNIA2(key Key128) macFunc {
	var (
		mu      sync.Mutex // the copies of a Context share this state
		scratch [aes.BlockSize]byte
	)
	mac, _ := cmac.New(newAES(key)) // fails only for another size of block
	return func(in input, message []byte) uint32 {
		mu.Lock()
		defer mu.Unlock()
		mac.Reset()
		mac.Write(binary.BigEndian.AppendUint64(scratch[:0], in.first64()))
		mac.Write(message)
		return binary.BigEndian.Uint32(mac.Sum(scratch[:0]))
	}
}
