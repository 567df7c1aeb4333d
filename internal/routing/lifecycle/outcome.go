package lifecycle

import (
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Outcome is what an SMF has made of a request for a new session.
type Outcome string

// The outcomes. An unanswered request has a second one if the answer comes after all.
const (
	OutcomeAccepted   Outcome = "accepted"
	OutcomeRejected   Outcome = "rejected"
	OutcomeUnanswered Outcome = "unanswered"
)

// outcomes has the events of the rows with reportOutcome.
var outcomes = map[SessionEvent]Outcome{
	Accepted: OutcomeAccepted, ResourcesSetUp: OutcomeAccepted,
	Rejected: OutcomeRejected, CreateRefused: OutcomeRejected,
	CreateUnanswered: OutcomeUnanswered, AcceptUnanswered: OutcomeUnanswered,
}

// Establishment is the end of a request for a new session.
type Establishment struct {
	UE      nf.UEID
	Session uectx.Session
	Outcome Outcome
	Cause   nas.SMCause // of a reject, if the SMF gave one
	// Subscription is the UE's, if its record has it.
	Subscription *nf.Subscription
}

// applyWithMessage is [Machine.Apply] for an event that came with a 5GSM message.
func (m *Machine) applyWithMessage(key nf.SessionKey, event SessionEvent, n1 []byte) {
	reported := len(m.Establishments)
	if m.Apply(key, event); len(m.Establishments) > reported {
		m.Establishments[reported].Cause = nas.SMCauseOf(nas.N1SM, n1)
	}
}

// OutcomeOfCreate returns the outcome that the end of a create shows, if any.
func OutcomeOfCreate(n1 []byte, failure error) Outcome {
	if failure != nil {
		return outcomes[eventOfFailedCreate(failure)]
	}
	return outcomes[EventOf(nas.N1SM, n1)]
}
