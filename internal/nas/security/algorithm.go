package security

import (
	"fmt"
	"strings"
)

// Ciphering identifies a ciphering algorithm (TS 33.501 5.11.1.1).
type Ciphering uint8

// The ciphering algorithms.
const (
	NEA0 Ciphering = iota // none
	NEA1                  // SNOW 3G
	NEA2                  // AES
	NEA3                  // ZUC
)

// Integrity identifies an integrity algorithm (TS 33.501 5.11.1.2).
type Integrity uint8

// The integrity algorithms.
const (
	NIA0 Integrity = iota // none
	NIA1                  // SNOW 3G
	NIA2                  // AES
	NIA3                  // ZUC
)

func (a Ciphering) String() string { return fmt.Sprintf("NEA%d", uint8(a)) }
func (a Integrity) String() string { return fmt.Sprintf("NIA%d", uint8(a)) }

// ParseCiphering reads a name such as NEA2.
func ParseCiphering(name string) (Ciphering, error) {
	return parseAlgorithm(name, NEA0, NEA1, NEA2, NEA3)
}

// ParseIntegrity reads a name such as NIA2.
func ParseIntegrity(name string) (Integrity, error) {
	return parseAlgorithm(name, NIA0, NIA1, NIA2, NIA3)
}

func parseAlgorithm[A fmt.Stringer](name string, known ...A) (A, error) {
	for _, a := range known {
		if strings.EqualFold(strings.TrimSpace(name), a.String()) {
			return a, nil
		}
	}
	return known[0], fmt.Errorf("%q is none of the algorithms %v", name, known)
}

// MarshalText gives the name.
func (a Ciphering) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// MarshalText gives the name.
func (a Integrity) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads the name.
func (a *Ciphering) UnmarshalText(name []byte) (err error) {
	*a, err = ParseCiphering(string(name))
	return err
}

// UnmarshalText reads the name.
func (a *Integrity) UnmarshalText(name []byte) (err error) {
	*a, err = ParseIntegrity(string(name))
	return err
}

// input is what every algorithm takes beside its key and the message (TS 33.501 D.2.1.1, D.3.1.1).
type input struct {
	count     uint32
	bearer    uint8
	direction Direction
}

// word is BEARER and DIRECTION, followed by 26 zeros.
func (in input) word() uint32 { return uint32(in.bearer)<<27 | uint32(in.direction)<<26 }

// A cipherFunc ciphers or deciphers data in place.
type cipherFunc func(in input, data []byte)

// A macFunc computes the MAC of a message.
type macFunc func(in input, message []byte) uint32

// keyed returns the algorithm under a key. An unknown one is nil.
func (a Ciphering) keyed(key Key128) cipherFunc {
	switch a {
	case NEA0:
		return func(input, []byte) {}
	case NEA1:
		return func(in input, data []byte) { nea1(key, in, data) }
	case NEA2:
		return newNEA2(key)
	case NEA3:
		return func(in input, data []byte) { nea3(key, in, data) }
	}
	return nil
}

// keyed returns the algorithm under a key. An unknown one is nil.
func (a Integrity) keyed(key Key128) macFunc {
	switch a {
	case NIA0:
		return func(input, []byte) uint32 { return 0 }
	case NIA1:
		return func(in input, message []byte) uint32 { return nia1(key, in, message, 8*len(message)) }
	case NIA2:
		return newNIA2(key)
	case NIA3:
		return func(in input, message []byte) uint32 { return nia3(key, in, message, 8*len(message)) }
	}
	return nil
}

// xorWords adds a keystream of big-endian words to data.
func xorWords(data []byte, keystream []uint32) {
	for i := range data {
		data[i] ^= byte(keystream[i/4] >> (24 - 8*(i%4)))
	}
}
