// Package uectx holds what the router remembers: UEs with their PDU session
// routing contexts, its outstanding work, and the interfaces of the stores
// that keep them.
//
// Everything about one UE is one [UE] record, changed as a whole by
// compare-and-set. A record that was loaded is never changed in place; change
// its [UE.Clone]. Times are stored to the millisecond.
package uectx
