package ngap

import (
	"encoding/hex"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
)

// tai codes a tracking area identity (9.3.3.11).
func (c *coder) tai(t *nas.TAI) {
	s := c.sequence()
	c.plmn(&t.PLMN)
	bitString(c, &t.TAC, 24)
	c.end(s)
}

func codePagingItem(t *nas.TAI, c *coder) {
	s := c.sequence()
	c.tai(t)
	c.end(s)
}

// guami codes a GUAMI (9.3.3.3), whose region, set and pointer fill three octets.
func (c *coder) guami(g *nas.GUAMI) {
	s := c.sequence()
	c.plmn(&g.PLMN)
	bitString(c, &g.AMFID, 24)
	c.end(s)
}

func codeServedGUAMIItem(g *nas.GUAMI, c *coder) {
	var hasBackup bool
	s := c.sequence(&hasBackup)
	c.guami(g)
	if hasBackup {
		c.name(new(string))
	}
	c.end(s)
}

// stmsi codes a 5G-S-TMSI (9.3.3.20).
func (c *coder) stmsi(t *nas.STMSI) {
	s := c.sequence()
	bitString(c, &t.Set, 10)
	bitString(c, &t.Pointer, 6)
	bitString(c, &t.TMSI, 32)
	c.end(s)
}

// plmn codes a PLMN Identity (9.3.3.5): six digits in order, the low half of an
// octet first, with a filler before an MNC of two. NAS orders an MNC of three
// digits differently.
func (c *coder) plmn(p *nas.PLMN) {
	var o [3]byte
	if c.decoding {
		c.fixedOctets(o[:])
		p.MCC, p.MNC = digits(o[0]&0xf, o[0]>>4, o[1]&0xf), digits(0, o[2]&0xf, o[2]>>4)[1:]
		if o[1]>>4 != filler {
			p.MNC = digits(o[1]>>4, o[2]&0xf, o[2]>>4)
		}
		return
	}
	text := p.MCC + pick(len(p.MNC) == 2, "f", "") + p.MNC
	if len(p.MCC) != 3 || len(text) != 6 {
		c.failf("PLMN %q is not an MCC and an MNC", p.String())
	} else if _, err := hex.Decode(o[:], []byte{text[1], text[0], text[3], text[2], text[5], text[4]}); err != nil {
		c.failf("PLMN %q is not digits", p.String())
	}
	c.fixedOctets(o[:])
}

const filler = 0xf

// threeDigits spares every location two allocations.
var threeDigits = func() (all [1000]string) {
	for n := range all {
		all[n] = fmt.Sprintf("%03d", n)
	}
	return all
}()

// digits shows what is no decimal digit in hexadecimal: such a PLMN equals no
// configured one, and the refusal can quote it.
func digits(a, b, c byte) string {
	if max(a, b, c) > 9 {
		return fmt.Sprintf("%x%x%x", a, b, c)
	}
	return threeDigits[int(a)*100+int(b)*10+int(c)]
}

// mobilityRestrictions codes the first component of a Mobility Restriction List
// (9.3.1.85). It is an IE of its own, so the rest need not be read.
func (c *coder) mobilityRestrictions(serving *nas.PLMN) {
	var ignored bool
	c.sequence(&ignored, &ignored, &ignored, &ignored)
	c.plmn(serving)
}
