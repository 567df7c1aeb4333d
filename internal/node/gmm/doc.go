// Package gmm is the network's side of 5GS mobility management on 3GPP access.
// Clause numbers are those of 3GPP TS 24.501, Release 18.
//
// It does no I/O, reads no clock and draws no random numbers. A [UE] is the
// state of one N1 NAS signalling connection; [UE.Step] takes an [Event] and
// returns the [Effect]s for the caller to perform. All that outlives the
// connection is in the [Registration].
//
// # The caller's part
//
// Perform the effects in order. If a [Store], [Delete] or [DeleteAtRouter] fails,
// drop the rest and give [StoreFailed] as the next event: that is what keeps a
// message from leaving before the state that it depends on is safe.
//
// Some effects are questions. A question comes last, and its answer must be the
// next event. After each step, see [UE.WakeAt].
//
// An idle UE has no state but its Registration. To act on one, give [Idle] what
// was loaded, step it once, and drop it.
//
// # NAS COUNTs
//
// The stored downlink COUNT is ahead of any that was sent, so whoever loads a
// Registration starts at an unused one. The stored uplink COUNT is past every
// message that can open a connection, before that message has any effect. Other
// uplinks count only on a connection that a later message has opened.
package gmm
