package nf

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// AMF is the identity that all replicas present to other NFs.
type AMF struct {
	InstanceID string // a UUID
	ID         string // six hex digits: region, set and pointer
	PLMN       nas.PLMN
}

// RAT is a radio access technology, named as RatType of TS 29.571.
type RAT string

// The RATs that the router tells apart.
const (
	NR    RAT = "NR"
	EUTRA RAT = "EUTRA"
	NBIoT RAT = "NBIOT"
	LTEM  RAT = "LTE-M"
	WLAN  RAT = "WLAN"
)

// Location is where a UE is, in the router's PLMN.
type Location struct {
	TAC    nas.TAC
	HasTAC bool
	CellID uint64 // 36 bits for NR, 28 for E-UTRA
	RAT    RAT    // empty is NR
}

// Identity is how NFs know a UE.
type Identity struct {
	SUPI, PEI, GPSI     string
	UnauthenticatedSUPI bool // an emergency UE's SUPI that was not verified
}

// UEID is a UE's SUPI, or the PEI of an emergency UE without one.
type UEID string

// ID returns the name under which the UE is kept.
func (i Identity) ID() UEID {
	if i.SUPI != "" {
		return UEID(i.SUPI)
	}
	return UEID(i.PEI)
}

// Subscriber is what requests tell an NF about the UE.
type Subscriber struct {
	Identity
	Access   nas.Access
	Location Location
	// Priority marks a high priority UE, or an emergency. Its requests get
	// through to an NF that is too busy for others.
	Priority bool
}

// Subscription is a subscriber's slices and DNNs. Without slices, nothing is subscribed.
type Subscription struct{ Slices []SubscribedSlice }

// SubscribedSlice is what a subscriber may use in one slice.
type SubscribedSlice struct {
	SNSSAI     nas.SNSSAI
	Default    bool
	DNNs       []nas.DNN // may hold the wildcard
	DefaultDNN nas.DNN
	// SMFs names, for some DNNs, the only SMFs that may serve them.
	SMFs []SubscribedSMF
}

// SubscribedSMF is an entry of a DNN's smfList at the UDM.
type SubscribedSMF struct {
	DNN        nas.DNN // may be the wildcard
	InstanceID string
}

// PRUType says whether a UE is a positioning reference unit: PruInd of TS 29.503.
type PRUType string

// The types of a UE that is one.
const (
	StationaryPRU    PRUType = "STATIONARY_PRU"
	NonStationaryPRU PRUType = "NON_STATIONARY_PRU"
)

// IsPRU is false for NON_PRU, and for a type that is absent or unknown.
func (t PRUType) IsPRU() bool { return t == StationaryPRU || t == NonStationaryPRU }

// StoredSMF is an entry of the UDM's "UE context in SMF data".
type StoredSMF struct {
	SMF       string // a name that [Find] takes
	Session   nas.PDUSessionID
	DNN       nas.DNN
	SNSSAI    nas.SNSSAI
	PLMN      nas.PLMN // absent: ours
	Emergency bool
}

// Acknowledgement is a UE's answer to steering of roaming or to a UE parameters update.
type Acknowledgement struct {
	SUPI             string
	Type             nas.PayloadContainerType // nas.SOR or nas.UEParametersUpdate
	Container        []byte
	ProvisioningTime time.Time
}
