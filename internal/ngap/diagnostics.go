package ngap

import "fmt"

// Criticality tells a receiver what to do with what it does not comprehend (10.3.2).
type Criticality uint8

// The criticalities.
const (
	Reject Criticality = iota
	Ignore
	Notify // ignore it, and notify the sender
)

func (x Criticality) String() string { return nameOf([]string{"reject", "ignore", "notify"}, x) }

func (x *Criticality) code(c *coder) { integer(c, x, 0, uint64(Notify)) }

// ErrorType says what is wrong with an IE.
type ErrorType uint8

// The types of error.
const (
	NotUnderstood ErrorType = iota
	Missing
)

func (t ErrorType) String() string { return nameOf([]string{"not understood", "missing"}, t) }

// IEDiagnostics names an IE that was not comprehended or is missing.
type IEDiagnostics struct {
	Criticality Criticality
	ID          IEID
	Error       ErrorType
}

func (d IEDiagnostics) String() string {
	return fmt.Sprintf("IE %d (criticality %s) is %s", d.ID, d.Criticality, d.Error)
}

func (d *IEDiagnostics) code(c *coder) {
	s := c.sequence()
	d.Criticality.code(c)
	integer(c, &d.ID, 0, 65535)
	enumerated(c, &d.Error, NotUnderstood, Missing, 255)
	c.end(s)
}

// CriticalityDiagnostics says which parts of a message were not comprehended (9.3.1.3).
type CriticalityDiagnostics struct {
	// An ERROR INDICATION names the message; a response to it need not.
	HasKind     bool
	Kind        Kind
	Criticality Criticality

	IEs []IEDiagnostics
}

func (d *CriticalityDiagnostics) code(c *coder) {
	hasOutcome, hasCriticality, hasIEs := d.HasKind, d.HasKind, len(d.IEs) > 0
	s := c.sequence(&d.HasKind, &hasOutcome, &hasCriticality, &hasIEs)
	if d.HasKind {
		integer(c, &d.Kind.Procedure, 0, 255)
	}
	if hasOutcome {
		d.Kind.Outcome.code(c)
	}
	if hasCriticality {
		d.Criticality.code(c)
	}
	if hasIEs {
		list(c, &d.IEs, maxErrors, (*IEDiagnostics).code)
	}
	c.end(s)
}

func (c *coder) diagnosticsIE(d **CriticalityDiagnostics) {
	if c.optional(idCriticalityDiagnostics, Ignore, *d != nil) {
		allocate(c, d).code(c)
	}
}

// findings are the abstract syntax errors (10.3) of the message being decoded,
// and the IDs that a reply needs.
type findings struct {
	reported       []IEDiagnostics
	rejected       bool
	repeated       IEID
	hasRepeated    bool
	currentUnknown bool
	seen           OptionalIDs
}

// report notes an IE that is missing or not comprehended, unless it may be ignored.
func (c *coder) report(id IEID, criticality Criticality, problem ErrorType) {
	if criticality == Ignore || c.err != nil {
		return
	}
	c.rejected = c.rejected || criticality == Reject
	if len(c.reported) < maxErrors {
		c.reported = append(c.reported, IEDiagnostics{criticality, id, problem})
	}
}

// unknownValue notes that the current IE has a value of a later release (10.3.1).
func (c *coder) unknownValue() {
	if !c.currentUnknown {
		c.currentUnknown = true
		c.report(c.current.id, c.current.criticality, NotUnderstood)
	}
}

// understood reports whether the current IE is sound so far.
func (c *coder) understood() bool { return c.err == nil && !c.currentUnknown }
