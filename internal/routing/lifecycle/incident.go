package lifecycle

import "github.com/amf-router/amf-router/internal/nf"

// Incident is a stable name for something that happened outside a decision.
type Incident string

// The incidents.
const (
	// PossibleOrphan: an SMF may hold an SM context that the router cannot release.
	PossibleOrphan Incident = "possible_orphan"
	// ReusedReference: an SMF gave a session's reference to another session.
	ReusedReference Incident = "reference_reused"
	// SMFRestart: an SMF has restarted, and its sessions are being ended.
	SMFRestart Incident = "smf_restarted"
	// SMFInDoubt: requests to an SMF fail, since it may have restarted.
	SMFInDoubt Incident = "smf_in_doubt"
	// SMFDoubtUnresolved: its answers showed neither, and it is used again.
	SMFDoubtUnresolved Incident = "smf_doubt_unresolved"
	// SessionsEnded: all sessions that an SMF has lost, or was drained of, are ended.
	SessionsEnded Incident = "sessions_ended"
	// NoAccept: an SMF made an SM context, and sent neither an accept nor a reject.
	NoAccept Incident = "no_accept"
	// TaskAbandoned: an outstanding call to an NF failed too often.
	TaskAbandoned Incident = "task_abandoned"
	// PagingFailed: the downlinks that waited for an idle UE were given up.
	PagingFailed Incident = "paging_failed"
	// NotDelivered: a downlink that had been accepted did not reach the UE.
	NotDelivered Incident = "not_delivered"
	// EventDropped: an event other than a downlink found no room, or expired.
	EventDropped Incident = "event_dropped"
	// NodeReset: a node stayed away for so long that its UEs were deleted.
	NodeReset Incident = "node_reset"
	// Deferred: work could not be done now, and is tried again.
	Deferred Incident = "deferred"
)

// Incidents lists them all.
var Incidents = []Incident{
	PossibleOrphan, ReusedReference, NoAccept, TaskAbandoned, PagingFailed, NotDelivered, EventDropped, NodeReset, Deferred,
	SMFRestart, SMFInDoubt, SMFDoubtUnresolved, SessionsEnded,
}

// Note is an incident with its circumstances.
type Note struct {
	Incident Incident
	UE       nf.UEID // empty if it concerns no one UE
	Detail   string
}
