package nas

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
)

// MaxEntries is the most entries that multiple payloads can count (9.11.3.39).
const MaxEntries = 255

// entry is one entry of multiple payloads, whose IEs are still to be read.
// After them, the reader's rest is the payload.
type entry struct {
	containerType PayloadContainerType
	ieReader
}

// entriesOf yields each entry of a container. Where the container breaks off,
// it yields a last entry that holds only a fault.
func entriesOf(container []byte, table []ieSpec) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		if len(container) == 0 || container[0] == 0 {
			yield(brokenEntry("the multiple payloads have no entry"))
			return
		}
		count, rest := int(container[0]), container[1:]
		for i := 1; i <= count; i++ {
			if len(rest) < 2 || int(binary.BigEndian.Uint16(rest)) > len(rest)-2 {
				yield(brokenEntry("entry %d of %d runs past the end of the multiple payloads", i, count))
				return
			}
			end := 2 + int(binary.BigEndian.Uint16(rest))
			e := newEntry(rest[2:end:end], table)
			if rest = rest[end:]; i == count && len(rest) > 0 {
				warn(&e.warnings, "ignored %d octets after the last entry", len(rest))
			}
			if !yield(e) {
				return
			}
		}
	}
}

func newEntry(octets []byte, table []ieSpec) *entry {
	if len(octets) == 0 {
		return brokenEntry("the entry is empty")
	}
	return &entry{
		containerType: PayloadContainerType(octets[0] & lowNibble),
		ieReader:      ieReader{table: table, rest: octets[1:], skipsAnyUnknown: true, inEntry: true, left: int(octets[0] >> 4)},
	}
}

func brokenEntry(format string, args ...any) *entry {
	return &entry{ieReader: ieReader{fault: invalidMandatory(format, args...)}}
}

// payload returns what follows the IEs, once they are read.
func (e *entry) payload() []byte {
	if e.fault == nil && len(e.rest) == 0 {
		e.fault = invalidMandatory("the entry has no payload")
	}
	if e.fault != nil {
		return nil
	}
	return e.rest
}

func (e *entry) uplink() (m ULNASTransport) {
	m.readIEs(&e.ieReader)
	m.PayloadContainerType, m.Payload = e.containerType, e.payload()
	return m
}

func (e *entry) downlink() (m DLNASTransport) {
	m.readIEs(&e.ieReader)
	m.PayloadContainerType, m.Payload = e.containerType, e.payload()
	return m
}

// Entries returns the entries of multiple payloads, and nil for another type.
// Broken entries are left out; the error then wraps a [*ProtocolError] for each.
func (m *ULNASTransport) Entries() ([]ULNASTransport, error) {
	return collectEntries(m.PayloadContainerType, m.Payload, uplinkEntryIEs, (*entry).uplink)
}

// Entries is like [ULNASTransport.Entries].
func (m *DLNASTransport) Entries() ([]DLNASTransport, error) {
	return collectEntries(m.PayloadContainerType, m.Payload, downlinkEntryIEs, (*entry).downlink)
}

func collectEntries[M any](t PayloadContainerType, container []byte, table []ieSpec, read func(*entry) M) (entries []M, err error) {
	if t != MultiplePayloads {
		return nil, nil
	}
	var faults []error
	for e := range entriesOf(container, table) {
		if m := read(e); e.fault == nil {
			entries = append(entries, m)
		} else {
			faults = append(faults, fmt.Errorf("entry %d: %w", len(entries)+len(faults)+1, e.fault))
		}
	}
	return entries, errors.Join(faults...)
}

// CombineUplinks returns one message with multiple payloads. It fails if they
// do not fit, or if one has an IE for which an entry has no type: path
// switching, alternative S-NSSAI or payload container information.
func CombineUplinks(entries []ULNASTransport) (ULNASTransport, error) {
	container, err := combine(entries, func(m *ULNASTransport, w *ieWriter) (PayloadContainerType, []byte, error) {
		if m.PathSwitching || m.PRU || !m.AlternativeSNSSAI.IsZero() {
			return 0, nil, errors.New("path switching, alternative S-NSSAI and PRU need a message of their own")
		}
		m.writeIEs(w)
		return m.PayloadContainerType, m.Payload, m.Validate()
	})
	if err != nil {
		return ULNASTransport{}, err
	}
	return ULNASTransport{PayloadContainerType: MultiplePayloads, Payload: container}, nil
}

// CombineDownlinks returns one message with multiple payloads. It fails if they
// do not fit, or if one has a lower bound timer, for which an entry has no type.
func CombineDownlinks(entries []DLNASTransport) (DLNASTransport, error) {
	container, err := combine(entries, func(m *DLNASTransport, w *ieWriter) (PayloadContainerType, []byte, error) {
		if m.HasLowerBound {
			return 0, nil, errors.New("a lower bound timer needs a message of its own")
		}
		m.writeIEs(w)
		return m.PayloadContainerType, m.Payload, m.Validate()
	})
	if err != nil {
		return DLNASTransport{}, err
	}
	return DLNASTransport{PayloadContainerType: MultiplePayloads, Payload: container}, nil
}

// combine frames the entries; split writes the IEs of one and returns the rest of it.
func combine[M any](entries []M, split func(*M, *ieWriter) (PayloadContainerType, []byte, error)) ([]byte, error) {
	if len(entries) == 0 || len(entries) > MaxEntries {
		return nil, fmt.Errorf("multiple payloads hold 1 to %d entries, not %d", MaxEntries, len(entries))
	}
	container := []byte{byte(len(entries))}
	for i := range entries {
		ies := ieWriter{inEntry: true}
		t, payload, err := split(&entries[i], &ies)
		length := 1 + len(ies.out) + len(payload)
		switch {
		case err != nil:
			return nil, fmt.Errorf("entry %d: %w", i+1, err)
		case t == MultiplePayloads:
			return nil, fmt.Errorf("entry %d: multiple payloads cannot be nested", i+1)
		case len(container)+2+length > MaxPayloadLength:
			return nil, fmt.Errorf("entry %d: together the payloads exceed %d octets", i+1, MaxPayloadLength)
		}
		container = binary.BigEndian.AppendUint16(container, uint16(length))
		container = append(container, byte(ies.count)<<4|byte(t))
		container = append(append(container, ies.out...), payload...)
	}
	return container, nil
}
