package gmm

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

// Effect is something for the caller to do. A [Refusal] is one too.
type Effect interface{ effect() }

// Send gives the UE a NAS-PDU, in a DOWNLINK NAS TRANSPORT.
type Send struct {
	PDU  []byte
	Type nas.MessageType
}

// Accept gives the UE a REGISTRATION ACCEPT or SERVICE ACCEPT, and the gNB the N2
// information that the last [UpdateRouter] brought. From here on the UE is served.
type Accept struct {
	Send
	// Context is set for the first Accept of a connection.
	Context *RANContext
}

// RANContext is 5GMM's part of an INITIAL CONTEXT SETUP REQUEST.
type RANContext struct {
	GUAMI nas.GUAMI
	KgNB  security.Key
	// Capability has only the null algorithms for an unauthenticated UE.
	Capability nas.SecurityCapability
	Allowed    []nas.SNSSAI // never empty
	AMBR       nf.AMBR      // zero: none is subscribed
}

// Received says that a 5GMM message was taken, for the trace. A [Forward] has none.
type Received struct{ Type nas.MessageType }

// Forward hands a verified, plain UL NAS TRANSPORT to the router.
type Forward struct{ Message []byte }

// Release ends the N2 connection. No more uplinks are taken; [ConnectionLost] is still due.
type Release struct{ Cause ReleaseCause }

// ReleaseCause is a NAS cause of TS 38.413 9.3.1.2, with its value there.
type ReleaseCause uint8

// The causes of a release.
const (
	NormalRelease ReleaseCause = iota
	AuthenticationFailure
	Deregistered
	Unspecified
)

// Page pages an idle UE that is [Registration.Leaving]. Its failure needs no event.
type Page struct{}

// Succeeded says that a procedure has ended well.
type Succeeded struct {
	Procedure Procedure
	Detail    string // a fixed word, such as "periodic"
}

// Store writes the registration and the index of its 5G-TMSIs, provided that it
// is as the last [Find], or the load before [Idle], or the last Store left it
// (absent, if that was of another ID). Else the error is [ErrConflict]. Any other
// connection of the UE is then [Superseded].
type Store struct{ Registration Registration }

// Delete removes the registration, on the condition of [Store].
type Delete struct{ ID nf.UEID }

// DeleteAtRouter has the router forget the UE and release its sessions.
type DeleteAtRouter struct{ ID nf.UEID }

// Purge tells the UDM that the UE has left, and removes the AUSF's record if
// there is a URI. Nothing waits for it, but it must not overtake a later [RegisterAtUDM].
type Purge struct {
	SUPI              string
	PLMN              nas.PLMN
	AuthenticationURI string
}

// Find asks for a stored registration, by ID or else by TMSI. It is answered by [Found].
type Find struct {
	ID   nf.UEID
	TMSI nas.TMSI
}

// AllocateTMSI asks for an unpredictable 5G-TMSI that no other UE has, neither
// zero nor all ones. It is answered by [TMSIAllocated].
type AllocateTMSI struct{ ID nf.UEID }

// Authenticate asks an AUSF for a challenge. It is answered by [Challenged].
type Authenticate struct{ Request nf.AuthenticationRequest }

// Confirm gives the AUSF an EAP response, or else RES*. It is answered by [Confirmed].
type Confirm struct {
	URI          string
	EAP, RESStar []byte
}

// FetchSubscription asks the UDM for access data. It is answered by [SubscriptionFetched].
type FetchSubscription struct {
	SUPI string
	PLMN nas.PLMN
}

// RegisterAtUDM lacks only its callback URI. It is answered by [RegisteredAtUDM].
type RegisterAtUDM struct{ Request nf.AMFRegistration }

// UpdateRouter tells the router that the UE of [UE.Registration] is connected at
// this node, syncs its sessions if HasStatus, and activates the user planes of
// Activate. It is answered by [RouterUpdated]; keep the N2 information for the [Accept].
type UpdateRouter struct {
	// Registered says that any part of the MM context may have changed, not just its location.
	Registered bool
	// Fresh says that its earlier sessions are void.
	Fresh     bool
	Status    nas.SessionSet
	HasStatus bool
	Activate  nas.SessionSet
}

func (Send) effect()              {}
func (Received) effect()          {}
func (Forward) effect()           {}
func (Release) effect()           {}
func (Page) effect()              {}
func (Succeeded) effect()         {}
func (Refusal) effect()           {}
func (Store) effect()             {}
func (Delete) effect()            {}
func (DeleteAtRouter) effect()    {}
func (Purge) effect()             {}
func (Find) effect()              {}
func (AllocateTMSI) effect()      {}
func (Authenticate) effect()      {}
func (Confirm) effect()           {}
func (FetchSubscription) effect() {}
func (RegisterAtUDM) effect()     {}
func (UpdateRouter) effect()      {}
