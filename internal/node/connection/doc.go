// Package connection is the AMF's side of one UE's N2 connection. Clause
// numbers are those of 3GPP TS 38.413.
//
// It does no I/O and reads no clock. [Connection.Step] takes an [Event] and
// returns the [Effect]s for the caller to perform in order. [Ask] is a
// question: it comes last, and its [Answer] must be the next event. After each
// step, see [Connection.WakeAt] and [Connection.NGConnections].
//
//	State       Entered by                       Left by, besides a release
//	Initial     INITIAL UE MESSAGE               the first Accept
//	SettingUp   INITIAL CONTEXT SETUP REQUEST    the RAN's answer
//	Established that answer; a handover's end    HANDOVER REQUIRED
//	Preparing   HANDOVER REQUEST                 the target's answer; a cancel
//	Executing   HANDOVER COMMAND                 HANDOVER NOTIFY; a cancel
//	Releasing   UE CONTEXT RELEASE COMMAND       UE CONTEXT RELEASE COMPLETE
//	Ended       that answer; a lost association
//
// Every state but Established and Ended has a time limit.
package connection
