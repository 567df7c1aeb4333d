package uectx

import (
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// DefaultNode serves the UEs that name no NGAP node.
const DefaultNode = "default"

// MMContext is the 5GMM context of a UE, as its NGAP node states it. Its slices
// are replaced, never changed in place.
type MMContext struct {
	nf.Identity
	Node     string
	HomePLMN nas.PLMN // absent: ours
	Location nf.Location

	Accesses         [2]AccessState // by nas.Access
	PartiallyAllowed []PartiallyAllowedSlice
	NSSAAPending     []nas.SNSSAI
	NSACRejected     []nas.SNSSAI

	// Subscription and StoredSMFs are asked of the UDM unless they are given here.
	Subscription  *nf.Subscription
	StoredSMFs    []nf.StoredSMF
	HasStoredSMFs bool

	SMSF, PCF string // names of instances
	UAVID     string

	ServiceGapUntil      time.Time
	MaxUserPlaneSessions uint8 // in NB-N1 mode; zero: no limit
	Supports             Capabilities
	Flags                Flags
}

// CMState is a UE's connection management state on one access.
type CMState uint8

// The CM states, and that of an access on which the UE is not registered.
const (
	Deregistered CMState = iota
	Idle
	Connected
)

// AccessState is a UE's registration on one access.
type AccessState struct {
	CM           CMState
	AllowedNSSAI []AllowedSlice
}

// AllowedSlice is a member of an allowed NSSAI.
type AllowedSlice struct {
	SNSSAI nas.SNSSAI
	Mapped nas.SNSSAI // of the HPLMN, when roaming
}

// PartiallyAllowedSlice is allowed on 3GPP access in some tracking areas only.
type PartiallyAllowedSlice struct {
	AllowedSlice
	TACs []nas.TAC
}

// Capabilities is a set of things that a UE supports. The bits are stored.
type Capabilities uint32

// The capabilities.
const (
	ServiceGapControl Capabilities = 1 << iota
	LocationValidity
	SliceReplacement
	MultiplePayloads
	EventNotification
	ControlPlaneCIoT
)

// Has reports whether c includes wanted.
func (c Capabilities) Has(wanted Capabilities) bool { return c&wanted == wanted }

// Flags is a set of things that hold for a UE. The bits are stored.
type Flags uint32

// The flags.
const (
	HighPriority Flags = 1 << iota
	NonAllowedArea
	EmergencyRegistered
	Onboarding
	SatelliteBarred
	UASNotAllowed
	AwaitingMobilityUpdate
	UserPlanePositioningNotAuthorized
	MICO // cannot be paged
)

// Has reports whether m includes wanted.
func (m Flags) Has(wanted Flags) bool { return m&wanted == wanted }

// MayUse reports whether a slice is allowed on some access, or partially allowed.
func (f *MMContext) MayUse(snssai nas.SNSSAI) bool {
	for _, access := range f.Accesses {
		if slices.ContainsFunc(access.AllowedNSSAI, func(s AllowedSlice) bool { return s.SNSSAI == snssai }) {
			return true
		}
	}
	return slices.ContainsFunc(f.PartiallyAllowed, func(s PartiallyAllowedSlice) bool { return s.SNSSAI == snssai })
}

// Subscriber returns what an NF is told about the UE on an access.
func (f *MMContext) Subscriber(access nas.Access) nf.Subscriber {
	return nf.Subscriber{Identity: f.Identity, Access: access, Location: f.Location, Priority: f.Flags.Has(HighPriority) || f.Flags.Has(EmergencyRegistered)}
}
