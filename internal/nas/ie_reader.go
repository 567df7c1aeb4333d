package nas

import (
	"encoding/binary"
	"errors"
	"slices"
)

// ieFormat is the shape of an IE (TS 24.007 11.2.1.1).
type ieFormat uint8

const (
	formatHalf ieFormat = iota // the IEI in the high nibble, the value in the low one
	formatTV                   // the IEI, one octet of value
	formatTLV                  // the IEI, one octet of length, the value
	formatTLVE                 // the IEI, two octets of length, the value
)

// formatFixed is the shape of an IE with the IEI and n octets of value.
func formatFixed(n int) ieFormat { return formatTLVE + ieFormat(n) }

// impliedFormat gives the shape of an IE that is not known (9.11.1).
func impliedFormat(iei byte) ieFormat {
	switch {
	case iei >= 0x80:
		return formatHalf
	case iei >= 0x70:
		return formatTLVE
	}
	return formatTLV
}

// comprehensionRequired follows TS 24.007 11.2.5.
func comprehensionRequired(iei byte) bool { return iei <= 0x0f || iei == 0x7e || iei == 0x7f }

// ieSpec is a row in the table of a message's optional IEs.
type ieSpec struct {
	iei    byte
	format ieFormat
	name   string
}

var (
	errCutShort = errors.New("it is cut short")
	errEmpty    = errors.New("it is empty")
)

// ieReader walks the optional IEs of a message or of an entry of multiple
// payloads, and deals with those that are unknown, repeated, empty or cut short.
type ieReader struct {
	table []ieSpec
	rest  []byte

	// In an entry every IE has a length octet, and a count says where they end.
	inEntry bool
	left    int

	// Inside a payload container, no IE is one that must be understood.
	skipsAnyUnknown bool

	seen     uint32 // a bit for each row of table
	warnings []string
	fault    *ProtocolError
}

// next returns the next IE that counts, or nil. The value is never empty; for
// formatHalf it is the whole octet.
func (r *ieReader) next() (spec *ieSpec, value []byte) {
	for r.more() {
		iei, row, format := r.identify()
		value, whole := r.take(format)
		switch {
		case r.inEntry && !whole:
			r.fault = invalidMandatory("IE 0x%02x runs past the end of its entry", iei)
		case row < 0:
			r.skipUnknown(iei)
		case r.seen&(1<<row) != 0:
			warn(&r.warnings, "ignored a repeated %s IE", r.table[row].name)
		case !whole:
			r.ignore(&r.table[row], errCutShort)
		case len(value) == 0:
			r.seen |= 1 << row
			r.ignore(&r.table[row], errEmpty)
		default:
			r.seen |= 1 << row
			return &r.table[row], value
		}
	}
	return nil, nil
}

func (r *ieReader) more() bool {
	if r.fault != nil {
		return false
	}
	if !r.inEntry {
		return len(r.rest) > 0
	}
	if r.left > 0 && len(r.rest) == 0 {
		r.fault = invalidMandatory("the entry ends before its last IE")
		return false
	}
	r.left--
	return r.left >= 0
}

// identify looks at the next IEI. Its row is -1 if the table lacks it.
func (r *ieReader) identify() (iei byte, row int, format ieFormat) {
	iei, format = r.rest[0], impliedFormat(r.rest[0])
	if format == formatHalf && !r.inEntry {
		iei &= highNibble
	}
	row = slices.IndexFunc(r.table, func(s ieSpec) bool { return s.iei == iei })
	switch {
	case r.inEntry:
		format = formatTLV
	case row >= 0:
		format = r.table[row].format
	}
	return iei, row, format
}

// take consumes one IE, or all that is left if the IE is not whole.
func (r *ieReader) take(format ieFormat) (value []byte, whole bool) {
	b := r.rest
	r.rest = nil
	var start, n int
	switch {
	case format == formatHalf:
		start, n = 0, 1
	case format == formatTV:
		start, n = 1, 1
	case format > formatTLVE:
		start, n = 1, int(format-formatTLVE)
	case format == formatTLV && len(b) >= 2:
		start, n = 2, int(b[1])
	case format == formatTLVE && len(b) >= 3:
		start, n = 3, int(binary.BigEndian.Uint16(b[1:]))
	default:
		return nil, false
	}
	end := start + n
	if end > len(b) {
		return nil, false
	}
	r.rest = b[end:]
	return b[start:end:end], true
}

func (r *ieReader) skipUnknown(iei byte) {
	if comprehensionRequired(iei) && !r.skipsAnyUnknown {
		r.fault = invalidMandatory("IE 0x%02x is unknown, and marked as one that must be understood", iei)
		return
	}
	warn(&r.warnings, "skipped the unknown IE 0x%02x", iei)
}

// ignore notes why an IE counts as absent, if there is a reason.
func (r *ieReader) ignore(spec *ieSpec, why error) {
	if why != nil {
		warnIgnored(&r.warnings, spec.name, why)
	}
}
