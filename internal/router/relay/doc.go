// Package relay carries decisions out: it loads a UE, has packages routing and
// lifecycle decide, commits what changes, and performs the effects.
//
// A relay keeps nothing that it cannot lose, so any replica serves any UE.
// Three habits make that so:
//
//   - Nothing leaves the process before the commit that calls for it. After a
//     conflict, the decision is made again.
//   - What a commit calls for (an event for the node, a release at an SMF) is
//     written in that same commit. The writer does the work at once and then
//     removes it; if the writer dies, [Relay.Run] on any replica does.
//   - Whatever refers to a session from outside holds its generation, so
//     nothing that comes late can touch a newer session with the same ID.
//
// Methods that take a node act only on that node's UEs, and fail with
// [ErrWrongNode] otherwise; [AnyNode] skips the check. Once begun, a method
// finishes even if its context is cancelled, since stopping half-way would
// only make work for the sweeper. Every step has a time limit of its own.
package relay
