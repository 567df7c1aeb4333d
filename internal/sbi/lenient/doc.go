// Package lenient is the one place where the addresses and identifiers that a
// peer sends are read. It has one rule:
//
//   - The specification's form is read as the specification has it.
//   - Another form that can mean only one thing is read so, with one warning
//     for each [Deviation].
//   - Anything else is refused with an error that shows the value. The caller
//     adds the field, and removes what the peer has made.
//
// A value that the AMF knows already is not read from a peer at all: not a
// session's slice from its SMF's transfer, nor the NRF's address from a Location.
package lenient
