package ngap

import "slices"

// sequence is what the preamble of a SEQUENCE announces for its end.
type sequence struct{ hasExtensions, hasAdditions bool }

// sequence codes the preamble of the SEQUENCE that is usual in NGAP: optional
// components with those presence flags, then iE-Extensions and an extension marker.
func (c *coder) sequence(present ...*bool) sequence {
	s := c.preamble(present...)
	s.hasExtensions = c.bit(false)
	return s
}

// preamble codes the preamble of an extensible SEQUENCE.
func (c *coder) preamble(present ...*bool) sequence {
	s := sequence{hasAdditions: c.extended()}
	for _, flag := range present {
		store(c, flag, c.bit(*flag))
	}
	return s
}

// end skips the iE-Extensions of a SEQUENCE, by their criticality unless they
// are among those that need no action, and whatever follows its extension marker.
func (c *coder) end(s sequence, unused ...IEID) {
	if s.hasExtensions {
		for n := c.constrained(0, 1, maxProtocolIEs); n > 0 && c.err == nil; n-- {
			if f := c.readField(); !slices.Contains(unused, f.id) {
				c.report(f.id, f.criticality, NotUnderstood)
			}
		}
	}
	if s.hasAdditions {
		c.skipAdditions()
	}
}

// skipAdditions skips the extension additions of a SEQUENCE (X.691 19.7 to 9).
func (c *coder) skipAdditions() {
	var flags, additions int
	if c.bit(false) {
		flags, _ = c.length(0)
	} else {
		flags = int(c.bits(0, 6)) + 1
	}
	for range flags {
		additions += int(c.bits(0, 1))
	}
	for range additions {
		c.readOctetString()
	}
}

// octetStringExtension codes iE-Extensions of which one OCTET STRING matters.
func (c *coder) octetStringExtension(id IEID, criticality Criticality, value *[]byte) {
	n := c.constrained(1, 1, maxProtocolIEs)
	if !c.decoding {
		start := c.beginField(id, criticality)
		c.octetString(value)
		c.endOpenType(start)
		return
	}
	for ; n > 0 && c.err == nil; n-- {
		f := c.readField()
		if f.id != id {
			c.report(f.id, f.criticality, NotUnderstood)
			continue
		}
		inner := coder{decoding: true, buf: f.value}
		*value = inner.readOctetString()
		c.fail(inner.err)
	}
}

// noAlternative is the result of a CHOICE whose value has been skipped.
const noAlternative = -1

// choice codes the index of a CHOICE among alternatives and, after them,
// choice-Extensions. An extension is skipped; unless it is among the unused
// ones, the IE that holds it is not comprehended.
func (c *coder) choice(index, alternatives int, unused ...IEID) int {
	if !c.decoding && (index < 0 || index >= alternatives) {
		c.failf("none of its alternatives is set")
		return noAlternative
	}
	if index = int(c.constrained(uint64(index), 0, uint64(alternatives))); index < alternatives {
		return index
	}
	if f := c.readField(); !slices.Contains(unused, f.id) {
		c.report(f.id, f.criticality, NotUnderstood)
		c.unknownValue()
	}
	return noAlternative
}

// onlyAlternative codes a CHOICE of one alternative, and reports whether that follows.
func (c *coder) onlyAlternative() bool { return c.choice(0, 1) == 0 }

// list codes a SEQUENCE (SIZE(1..limit)) OF, for a limit below 65536.
func list[T any](c *coder, items *[]T, limit int, code func(*T, *coder)) {
	if !c.decoding {
		c.checkSize(len(*items), limit)
	}
	codeItems(c, items, 0, int(c.constrained(uint64(len(*items)), 1, uint64(limit))), code)
}

// longList codes a SEQUENCE (SIZE(1..limit)) OF for a higher limit, whose length
// counts as unconstrained.
func longList[T any](c *coder, items *[]T, limit int, code func(*T, *coder)) {
	for done, more := 0, true; more && c.err == nil && done <= limit; {
		var n int
		n, more = c.length(len(*items) - done)
		codeItems(c, items, done, n, code)
		done += n
	}
	c.checkSize(len(*items), limit)
}

func (c *coder) checkSize(n, limit int) {
	if n < 1 || n > limit {
		c.failf("a list has %d items, not 1 to %d", n, limit)
	}
}

// codeItems codes n items from the given index on.
func codeItems[T any](c *coder, items *[]T, from, n int, code func(*T, *coder)) {
	if c.decoding {
		if c.err != nil || n > c.bitsLeft() {
			c.fail(errTruncated)
			return
		}
		*items = append(*items, make([]T, n)...)
	}
	for i := from; i < from+n && c.err == nil; i++ {
		code(&(*items)[i], c)
	}
}
