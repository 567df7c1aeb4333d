package gmm

import (
	"errors"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Event is something that has happened to a UE, or the answer to a question.
type Event interface{ event() }

// Cell is where an uplink came from.
type Cell struct {
	PLMN     nas.PLMN // of the TAI
	Location nf.Location
	// Slices are those that the gNB supports in the tracking area. Empty: all.
	Slices []nas.SNSSAI
}

func (c Cell) tai() nas.TAI { return nas.TAI{PLMN: c.PLMN, TAC: c.Location.TAC} }

// Uplink is a NAS-PDU from the UE, the initial one too. The UE keeps parts of PDU.
type Uplink struct {
	PDU  []byte
	Cell Cell // zero: as before
	// HighPriority says that the RRC establishment cause is high priority, MPS or MCS access.
	HighPriority bool
}

// Tick says that the time of [UE.WakeAt] may have come. An early one does nothing.
type Tick struct{}

// ConnectionLost says that the N2 connection has ended, for whatever reason. It
// is the last event. Give it also to an [Idle] UE that is stored as connected at
// a node that is gone.
type ConnectionLost struct{}

// DeadlinePassed says that [Registration.Deadline] may have come.
type DeadlinePassed struct{}

// Deregister is the network's decision to deregister the UE.
type Deregister struct{ Reason Reason }

// Reason says why the network deregisters a UE. The values are stored.
type Reason uint8

// The reasons.
const (
	ByOperator             Reason = iota + 1 // the UE is told, and need not come back
	ReregistrationRequired                   // by an operator or the UDM: the UE is told to register again
	SubscriptionWithdrawn                    // the UE is told #7
	RegisteredElsewhere                      // at another AMF: neither the UE nor the UDM is told
	ended                                    // by the UE, a reject or a timer: the UE need not be told
)

func (r Reason) tellsUE() bool { return r >= ByOperator && r <= SubscriptionWithdrawn }

// ReasonOf translates a UDM's notice.
func ReasonOf(notice nf.DeregistrationReason) Reason {
	switch notice {
	case nf.SubscriptionWithdrawn:
		return SubscriptionWithdrawn
	case nf.ReregistrationRequired:
		return ReregistrationRequired
	}
	return RegisteredElsewhere
}

// ErrConflict is the error of a [StoreFailed] when another has written the registration.
var ErrConflict = errors.New("the registration was changed on another connection")

// StoreFailed says that a [Store], [Delete] or [DeleteAtRouter] failed, and that
// the effects after it were dropped.
type StoreFailed struct{ Err error }

// Superseded says that another connection has stored the registration. This one lets go.
type Superseded struct{}

// Found answers [Find].
type Found struct {
	Registration *Registration // nil: there is none
	// Stale says that the store may have lost writes since this was stored.
	Stale bool
	Err   error
}

// TMSIAllocated answers [AllocateTMSI].
type TMSIAllocated struct {
	TMSI nas.TMSI
	Err  error
}

// Challenged answers [Authenticate].
type Challenged struct {
	Challenge nf.Challenge
	Err       error
}

// Confirmed answers [Confirm].
type Confirmed struct {
	Result nf.AuthenticationResult
	Err    error
}

// SubscriptionFetched answers [FetchSubscription]. Without Data and Err, no UDM
// is configured, and all the node's slices are subscribed defaults.
type SubscriptionFetched struct {
	Data *nf.AccessData
	Err  error
}

// RegisteredAtUDM answers [RegisterAtUDM].
type RegisteredAtUDM struct{ Err error }

// RouterUpdated answers [UpdateRouter].
type RouterUpdated struct {
	// Active are the sessions that the network has; read only after HasStatus, or with Unasked.
	Active nas.SessionSet
	// Unasked has the UE told them though it sent no status, as it has lost one (5.6.1.4.1).
	Unasked bool
	// Activated are those of Activate whose user plane is being set up.
	Activated nas.SessionSet
	// SMS says that the router has an SMSF for the UE.
	SMS bool
	Err error
}

func (Uplink) event()              {}
func (Tick) event()                {}
func (ConnectionLost) event()      {}
func (DeadlinePassed) event()      {}
func (Deregister) event()          {}
func (StoreFailed) event()         {}
func (Superseded) event()          {}
func (Found) event()               {}
func (TMSIAllocated) event()       {}
func (Challenged) event()          {}
func (Confirmed) event()           {}
func (SubscriptionFetched) event() {}
func (RegisteredAtUDM) event()     {}
func (RouterUpdated) event()       {}
