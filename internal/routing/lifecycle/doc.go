// Package lifecycle holds the states of a UE's PDU sessions and of its
// connection, and what each event makes of them. It does no I/O and reads no
// clock: a [Machine] changes a copy of the UE's record, and lists the [Effects]
// for its caller to perform once that copy is committed.
//
// Every transition is a row in table.go. The other files derive a state from
// the record, name the event that a message stands for, and spell out the effects.
package lifecycle
