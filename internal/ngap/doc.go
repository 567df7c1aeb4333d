// Package ngap encodes and decodes the NG Application Protocol (TS 38.413) for
// both of its ends. Clause numbers without a specification are of TS 38.413.
//
// A message is a struct with the IEs that an AMF acts on; an optional IE with
// the zero value is absent. N2 SM information and transparent containers stay
// opaque. Decoded octet strings share the PDU's memory.
//
// [Decode] never panics, and treats the rest by clause 10: what it does not
// comprehend is skipped or refused as its criticality says, and the [Error]
// knows the reply. Since real nodes do so, IEs may come in any order, with any
// criticality, with padding that is not zero, and with octets after the last.
//
// [Encode] sends only IEs of Release 15, because some gNBs drop a PDU with an
// IE that they do not know. It never changes the message.
//
// Each type states its ASN.1 once, in a method that serves both directions: a
// coder either fills the value from its input or appends the value to its output.
package ngap
