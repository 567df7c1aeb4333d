package lifecycle

// SessionState is where a PDU session routing context is in its life.
type SessionState uint8

// The states of a session.
const (
	Inactive       SessionState = 1 << iota // there is no routing context
	Creating                                // the SMF has yet to answer the create
	AcceptedEarly                           // likewise, but its accept has come
	AwaitingAccept                          // the SM context exists; its accept or reject is to come
	AcceptOverdue                           // likewise, for longer than acceptTime
	Active
	Moving    // the SMF has yet to accept a move to the other access, or a second access
	Releasing // the UE has confirmed a release, which the SMF has yet to finish

	pending    = Creating | AcceptedEarly
	unaccepted = AwaitingAccept | AcceptOverdue
	inUse      = Active | Moving
	created    = unaccepted | inUse | Releasing
	// The states in which the UE holds the session, and the others.
	accepted    = AcceptedEarly | inUse
	notAccepted = Creating | unaccepted | Releasing
)

// SessionEvent is something that happens to a session. Where the node is told
// of a session's end, the event's name is the reason.
type SessionEvent string

// The events of a session.
const (
	// From the UE.
	EstablishmentRequested SessionEvent = "establishment_requested"
	MoveRequested          SessionEvent = "move_requested"
	ReleaseCompleted       SessionEvent = "release_completed" // on each of its accesses
	DuplicateID            SessionEvent = "duplicate_id"      // 5.4.5.2.5 a12
	UnknownToUE            SessionEvent = "unknown_to_ue"     // by its PDU session status
	// From the SMF.
	Created         SessionEvent = "created"
	CreateNotSent   SessionEvent = "create_not_sent" // no SMF could be reached
	CreateRefused   SessionEvent = "create_refused"
	Accepted        SessionEvent = "accepted"
	Rejected        SessionEvent = "rejected"
	Authenticating  SessionEvent = "authenticating" // 6.3.1, ahead of the accept
	MoveRefused     SessionEvent = "move_refused"
	ReleasedBySMF   SessionEvent = "released_by_smf"
	UnknownToSMF    SessionEvent = "unknown_to_smf"
	ReferenceReused SessionEvent = "reference_reused"
	GoneInRelease   SessionEvent = "gone_in_release" // a 404 for a step of a release, which the node hears as UnknownToSMF
	SMFRestarted    SessionEvent = "smf_restarted"
	// From the RAN, the node or an operator.
	ResourcesSetUp     SessionEvent = "resources_set_up"
	AcceptUndelivered  SessionEvent = "accept_undelivered"
	SliceNotAllowed    SessionEvent = "slice_not_allowed"
	RegistrationEnded  SessionEvent = "registration_ended"
	ReleasedByOperator SessionEvent = "operator"
	SMFDrained         SessionEvent = "smf_drained"
	// Time-outs.
	CreateUnanswered  SessionEvent = "create_unanswered"
	AcceptUnanswered  SessionEvent = "accept_unanswered" // of an establishment or a move
	ReleaseUnfinished SessionEvent = "release_unfinished"
)

// ConnectionState is a UE's CM state on one access, with paging and handover.
type ConnectionState uint8

// The states of a connection.
const (
	Idle   ConnectionState = 1 << iota // CM-IDLE, or not registered there
	Paging                             // idle, and downlinks wait
	Connected
	Handover // connected, and an N2 handover is under way
)

type connectionEvent string

const (
	// A downlink, by what may be done with it if the UE is idle.
	downlink   connectionEvent = "downlink"
	skippable  connectionEvent = "downlink with skipInd"
	n2Release  connectionEvent = "N2 release alone"
	unpageable connectionEvent = "downlink for a UE that cannot be paged"

	established     connectionEvent = "connection established"
	released        connectionEvent = "connection released"
	pagingFailed    connectionEvent = "paging failed"
	waitExpired     connectionEvent = "wait expired"
	handoverStarted connectionEvent = "handover started"
	handoverEnded   connectionEvent = "handover ended" // completed, cancelled, refused or timed out
	sessionLost     connectionEvent = "session lost"   // and the UE does not know
)

// effect is a set of things that a transition does beside changing the state.
type effect uint32

const (
	tellNode        effect = 1 << iota // send it a session-released event
	tellUE                             // by its connection or a deregistration, as no 5GSM message will
	releaseAtSMF                       // of a pending session: once the create is answered
	forgetReference                    // the SM context is gone already
	changeAccess                       // to what the move asked for
	reportOverdue                      // as an incident
	reportOutcome                      // of the establishment

	send          // to the node
	keep          // in the record
	page          // ask the node to
	skip          // the sender is told N1_MSG_NOT_TRANSFERRED
	refuse        // the sender gets an error
	resubmitKept  // each kept downlink is an event in the new state
	failKept      // their senders are told
	extendWaiting // until the handover's time is up
	release       // ask the node to end the connection
	pageIfUnaware // the UE of a lost session
	confirmStatus // that its node has fetched for it has reached it
)

