package nas

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// Message is a pointer to one of this package's messages. In each, a field with
// its zero value is an absent IE, unless another field says that it is there.
type Message interface{ MessageType() MessageType }

// tabled is a message that has IEs, and lists them as its table in clause 8 does.
type tabled interface{ elements() []element }

// element is a row of that table, bound to the fields of one message.
type element struct {
	ieSpec
	codec
}

// mandatory is an IE without an IEI, so formatTLV stands for LV.
func mandatory(format ieFormat, name string, c codec) element {
	return element{ieSpec{0, format, name}, c}
}

func optional(iei byte, format ieFormat, name string, c codec) element {
	return element{ieSpec{iei, format, name}, c}
}

// Decode reads any plain 5GMM message. The error is one of [MessageTypeOf] or a
// [*ProtocolError], with which the message, unless nil, holds what could be read.
func Decode(plain []byte) (Message, error) {
	t, err := MessageTypeOf(plain)
	if err != nil {
		return nil, err
	}
	if messageTypes[t].empty == nil {
		return nil, &ProtocolError{"7.4", CauseMessageTypeNotImplemented, fmt.Sprintf("%v is not implemented", t)}
	}
	message := messageTypes[t].empty()
	switch m := message.(type) {
	case *ULNASTransport:
		*m, err = DecodeULNASTransport(plain)
	case *DLNASTransport:
		*m, err = DecodeDLNASTransport(plain)
	case *ControlPlaneServiceRequest:
		*m, err = DecodeControlPlaneServiceRequest(plain)
	case tabled:
		err = readElements(m.elements(), plain[headerLength-1:]).orNil()
	}
	return message, err
}

// readElements takes the message from its type on.
func readElements(elements []element, b []byte) *ProtocolError {
	for ; len(elements) > 0 && elements[0].iei == 0; elements = elements[1:] {
		e, r := elements[0], ieReader{rest: b} // the octet before stands in for an IEI
		value, whole := r.take(e.format)
		err := errCutShort
		switch {
		case whole && len(value) == 0:
			err = errEmpty
		case whole:
			err = e.read(value)
		}
		if err != nil {
			return invalidMandatory("the %s IE cannot be read: %v", e.name, err)
		}
		b = b[len(b)-len(r.rest)-1:]
	}
	r := ieReader{table: make([]ieSpec, len(elements)), rest: b[1:]}
	for i, e := range elements {
		r.table[i] = e.ieSpec
	}
	for spec, value := r.next(); spec != nil; spec, value = r.next() {
		r.ignore(spec, elements[slices.Index(r.table, *spec)].read(value))
	}
	return r.fault
}

// Encode returns a plain message. Each value must fit its IE.
func Encode(message Message) []byte {
	if transport, ok := message.(interface{ Encode() []byte }); ok {
		return transport.Encode()
	}
	const usualLength = 64
	w := ieWriter{out: appendHeader(make([]byte, 0, usualLength), message.MessageType())}
	if m, ok := message.(tabled); ok {
		for _, e := range m.elements() {
			w.element(e)
		}
	}
	return w.out
}

func (w *ieWriter) element(e element) {
	value, there := e.write()
	switch {
	case e.iei == 0:
	case !there:
		return
	case e.format == formatHalf:
		w.out = append(w.out, e.iei|value[0])
		return
	default:
		w.out = append(w.out, e.iei)
	}
	switch e.format {
	case formatTLV:
		w.out = append(w.out, byte(len(value)))
	case formatTLVE:
		w.out = binary.BigEndian.AppendUint16(w.out, uint16(len(value)))
	}
	w.out = append(w.out, value...)
}
