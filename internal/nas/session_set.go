package nas

import "encoding/binary"

// SessionSet is a set of PDU session IDs, a bit for each (9.11.3.44).
type SessionSet uint16

// SessionsOf returns the set of those IDs that are valid.
func SessionsOf(ids ...PDUSessionID) (s SessionSet) {
	for _, id := range ids {
		if id.Valid() {
			s |= 1 << id
		}
	}
	return s
}

// Has reports whether id is in the set.
func (s SessionSet) Has(id PDUSessionID) bool { return s&SessionsOf(id) != 0 }

// With returns the set with id in it.
func (s SessionSet) With(id PDUSessionID) SessionSet { return s | SessionsOf(id) }

// Without returns the set without id.
func (s SessionSet) Without(id PDUSessionID) SessionSet { return s &^ SessionsOf(id) }

// IDs returns the members in ascending order.
func (s SessionSet) IDs() (ids []PDUSessionID) {
	for id := range MaxPDUSessionID + 1 {
		if s.Has(id) {
			ids = append(ids, id)
		}
	}
	return ids
}

func sessions(field *SessionSet, has *bool) codec {
	return present(has, value(field, func(b []byte) (SessionSet, error) {
		if err := atLeast(b, 2); err != nil {
			return 0, err
		}
		return SessionSet(binary.LittleEndian.Uint16(b) &^ 1), nil // the bit of ID 0 is spare
	}, func(s SessionSet) []byte { return binary.LittleEndian.AppendUint16(nil, uint16(s)) }))
}
