package ngap

import "math/bits"

type number interface {
	~int | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// integer codes an INTEGER (low..high).
func integer[T number](c *coder, value *T, low, high uint64) {
	store(c, value, T(c.constrained(uint64(*value), low, high)))
}

// constrained codes a constrained whole number (X.691 11.5.7). The result is
// within the bounds even after an error.
func (c *coder) constrained(value, low, high uint64) uint64 {
	span, offset := high-low, value-low
	if c.decoding || offset <= span {
		width := bits.Len64(span)
		if span > 0xffff {
			width = 8 * int(c.constrained(max(1, octetsFor(offset)), 1, octetsFor(span)))
		} else if span >= 0xff {
			width = 8 * int(octetsFor(span))
		}
		if span >= 0xff {
			c.align()
		}
		offset = c.bits(offset, width)
	}
	if offset > span {
		c.failf("%d is not from %d to %d", int64(low+offset), low, high)
		return low
	}
	return low + offset
}

func octetsFor(n uint64) uint64 { return uint64(bits.Len64(n)+7) / 8 }

// normallySmall codes a normally small non-negative whole number (X.691 11.6).
func (c *coder) normallySmall(value uint64) uint64 {
	if !c.bit(value > 63) {
		return c.bits(value, 6)
	}
	octets, _ := c.length(int(octetsFor(value)))
	if octets > 4 {
		c.failf("a small number has %d octets", octets)
		return 0
	}
	return c.bits(value, 8*octets)
}

// extended codes the bit of a value that is sent within its type's root.
func (c *coder) extended() bool { return c.bit(false) }

// enumerated codes an extensible ENUMERATED whose values are numbered from first.
// One after lastKnown is not comprehended, and leaves the field as it is.
func enumerated[T number](c *coder, value *T, first, lastRoot, lastKnown T) {
	n, firstAddition := uint64(*value), uint64(lastRoot)+1
	if c.bit(n >= firstAddition) {
		n = firstAddition + c.normallySmall(n-firstAddition)
	} else {
		n = c.constrained(n, uint64(first), uint64(lastRoot))
	}
	switch {
	case n <= uint64(lastKnown):
		store(c, value, T(n))
	case c.decoding:
		c.unknownValue()
	default:
		c.failf("%d is not from %d to %d", n, first, lastKnown)
	}
}

// bitString codes a BIT STRING or OCTET STRING of a fixed size of up to 64 bits.
func bitString[T number](c *coder, value *T, size int) {
	if bits.Len64(uint64(*value)) > size {
		c.failf("%d does not fit in %d bits", *value, size)
	}
	if size > 16 {
		c.align()
	}
	store(c, value, T(c.bits(uint64(*value), size)))
}

// fixedOctets codes a string of len(value) octets that starts at an octet.
func (c *coder) fixedOctets(value []byte) { copy(value, c.octets(value, len(value))) }

// fragmentUnit is the size from which a string or list comes in fragments.
const fragmentUnit = 16 << 10

// length codes an unconstrained length determinant (X.691 11.9.3.5 to 8) for
// the total that is left. It returns how many follow, and whether another
// determinant comes after them.
func (c *coder) length(total int) (n int, more bool) {
	c.align()
	if !c.bit(total >= 128) {
		return int(c.bits(uint64(total), 7)), false
	}
	if !c.bit(total >= fragmentUnit) {
		return int(c.bits(uint64(total), 14)), false
	}
	units := int(c.bits(uint64(min(total/fragmentUnit, 4)), 6))
	if units < 1 || units > 4 {
		c.failf("a fragment has %d units", units)
		return 0, false
	}
	return units * fragmentUnit, true
}

// octetString codes an unconstrained OCTET STRING, or an open type.
func (c *coder) octetString(value *[]byte) {
	if c.decoding {
		*value = c.readOctetString()
		return
	}
	for rest, more := *value, true; more; {
		var n int
		n, more = c.length(len(rest))
		c.buf, rest = append(c.buf, rest[:n]...), rest[n:]
	}
}

func (c *coder) readOctetString() []byte {
	n, more := c.length(0)
	value := c.octets(nil, n)
	for more { // value has no room to spare, so append leaves the input alone
		n, more = c.length(0)
		value = append(value, c.octets(nil, n)...)
	}
	return value
}

// encoded codes an IE's whole value without looking into it.
func (c *coder) encoded(value *[]byte) {
	if !c.decoding && len(*value) == 0 {
		c.failf("it is empty")
	}
	store(c, value, c.octets(*value, len(c.buf)))
}

// beginOpenType leaves room for the length of an open type that is being written.
func (c *coder) beginOpenType() (start int) {
	c.align()
	c.buf = append(c.buf, 0)
	return len(c.buf)
}

// endOpenType fills that length in, and moves the value if one octet is too little.
func (c *coder) endOpenType(start int) {
	c.align()
	switch n := len(c.buf) - start; {
	case n < 128:
		c.buf[start-1] = byte(n)
	case n < fragmentUnit:
		c.buf = append(c.buf, 0)
		copy(c.buf[start+1:], c.buf[start:])
		c.buf[start-1], c.buf[start] = 0x80|byte(n>>8), byte(n)
	default:
		value := append([]byte(nil), c.buf[start:]...)
		c.buf = c.buf[:start-1]
		c.octetString(&value)
	}
}
