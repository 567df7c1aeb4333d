package ngap

import "github.com/amf-router/amf-router/internal/nas"

// RAT is the kind of access that a UserLocation describes.
type RAT uint8

// The kinds of User Location Information. Zero is an absent location.
const (
	NR RAT = iota + 1
	EUTRA
	Non3GPP // only decoded, and without its details
)

// UserLocation is a User Location Information (9.3.1.16).
type UserLocation struct {
	RAT       RAT
	TAI       nas.TAI
	Cell      CGI
	Timestamp uint32 // optional; seconds since 1900, as in RFC 5905
}

// IsZero reports whether the location is absent.
func (l UserLocation) IsZero() bool { return l.RAT == 0 }

func (l *UserLocation) code(c *coder) {
	const eutra, nr, n3iwf = 0, 1, 2
	if !c.decoding && l.RAT != NR && l.RAT != EUTRA {
		c.failf("the location is in neither NR nor E-UTRA")
	}
	switch c.choice(pick(l.RAT == EUTRA, eutra, nr), 3, idLocationTNGF, idLocationTWIF, idLocationWAGF, idLocationN3IWFWithoutPort) {
	case eutra:
		l.codeCell(c, EUTRA, 28)
	case nr:
		l.codeCell(c, NR, 36)
	case n3iwf:
		store(c, &l.RAT, Non3GPP)
	default:
		if c.understood() {
			store(c, &l.RAT, Non3GPP)
		}
	}
}

func (l *UserLocation) codeCell(c *coder, rat RAT, cellBits int) {
	store(c, &l.RAT, rat)
	hasTimestamp := l.Timestamp != 0
	s := c.sequence(&hasTimestamp)
	l.Cell.code(c, cellBits)
	c.tai(&l.TAI)
	if hasTimestamp {
		bitString(c, &l.Timestamp, 32)
	}
	c.end(s)
}

// CGI names a cell (9.3.1.7, 9.3.1.9).
type CGI struct {
	PLMN nas.PLMN
	ID   uint64 // 36 bits in NR, 28 in E-UTRA
}

func (g *CGI) code(c *coder, bits int) {
	s := c.sequence()
	c.plmn(&g.PLMN)
	bitString(c, &g.ID, bits)
	c.end(s)
}
