// Package restarts notices that an SMF has restarted, and keeps a reference that
// it counted before from reaching the SM context that has that number now.
//
// The time from one start of an SMF to the next is an incarnation. The replicas
// share the number of the present one, and a session stores that of its create.
// A connection leads to one process, so the rule is:
//
//	A create, or a request on a counted reference, is sent only on a connection
//	that is verified for its incarnation.
//
// A new connection is verified in one of three ways:
//
//   - An SM context of the present incarnation answers a probe on it, and the
//     incarnation is still the present one afterwards. A restarted SMF has no such
//     context, since by the rule no create reaches it before the number changes.
//   - None does. The replica begins a new incarnation, which ends the old sessions.
//   - Another replica has begun one since the connection was opened, and the
//     connection still answers.
//
// A create may be under way while a replica finds no context. So that replica
// sets a mark before it looks, and begins an incarnation only if the mark is still
// there; whoever stores a reference clears it afterwards, or finds that it came
// too late. None of this depends on a clock, or on a replica staying alive.
//
// References that are UUIDs are never handed out twice, and need none of this.
// Behind an SCP a connection says nothing of the SMF. In both cases signs of a
// restart start a walk that probes the sessions one by one: see signs.go.
package restarts
