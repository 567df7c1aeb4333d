package recordstore

import (
	"encoding/binary"
	"fmt"
)

// Format is the number of the layout that a release writes, and of the newest
// that it reads. The first is 1.
//
// A stored record is a format octet, a count of version tokens, those tokens
// (eight octets each, big endian, newest first), and a body.
type Format byte

const (
	tokenSize = 8
	usualSize = 896
)

// Encode returns a record as it is stored, with version as its only token.
func (k *Kind[ID, R]) Encode(record *R, version uint64) ([]byte, error) {
	return k.AppendBody(k.Format.Header(version), record)
}

// Decode reads a stored record. Its version is its newest token.
func (k *Kind[ID, R]) Decode(stored string) (*R, error) {
	version, body, err := k.Format.CutHeader(stored)
	if err != nil {
		return nil, err
	}
	record := new(R)
	*k.Version(record) = version
	if err := k.DecodeBody(body, record); err != nil {
		return nil, err
	}
	return record, nil
}

// Token returns a version as a header holds it.
func Token(version uint64) []byte { return binary.BigEndian.AppendUint64(nil, version) }

// Header returns the start of a record, with room for a usual body.
func (f Format) Header(version uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, usualSize), byte(f), 1), version)
}

// Cut checks the format octet of a stored value, and returns what follows it.
func (f Format) Cut(stored string) (rest string, err error) {
	switch {
	case stored == "" || stored[0] == 0:
		return "", fmt.Errorf("%w: it has no format", ErrMalformed)
	case Format(stored[0]) > f:
		return "", fmt.Errorf("%w: %d, above %d", ErrNewerFormat, stored[0], f)
	}
	return stored[1:], nil
}

// CutHeader returns the newest token of a stored record, and its body.
func (f Format) CutHeader(stored string) (version uint64, body string, err error) {
	rest, err := f.Cut(stored)
	if err != nil {
		return 0, "", err
	}
	if rest == "" || rest[0] == 0 || len(rest) < 1+int(rest[0])*tokenSize {
		return 0, "", fmt.Errorf("%w: its version tokens are missing", ErrMalformed)
	}
	return binary.BigEndian.Uint64([]byte(rest[1 : 1+tokenSize])), rest[1+int(rest[0])*tokenSize:], nil
}
