package ngap

import "fmt"

// Key is a K_gNB or a next hop key (9.3.1.87). It is never printed or marshalled.
type Key [32]byte

const hiddenKey = "(hidden)"

// Format hides the key under every verb.
func (Key) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte(hiddenKey)) }

// MarshalText hides the key.
func (Key) MarshalText() ([]byte, error) { return []byte(hiddenKey), nil }

// SecurityContext is the key material for the next RAN node (9.3.1.88).
type SecurityContext struct {
	NCC uint8 // 0 to 7
	NH  Key
}

func (x *SecurityContext) code(c *coder) {
	s := c.sequence()
	integer(c, &x.NCC, 0, 7)
	c.fixedOctets(x.NH[:])
	c.end(s)
}

// SecurityCapabilities are a UE's algorithms (9.3.1.86). The highest bit of
// each is algorithm 1, since the null algorithm has none.
type SecurityCapabilities struct {
	NREncryption, NRIntegrity, EUTRAEncryption, EUTRAIntegrity uint16
}

// SecurityCapabilitiesFromNAS takes algorithms 1 to 3 from the value of a UE
// security capability IE (TS 24.501 9.11.3.54).
func SecurityCapabilitiesFromNAS(value []byte) SecurityCapabilities {
	var o [4]byte
	copy(o[:], value)
	bits := func(octet byte) uint16 { return uint16(octet&0x70) << 9 }
	return SecurityCapabilities{bits(o[0]), bits(o[1]), bits(o[2]), bits(o[3])}
}

func (x *SecurityCapabilities) code(c *coder) {
	s := c.sequence()
	for _, algorithms := range [...]*uint16{&x.NREncryption, &x.NRIntegrity, &x.EUTRAEncryption, &x.EUTRAIntegrity} {
		if c.extended() {
			c.failf("a set of algorithms has other than 16 bits")
		}
		bitString(c, algorithms, 16)
	}
	c.end(s)
}
