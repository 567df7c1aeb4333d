package ngap

import (
	"fmt"
	"reflect"
	"sync"
)

// Message is a pointer to one of this package's messages.
type Message interface {
	kind() Kind
	// ies codes the message's IEs, in the order of 9.4.4.
	ies(*coder)
}

// Outcome is a message's place in its procedure.
type Outcome uint8

// The alternatives of an NGAP-PDU.
const (
	InitiatingMessage Outcome = iota
	SuccessfulOutcome
	UnsuccessfulOutcome
)

func (o Outcome) String() string {
	return nameOf([]string{"initiating message", "successful outcome", "unsuccessful outcome"}, o)
}

func (o *Outcome) code(c *coder) { integer(c, o, 0, uint64(UnsuccessfulOutcome)) }

// Kind is a Message Type (9.3.1.1).
type Kind struct {
	Procedure Procedure
	Outcome   Outcome
}

// KindOf returns a message's type.
func KindOf(m Message) Kind { return m.kind() }

// Known reports whether the package has a message of this kind.
func (k Kind) Known() bool {
	return k.Outcome <= UnsuccessfulOutcome && procedures[k.Procedure].messages[k.Outcome] != nil
}

// String returns a known message's name in the ASN.1, such as "InitialUEMessage".
func (k Kind) String() string {
	if !k.Known() {
		return fmt.Sprintf("%s of procedure %d", k.Outcome, k.Procedure)
	}
	return messageNames[k.Procedure][k.Outcome]
}

var messageNames = func() (names [256][3]string) {
	for code, p := range procedures {
		for outcome, blank := range p.messages {
			if blank != nil {
				names[code][outcome] = reflect.TypeOf(blank()).Elem().Name()
			}
		}
	}
	return names
}()

var coders = sync.Pool{New: func() any { return new(coder) }}

func (c *coder) release() {
	clear(c.fields)
	*c = coder{container: container{fields: c.fields[:0]}}
	coders.Put(c)
}

// header codes an NGAP-PDU up to its value.
func (c *coder) header(kind *Kind, criticality *Criticality) {
	if c.extended() {
		c.failf("its type of message is unknown")
	}
	kind.Outcome.code(c)
	integer(c, &kind.Procedure, 0, 255)
	criticality.code(c)
}

// Encode returns the PDU of a message. It fails if a value is outside its range.
func Encode(m Message) ([]byte, error) {
	const usualSize = 128
	return Append(make([]byte, 0, usualSize), m)
}

// Append appends the PDU of a message to dst, which it returns as it was if it fails.
func Append(dst []byte, m Message) ([]byte, error) {
	c := coders.Get().(*coder)
	defer c.release()
	c.buf = dst
	kind := m.kind()
	c.header(&kind, &procedures[kind.Procedure].criticality)
	start := c.beginOpenType()
	c.encodeIEs(m)
	c.endOpenType(start)
	if c.err != nil {
		return dst, fmt.Errorf("encode NGAP %s: %w", kind, c.err)
	}
	return c.buf, nil
}

// Decode reads a PDU. A message that it returns is to be handled, and an error,
// always an [*Error], is to be answered with its [Error.Reply]. It returns both
// when the only faults are in IEs of criticality notify.
func Decode(pdu []byte) (Message, error) {
	c := coders.Get().(*coder)
	defer c.release()
	c.decoding = true
	c.read(pdu)
	var (
		kind        Kind
		criticality Criticality
	)
	if c.header(&kind, &criticality); c.err != nil {
		return nil, &Error{Cause: CauseTransferSyntaxError, reason: c.err.Error()}
	}
	var m Message
	c.read(c.readOctetString())
	switch {
	case c.err != nil:
	case !kind.Known():
		c.decodeIEs(onlyIDs{})
		return nil, c.unknownProcedure(kind, criticality)
	default:
		m = procedures[kind.Procedure].messages[kind.Outcome]()
		c.decodeIEs(m)
	}
	if c.err == nil && c.reported == nil && !c.hasRepeated {
		return m, nil
	}
	e := c.faultyMessage(kind, criticality, m)
	return pick(e.Cause == CauseAbstractSyntaxErrorIgnoreAndNotify, m, nil), e
}

// onlyIDs finds out which UE a message of an unknown procedure is about.
type onlyIDs struct{}

func (onlyIDs) ies(c *coder) { c.ueIDs(new(UEIDs), Ignore) }
