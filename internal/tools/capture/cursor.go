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

func bigEndian(octets []byte) (n uint64) {
	for _, b := range octets {
		n = n<<8 | uint64(b)
	}
	return n
}
