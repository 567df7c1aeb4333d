package nas

import (
	"encoding/binary"
	"fmt"
	"math"
)

// ieWriter appends optional IEs, in the form of a message or in that of an
// entry of multiple payloads, where each has a length octet.
type ieWriter struct {
	out     []byte
	inEntry bool
	count   int
}

// half writes an IE whose value is a nibble, unless that is zero.
func (w *ieWriter) half(iei, value byte) {
	switch {
	case value == 0:
	case w.inEntry:
		w.tlv(iei, value)
	default:
		w.out = append(w.out, iei|value)
	}
}

func (w *ieWriter) tv(iei, value byte) {
	if w.inEntry {
		w.tlv(iei, value)
		return
	}
	w.out = append(w.out, iei, value)
}

// tlv writes an IE with one octet of length, unless the value is empty.
func (w *ieWriter) tlv(iei byte, value ...byte) {
	if len(value) > 0 {
		w.out = append(append(w.out, iei, byte(len(value))), value...)
		w.count++
	}
}

// tlve writes an IE with two octets of length, unless the value is empty.
func (w *ieWriter) tlve(iei byte, value []byte) {
	if len(value) > 0 {
		w.out = append(binary.BigEndian.AppendUint16(append(w.out, iei), uint16(len(value))), value...)
	}
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}

// validateTLVs checks that each value fits behind one octet of length.
func validateTLVs(values ...[]byte) error {
	for _, value := range values {
		if len(value) > math.MaxUint8 {
			return fmt.Errorf("an IE has %d octets; at most %d fit", len(value), math.MaxUint8)
		}
	}
	return nil
}
