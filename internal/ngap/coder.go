package ngap

import (
	"errors"
	"fmt"
)

var errTruncated = errors.New("it ends too early")

// coder reads or writes the aligned variant of the Packed Encoding Rules
// (ITU-T X.691). Its first error stays, and reads then give zeros, so that a
// caller checks only at the end.
type coder struct {
	decoding bool
	buf      []byte
	position int // in bits; when encoding, only its remainder by 8 counts
	err      error

	container
	findings
}

func (c *coder) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *coder) failf(format string, args ...any) { c.fail(fmt.Errorf(format, args...)) }

// read makes the coder decode those octets next.
func (c *coder) read(octets []byte) { c.buf, c.position = octets, 0 }

func (c *coder) bitsLeft() int { return 8*len(c.buf) - c.position }

func (c *coder) align() { c.position = (c.position + 7) &^ 7 }

// bits writes the low n bits of value and returns it, or returns the n bits read.
func (c *coder) bits(value uint64, n int) uint64 {
	if c.decoding {
		return c.readBits(n)
	}
	for n > 0 {
		free := 8 - c.position&7
		if free == 8 {
			c.buf = append(c.buf, 0)
		}
		taken := min(n, free)
		n -= taken
		c.buf[len(c.buf)-1] |= byte(value>>n) & (0xff >> (8 - taken)) << (free - taken)
		c.position += taken
	}
	return value
}

func (c *coder) readBits(n int) (value uint64) {
	if c.err != nil || n > c.bitsLeft() {
		c.fail(errTruncated)
		return 0
	}
	for n > 0 {
		left := 8 - c.position&7
		taken := min(n, left)
		value = value<<taken | uint64(c.buf[c.position>>3]>>(left-taken)&(0xff>>(8-taken)))
		n -= taken
		c.position += taken
	}
	return value
}

func (c *coder) bit(value bool) bool { return c.bits(pick[uint64](value, 1, 0), 1) == 1 }

// octets writes value, or returns n octets of the input; either at an octet's start.
func (c *coder) octets(value []byte, n int) []byte {
	c.align()
	if !c.decoding {
		c.buf = append(c.buf, value...)
		return nil
	}
	if c.err != nil || 8*n > c.bitsLeft() {
		c.fail(errTruncated)
		return nil
	}
	start := c.position >> 3
	c.position += 8 * n
	return c.buf[start : start+n : start+n]
}

// store sets a field when decoding. An encoder never writes to its message,
// which other goroutines may be encoding too.
func store[T any](c *coder, field *T, value T) {
	if c.decoding {
		*field = value
	}
}

func (c *coder) set(flag *bool) { store(c, flag, true) }

// allocate returns an optional field that is present, having made it if decoding.
func allocate[T any](c *coder, field **T) *T {
	if c.decoding {
		*field = new(T)
	}
	return *field
}

func pick[T any](condition bool, then, otherwise T) T {
	if condition {
		return then
	}
	return otherwise
}
