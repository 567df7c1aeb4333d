package security

import (
	"crypto/cipher"
	"crypto/subtle"
	"encoding/binary"
	"errors"
)

// ErrAuthenticationCode says that an AUTN or AUTS was made with another K or OPc.
var ErrAuthenticationCode = errors.New("the MAC was not made with this K and OPc")

// SQN is the sequence number of an authentication vector, of 48 bits (TS 33.102 6.3.2).
type SQN uint64

const sqnLength = 6

// SeparationBit is set in the authentication management field of every vector for 5G (TS 33.501 6.1.3).
const SeparationBit = 0x8000

// Vector is an authentication vector (TS 33.102 6.3.2), as both the network and the USIM compute it.
type Vector struct {
	RAND, AUTN [16]byte
	RES        [8]byte
	CK, IK     Key128
}

// Milenage is the algorithm set of TS 35.206 for one subscriber. It is safe for concurrent use.
type Milenage struct {
	k   cipher.Block
	opc *Key128 // behind a pointer, where fmt does not look
}

// NewMilenage returns the algorithms for a subscriber's keys.
func NewMilenage(k, opc Key128) *Milenage { return &Milenage{k: newAES(k), opc: &opc} }

// Vector makes a challenge, and its answer.
func (m *Milenage) Vector(rand [16]byte, sqn SQN, amf uint16) Vector {
	temp := m.temp(rand)
	out1, out2 := m.out1(temp, sqn, amf), m.out(temp, 0, 1)
	v := Vector{RAND: rand, RES: [8]byte(out2[8:]), CK: m.out(temp, 4, 2), IK: m.out(temp, 8, 4)}
	binary.BigEndian.PutUint64(v.AUTN[:], uint64(sqn^first48(out2[:]))<<16|uint64(amf))
	copy(v.AUTN[8:], out1[:8])
	return v
}

// Verify checks a challenge as a USIM does (TS 33.102 6.3.3). The caller judges whether the SQN is fresh.
func (m *Milenage) Verify(rand, autn [16]byte) (Vector, SQN, error) {
	ak := m.out(m.temp(rand), 0, 1)
	sqn := first48(autn[:]) ^ first48(ak[:])
	v := m.Vector(rand, sqn, binary.BigEndian.Uint16(autn[sqnLength:]))
	if subtle.ConstantTimeCompare(v.AUTN[:], autn[:]) == 0 {
		return Vector{}, 0, ErrAuthenticationCode
	}
	return v, sqn, nil
}

// AUTS makes the token with which a USIM tells the network its SQN (TS 33.102 6.3.3).
func (m *Milenage) AUTS(rand [16]byte, sqn SQN) (auts [14]byte) {
	temp := m.temp(rand)
	out1, ak := m.out1(temp, sqn, 0), m.out(temp, 12, 8)
	binary.BigEndian.PutUint64(auts[:], uint64(sqn^first48(ak[:]))<<16)
	copy(auts[sqnLength:], out1[8:])
	return auts
}

// Resynchronise reads the USIM's SQN from an AUTS (TS 33.102 6.3.5).
func (m *Milenage) Resynchronise(rand [16]byte, auts [14]byte) (SQN, error) {
	ak := m.out(m.temp(rand), 12, 8)
	sqn := first48(auts[:]) ^ first48(ak[:])
	if want := m.AUTS(rand, sqn); subtle.ConstantTimeCompare(want[:], auts[:]) == 0 {
		return 0, ErrAuthenticationCode
	}
	return sqn, nil
}

func first48(b []byte) SQN { return SQN(binary.BigEndian.Uint64(b) >> 16) }

func (m *Milenage) temp(rand [16]byte) [16]byte { return m.encrypt(xor(rand, *m.opc)) }

// out1 is OUT1 of TS 35.206 4.1: MAC-A, then MAC-S.
func (m *Milenage) out1(temp [16]byte, sqn SQN, amf uint16) [16]byte {
	var in1 [16]byte
	binary.BigEndian.PutUint64(in1[:], uint64(sqn)<<16|uint64(amf))
	copy(in1[8:], in1[:8])
	return xor(m.encrypt(xor(temp, rotate(xor(in1, *m.opc), 8))), *m.opc)
}

// out is one of OUT2 to OUT5, by its rotation r in octets and its constant c.
func (m *Milenage) out(temp [16]byte, r int, c byte) [16]byte {
	in := rotate(xor(temp, *m.opc), r)
	in[15] ^= c
	return xor(m.encrypt(in), *m.opc)
}

func (m *Milenage) encrypt(block [16]byte) [16]byte {
	m.k.Encrypt(block[:], block[:])
	return block
}

func xor(a, b [16]byte) [16]byte {
	subtle.XORBytes(a[:], a[:], b[:])
	return a
}

func rotate(block [16]byte, octets int) (rotated [16]byte) {
	copy(rotated[copy(rotated[:], block[octets:]):], block[:octets])
	return rotated
}
