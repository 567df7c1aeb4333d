package ngap

import (
	"fmt"
	"slices"
)

// maxIEs bounds the IEs of one message. No message of Release 19 defines 100.
const maxIEs = 256

// field is a received ProtocolIE-Field or ProtocolExtensionField.
type field struct {
	value       []byte
	id          IEID
	criticality Criticality
	known       bool
}

// container is the state of a message's ProtocolIE-Container. A message lists
// its IEs with mandatory and optional, and codes the value of each that is there.
type container struct {
	current field // the IE being coded

	fields []field // decoding: all that were received

	count int // encoding: the IEs so far
	start int // encoding: where the current one's value begins
}

func (c *coder) readField() (f field) {
	integer(c, &f.id, 0, 65535)
	f.criticality.code(c)
	f.value = c.readOctetString()
	return f
}

func (c *coder) beginField(id IEID, criticality Criticality) (start int) {
	integer(c, &id, 0, 65535)
	criticality.code(c)
	return c.beginOpenType()
}

// mandatory reports whether the IE's value is to be coded next.
func (c *coder) mandatory(id IEID, criticality Criticality) bool {
	if c.optional(id, criticality, true) {
		return true
	}
	c.report(id, criticality, Missing)
	return false
}

// optional reports whether the IE's value is to be coded next: if it was
// received, or if it is present in the message to be sent.
func (c *coder) optional(id IEID, criticality Criticality, present bool) bool {
	switch {
	case c.err != nil:
		return false
	case c.decoding:
		return c.seek(id)
	case present:
		c.endIE()
		c.count++
		c.current.id, c.start = id, c.beginField(id, criticality)
	}
	return present
}

func (c *coder) endIE() {
	if c.count > 0 {
		c.endOpenType(c.start)
	}
}

// seek turns to the first IE with that ID, and notes a second.
func (c *coder) seek(id IEID) (found bool) {
	for i := range c.fields {
		f := &c.fields[i]
		switch {
		case f.id != id:
			continue
		case found:
			c.repeated, c.hasRepeated = id, true
		default:
			found, c.current, c.currentUnknown = true, *f, false
			c.read(f.value)
		}
		f.known = true
	}
	return found
}

// unused lists IEs of criticality reject that are comprehended and need no action.
func (c *coder) unused(ids ...IEID) {
	for i := range c.fields {
		if slices.Contains(ids, c.fields[i].id) {
			c.fields[i].known = true
		}
	}
}

func (c *coder) encodeIEs(m Message) {
	c.extended()
	c.constrained(0, 0, maxProtocolIEs)
	countAt := len(c.buf) - 1
	m.ies(c)
	c.endIE()
	c.buf[countAt] = byte(c.count)
	c.blameCurrentIE()
}

// decodeIEs fills m with what it can, also from a container that is cut short.
func (c *coder) decodeIEs(m interface{ ies(*coder) }) {
	c.extended()
	n := int(c.constrained(0, 0, maxProtocolIEs))
	if n > maxIEs {
		c.failf("it has %d IEs, and the limit is %d", n, maxIEs)
	}
	for c.err == nil && len(c.fields) < n {
		if f := c.readField(); c.err == nil {
			c.fields = append(c.fields, f)
		}
	}
	containerErr := c.err
	c.err = nil
	m.ies(c)
	c.blameCurrentIE()
	c.fail(containerErr)
	for _, f := range c.fields {
		if !f.known {
			c.report(f.id, f.criticality, NotUnderstood)
		}
	}
}

func (c *coder) blameCurrentIE() {
	if c.err != nil {
		c.err = fmt.Errorf("IE %d: %w", c.current.id, c.err)
	}
}
