package security

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// Context is a 5G NAS security context, at either end. It is a value: a copy goes on by itself,
// and the exported fields are all that there is to store.
type Context struct {
	KAMF      Key
	Ciphering Ciphering
	Integrity Integrity
	// Uplink and Downlink are the next COUNT of each direction: the one to send with,
	// or the lowest to accept.
	Uplink, Downlink Count

	cached *algorithms
}

// algorithms holds the NAS keys and their schedules, with what they were derived from.
type algorithms struct {
	kamf      *Key // behind a pointer, where fmt does not look
	ciphering Ciphering
	integrity Integrity
	cipher    cipherFunc
	mac       macFunc
}

func (c *Context) algorithms() (*algorithms, error) {
	if a := c.cached; a != nil && *a.kamf == c.KAMF && a.ciphering == c.Ciphering && a.integrity == c.Integrity {
		return a, nil
	}
	a := &algorithms{
		kamf: new(c.KAMF), ciphering: c.Ciphering, integrity: c.Integrity,
		cipher: c.Ciphering.keyed(algorithmKey(c.KAMF, nasCiphering, byte(c.Ciphering))),
		mac:    c.Integrity.keyed(algorithmKey(c.KAMF, nasIntegrity, byte(c.Integrity))),
	}
	if a.cipher == nil || a.mac == nil {
		return nil, fmt.Errorf("%w: %v with %v", ErrAlgorithm, c.Ciphering, c.Integrity)
	}
	c.cached = a
	return a, nil
}

// Equal compares the exported fields.
func (c Context) Equal(other Context) bool {
	c.cached, other.cached = nil, nil
	return c == other
}

func (c *Context) next(d Direction) *Count {
	if d == Uplink {
		return &c.Uplink
	}
	return &c.Downlink
}

func inputOf(d Direction, n Count) input {
	return input{count: uint32(n & MaxCount), bearer: access3GPP, direction: d}
}

// Protect puts a plain message behind a security header, and uses up a COUNT.
func (c *Context) Protect(d Direction, h HeaderType, plain []byte) ([]byte, error) {
	if h == Plain {
		return plain, nil
	}
	a, err := c.algorithms()
	if err != nil {
		return nil, err
	}
	n := *c.next(d)
	if n > MaxCount && c.Integrity != NIA0 { // with NIA0 it may wrap around (TS 24.501 4.4.3.5)
		return nil, ErrCountExhausted
	}
	pdu := make([]byte, bodyOffset+len(plain))
	pdu[0], pdu[1], pdu[sqnOffset] = epd5GMM, byte(h), n.SQN()
	copy(pdu[bodyOffset:], plain)
	if h.Ciphered() {
		a.cipher(inputOf(d, n), pdu[bodyOffset:])
	}
	binary.BigEndian.PutUint32(pdu[macOffset:], a.mac(inputOf(d, n), pdu[sqnOffset:]))
	*c.next(d) = n&MaxCount + 1
	return pdu, nil
}

// Unprotect verifies a message, and returns it plain with its COUNT. That COUNT and all before it
// are refused from then on. A failure changes nothing, and the PDU is never changed.
//
// With NIA0 there is neither an integrity check nor replay protection (TS 33.501 6.4.3.2).
func (c *Context) Unprotect(d Direction, pdu []byte) (plain []byte, n Count, err error) {
	m, err := Split(pdu)
	if err != nil {
		return nil, 0, err
	}
	if m.Header == Plain {
		return nil, 0, ErrUnprotected
	}
	a, err := c.algorithms()
	if err != nil {
		return nil, 0, err
	}
	next := *c.next(d)
	n = next.estimate(m.SQN)
	verifies := func(n Count) bool {
		return a.mac(inputOf(d, n), pdu[sqnOffset:]) == binary.BigEndian.Uint32(m.MAC[:])
	}
	switch {
	case c.Integrity == NIA0:
		n &= MaxCount
	case n <= MaxCount && verifies(n):
	case n >= sqnRange && verifies(n-sqnRange):
		return nil, 0, fmt.Errorf("%w: its COUNT is %d, and the next is %d", ErrReplay, n-sqnRange, next)
	default:
		return nil, 0, ErrMAC
	}
	*c.next(d) = n + 1
	if !m.Header.Ciphered() {
		return m.Body, n, nil
	}
	return c.CipherContainer(d, n, m.Body), n, nil
}

// CipherContainer ciphers or deciphers the value of a NAS message container, with the COUNT of
// the initial message that carries it (TS 24.501 4.4.6). It gives nil for an unknown algorithm.
func (c *Context) CipherContainer(d Direction, n Count, value []byte) []byte {
	a, err := c.algorithms()
	if err != nil {
		return nil
	}
	value = bytes.Clone(value)
	a.cipher(inputOf(d, n), value)
	return value
}
