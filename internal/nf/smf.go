package nf

import (
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
)

// SessionKey names one routing context for good: a later session with the same
// PDU session ID has another generation.
type SessionKey struct {
	UE         UEID
	ID         nas.PDUSessionID
	Generation uint64
}

// Reference is the absolute URI of an SM context.
type Reference string

// Canonical returns the one name of the two forms that a reference may take:
// free5GC hands out a bare UUID, and wants "urn:uuid:" before it.
func (r Reference) Canonical() Reference {
	return Reference(strings.Replace(string(r), "/urn:uuid:", "/", 1))
}

// EndsInUUID reports whether the last segment is a UUID, in either form. No
// SMF hands out such a reference twice.
func (r Reference) EndsInUUID() bool {
	last := string(r[strings.LastIndexByte(string(r), '/')+1:])
	return strings.Contains(last, "-") && uuid.Validate(last) == nil
}

// SMContext is an SM context at an SMF.
type SMContext struct {
	SMF       string // the instance's ID
	Reference Reference
	// Incarnation is the SMF's at the create. Zero: not known, or of no account.
	Incarnation Incarnation
}

// Incarnation numbers the time from one start of an SMF to its next. A later one
// has a higher number. A request that names one reaches no other.
type Incarnation uint64

// Presence is a UE's presence in a LADN service area. Zero: the DNN is no LADN.
type Presence uint8

// The states of presence.
const (
	PresenceIn Presence = iota + 1
	PresenceOut
	PresenceUnknown
)

func (p Presence) String() string { return [...]string{"", "in", "out", "unknown"}[p] }

// SelectionMode says how a DNN was checked, as DnnSelectionMode of TS 29.502.
type SelectionMode string

// The selection modes.
const (
	Verified              SelectionMode = "VERIFIED"
	UEDNNNotVerified      SelectionMode = "UE_DNN_NOT_VERIFIED"
	NetworkDNNNotVerified SelectionMode = "NW_DNN_NOT_VERIFIED"
)

// Exemption names the congestion controls that a message was let through
// (TS 24.501 5.4.5.2.5 a18).
type Exemption struct{ DNN, SNSSAIAndDNN, SNSSAIOnly bool }

// Establishment is what the rules determine for a new SM context.
type Establishment struct {
	RequestType     nas.RequestType
	OldPDUSessionID nas.PDUSessionID // zero: none

	SNSSAI, MappedSNSSAI                       nas.SNSSAI
	AlternativeSNSSAI, MappedAlternativeSNSSAI nas.SNSSAI
	DNN                                        nas.DNN // determined by the AMF
	SelectedDNN                                nas.DNN // selected by the network, if it differs
	SelectionMode                              SelectionMode
	// ReplaceInPlace has the SMF told the selected DNN and the alternative slice
	// as if the UE had asked for them.
	ReplaceInPlace bool

	LADNPresence     Presence
	MAUpgradeAllowed bool
	BothAccesses     bool // an MA PDU request of a UE that is registered on both
	PathSwitching    bool
	Onboarding       bool
	ControlPlaneCIoT bool
	ControlPlaneOnly bool
}

// CreateSMContext is the request of Nsmf_PDUSession_CreateSMContext.
type CreateSMContext struct {
	Subscriber Subscriber
	Key        SessionKey
	Establishment
	N1          []byte
	Incarnation Incarnation // of the SMF that is to get it; zero: any
}

// Continuation is what the rules determine for a message on an existing SM context.
type Continuation struct {
	// TargetAccess is set when the session moves to the subscriber's access,
	// or, with MARequest, gains it.
	TargetAccess     bool
	MARequest        bool
	MAUpgradeAllowed bool
	LADNPresence     Presence
	Exemption        Exemption
}

// UserPlaneState is UpCnxState of TS 29.502.
type UserPlaneState string

// The states of a session's user plane.
const (
	Activated   UserPlaneState = "ACTIVATED"
	Deactivated UserPlaneState = "DEACTIVATED"
	Activating  UserPlaneState = "ACTIVATING"
)

// HandoverState is HoState of TS 29.502.
type HandoverState string

// The states of an N2 handover.
const (
	HandoverPreparing HandoverState = "PREPARING"
	HandoverPrepared  HandoverState = "PREPARED"
	HandoverCompleted HandoverState = "COMPLETED"
	HandoverCancelled HandoverState = "CANCELLED"
)

// PathSwitch is a session's part in an Xn handover. Zero: none.
type PathSwitch uint8

// The outcomes of a path switch.
const (
	ToBeSwitched PathSwitch = iota + 1
	FailedToBeSwitched
)

// HandoverTarget is the gNB that an N2 handover leads to.
type HandoverTarget struct {
	TAC       nas.TAC
	GNBID     uint32
	GNBIDBits uint8 // 22 to 32; zero: there is no target
}

// NGAPCause is the RAN's reason for a release or a failure.
type NGAPCause struct{ Group, Value uint32 }

// RANReport is what an NGAP node tells an SMF about a session.
type RANReport struct {
	N2         N2Info
	UserPlane  UserPlaneState
	Handover   HandoverState
	Target     HandoverTarget
	PathSwitch PathSwitch
	Cause      *NGAPCause
}

// UpdateSMContext is the request of Nsmf_PDUSession_UpdateSMContext. It holds
// one of N1, a report and a release, since Open5GS acts on one thing only.
type UpdateSMContext struct {
	Subscriber Subscriber
	N1         []byte
	Continuation
	Report  RANReport // goes with the subscriber's location
	Release ReleaseCause
	// ReleaseAccess releases an MA PDU session over the subscriber's access alone.
	ReleaseAccess bool
}

// ReleaseCause says why the AMF releases a session, as Cause of TS 29.502.
type ReleaseCause string

// The causes of a release.
const (
	ReleaseDuplicateSessionID ReleaseCause = "REL_DUE_TO_DUPLICATE_SESSION_ID"
	ReleaseSliceNotAvailable  ReleaseCause = "REL_DUE_TO_SLICE_NOT_AVAILABLE"
	ReleaseStatusMismatch     ReleaseCause = "PDU_SESSION_STATUS_MISMATCH"
	ReleaseUnspecified        ReleaseCause = "REL_DUE_TO_UNSPECIFIED_REASON"
)

// SMAnswer is what an SMF's answer holds, be it a success or an error.
type SMAnswer struct {
	// Reference is that of a new context, or an old one's new one: the form
	// that worked, or where it has moved for good.
	Reference Reference
	// Producer is the SMF that an SCP chose or a redirect led to: its instance
	// ID, else its host and port. It is empty if the SMF that was asked has answered.
	Producer  string
	N1        []byte
	N2        N2Info
	UserPlane UserPlaneState
	Handover  HandoverState
	// Incarnation and RecoveryTime, if known, are those of the SMF that has made a new context.
	Incarnation  Incarnation
	RecoveryTime time.Time
}

// Holder returns the name of the SMF that has the context of an answer's
// Reference. That is the one that was asked, unless a redirect or an SCP led elsewhere.
func (a *SMAnswer) Holder(smfs []*Instance, asked string) string {
	if a.Producer == "" {
		return asked
	}
	if smf := Find(smfs, a.Producer); smf != nil {
		return smf.ID
	}
	for _, smf := range smfs {
		if smf.URL != "" && strings.HasPrefix(string(a.Reference), strings.TrimRight(smf.URL, "/")+"/nsmf-") {
			return smf.ID
		}
	}
	return a.Producer
}

// SMContextStatus is an SMF's notification about an SM context.
type SMContextStatus struct {
	Key      SessionKey
	Released bool // or transferred: either way the context is gone
	Cause    string
}
