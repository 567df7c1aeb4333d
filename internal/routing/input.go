package routing

import (
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Input is everything that a decision depends on. The rules change none of it.
type Input struct {
	Payload *nas.Payload
	Access  nas.Access
	UE      *uectx.UE
	Policy  *Policy
	NFs     nf.Directory
	Now     time.Time

	// Subscription and StoredSMFs are read only if the MM context lacks them.
	Subscription nf.Lookup[*nf.Subscription]
	StoredSMFs   nf.Lookup[[]nf.StoredSMF]
	// ReplacementDNN is the PCF's answer to Decision.Question; empty: no replacement.
	ReplacementDNN nf.Lookup[nas.DNN]
	// PRU is read only with Policy.CheckPRUSubscription.
	PRU nf.Lookup[nf.PRUType]

	// OverloadBackOff, when set, is the back-off with which the router sheds
	// load: every DNN then counts as congested.
	OverloadBackOff time.Duration
	// BusySMF is why, if it is not the router that is overloaded.
	BusySMF error
}

// Need is a fact that the rules lack. The caller settles it, and asks again.
type Need uint8

// The needs.
const (
	NeedNothing        Need = iota
	NeedSubscription        // Input.Subscription
	NeedStoredSMFs          // Input.StoredSMFs
	NeedInstances           // Input.NFs, for the type Decision.NF
	NeedReplacementDNN      // Input.ReplacementDNN, for Decision.Question
	NeedPRU                 // Input.PRU
)
