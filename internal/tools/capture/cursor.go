package capture

// cursor reads octet-aligned fields. Once it has run out of input it stays
// failed and returns zeros, so that a caller checks only at the end.
type cursor struct {
	rest   []byte
	failed bool
}

func (c *cursor) fail() { c.rest, c.failed = nil, true }

func (c *cursor) octets(n int) []byte {
	if n > len(c.rest) {
		c.fail()
		return nil
	}
	value := c.rest[:n:n]
	c.rest = c.rest[n:]
	return value
}

func (c *cursor) number(octets int) uint64 { return bigEndian(c.octets(octets)) }

// lengthAndValue reads an open type or unconstrained OCTET STRING of aligned PER,
// which from 16K on comes in fragments (ITU-T X.691 11.9).
func (c *cursor) lengthAndValue() []byte {
	const fragmentUnit = 16 << 10
	var fragments []byte
	for {
		n := int(c.number(1))
		if n >= 0xc0 {
			fragments = append(fragments, c.octets(n&0x3f*fragmentUnit)...)
			continue
		}
		if n >= 0x80 {
			n = n&0x3f<<8 | int(c.number(1))
		}
		value := c.octets(n)
		if fragments == nil || c.failed {
			return value
		}
		return append(fragments, value...)
	}
}

func bigEndian(octets []byte) (n uint64) {
	for _, b := range octets {
		n = n<<8 | uint64(b)
	}
	return n
}