var sessionTable = table[SessionState, SessionEvent]{
	// Establishment. The accept may overtake the answer to the create.
	{Inactive, EstablishmentRequested, Creating, 0},
	{Creating, Created, AwaitingAccept, 0},
	{Creating, Accepted, AcceptedEarly, reportOutcome},
	{AcceptedEarly, Created, Active, 0},
	{pending, CreateNotSent, Inactive, 0},
	{pending, CreateRefused, Inactive, reportOutcome},
	{pending, CreateUnanswered, Inactive, tellNode | releaseAtSMF | reportOutcome},
	{unaccepted, Accepted, Active, reportOutcome},
	{unaccepted, ResourcesSetUp, Active, reportOutcome}, // the accept went by a replica of an older release
	{unaccepted, Authenticating, AwaitingAccept, 0},
	{AwaitingAccept, AcceptUnanswered, AcceptOverdue, reportOverdue | reportOutcome},
	{pending | unaccepted, Rejected, Inactive, forgetReference | reportOutcome},    // Open5GS sends no status notification after this
	{AcceptedEarly | Active, AcceptUndelivered, Inactive, tellNode | releaseAtSMF}, // free5GC and Open5GS would keep it

	// A move counts once it is accepted: free5GC answers 200 and ignores it.
	{unaccepted | Active | Moving, MoveRequested, Moving, 0},
	{Moving, Accepted, Active, changeAccess},
	{Moving, ResourcesSetUp, Active, changeAccess},
	{Moving, Rejected, Active, 0},
	{Moving, MoveRefused, Active, 0},
	{Moving, AcceptUnanswered, Active, 0},

	// Release. Neither free5GC nor Open5GS always says that it has finished one.
	{unaccepted | Active | Moving, ReleaseCompleted, Releasing, 0},
	{Releasing, ReleaseUnfinished, Inactive, tellNode | releaseAtSMF},
	{pending | created, ReleasedBySMF, Inactive, tellNode | forgetReference},
	{pending | created, DuplicateID, Inactive, releaseAtSMF},
	{pending | created, UnknownToUE, Inactive, releaseAtSMF},
	{pending | created, RegistrationEnded, Inactive, releaseAtSMF},
	{pending | created, SliceNotAllowed, Inactive, tellNode | releaseAtSMF},
	{pending | created, ReleasedByOperator, Inactive, tellNode | releaseAtSMF},

	// Loss. A UE that has no accept asks again by itself, and one that has confirmed a release knows.
	{accepted, SMFRestarted, Inactive, tellNode | tellUE | forgetReference},
	{notAccepted, SMFRestarted, Inactive, tellNode | forgetReference},
	{accepted, UnknownToSMF, Inactive, tellNode | tellUE | forgetReference},
	{notAccepted, UnknownToSMF, Inactive, tellNode | forgetReference},
	{accepted, ReferenceReused, Inactive, tellNode | tellUE},
	{notAccepted, ReferenceReused, Inactive, tellNode},
	{accepted, SMFDrained, Inactive, tellNode | tellUE | releaseAtSMF},
	{notAccepted, SMFDrained, Inactive, tellNode | releaseAtSMF},
	{pending | created, GoneInRelease, Inactive, tellNode | forgetReference},
}

var connectionTable = table[ConnectionState, connectionEvent]{
	{Idle | Paging, established, Connected, resubmitKept | confirmStatus},
	{Connected | Handover, released, Idle, resubmitKept | pageIfUnaware},

	{Connected, downlink, same, send},
	{Idle, downlink, Paging, page | keep},
	{Paging, downlink, same, keep},
	{Idle | Paging, skippable, same, skip},
	{Idle | Paging, n2Release, same, refuse},
	{Idle | Paging, unpageable, same, refuse},
	{Paging, pagingFailed, Idle, failKept},
	{Paging, waitExpired, Idle, failKept},

	{Connected | Handover, handoverStarted, Handover, 0},
	{Handover, downlink, same, keep}, // unless Config.RejectDuringHandover has refused it
	{Handover, waitExpired, same, extendWaiting},
	{Handover, handoverEnded, Connected, resubmitKept},

	{Connected | Handover, sessionLost, same, release},
	{Idle | Paging, sessionLost, same, pageIfUnaware},
}

// same, as the new state, leaves the state and its timer alone.
const same = 0

// table lists transitions. An event without a row for the state changes nothing.
type table[S ~uint8, E comparable] []transition[S, E]

type transition[S ~uint8, E comparable] struct {
	from S // one or more states
	on   E
	to   S
	do   effect
}

func (t table[S, E]) find(state S, event E) (row transition[S, E], found bool) {
	for _, row := range t {
		if row.from&state != 0 && row.on == event {
			return row, true
		}
	}
	return row, false
}
