package uectx

import (
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// UE is the record of one UE.
type UE struct {
	// Version is the store's token for the write that made this record.
	Version uint64
	// Deleted marks a tombstone: the UE is gone, but work is still outstanding.
	Deleted bool
	// Registration is a random token for the UE's registration. Zero: not known.
	Registration uint64

	MMContext
	Sessions []Session // by ID

	UDM               UDMData
	AMPolicy          nf.AMPolicy
	N1N2Subscriptions []nf.N1N2Subscription
	Correlations      []Correlation // oldest first
	UAS               UASState
	// SignedCallbacks are the associations whose NF was given a signed URI. If it is
	// lost, their plain URIs are honoured too.
	SignedCallbacks nf.Callbacks
	// ActiveSMSF is the SMSF at which SMS was last activated.
	ActiveSMSF string
	// SORProvisioned and UPUProvisioned are echoed in the acknowledgements.
	SORProvisioned, UPUProvisioned time.Time

	// Connection counts the changes of CM state, and the starts and ends of handovers.
	Connection uint32
	// HandoverUntil is set during an N2 handover, of the HandoverSessions.
	HandoverUntil    time.Time
	HandoverSessions nas.SessionSet
	// ReleaseAfterDownlink is set while the UE expects just one more downlink.
	ReleaseAfterDownlink bool
	// PageWhenIdle is set while a connected UE has yet to learn that a session is lost.
	PageWhenIdle bool

	// Waiting is the downlinks of a UE that is idle or in a handover, in order.
	// Their wait ends at PagingUntil.
	Waiting     []Event
	PagingUntil time.Time
	// Events are on their way to the node's outbox, in order. Any replica may move
	// them there; one does at EventsDue.
	Events    []Event
	EventsDue time.Time
	Tasks     []Task
}

// UDMData is what was last read from the UDM. Its slices are replaced, never
// changed in place.
type UDMData struct {
	Subscription   *nf.Subscription
	SubscriptionAt time.Time
	StoredSMFs     []nf.StoredSMF
	StoredSMFsAt   time.Time
	// ChangesURI is our subscription to changes.
	ChangesURI string
}

// Correlation remembers which LMF sent a downlink, so that the answer finds it.
type Correlation struct {
	RoutingInformation string // the octets of the Additional information IE
	CorrelationID      string // as the LMF wrote it
	LMF                string // its nfId, if it gave one
}

// UASState is what a UAS-NF has said about a UAV.
type UASState struct {
	UAVID         string
	CorrelationID string
	Revoked       bool
}

// UASBarred reports whether the node or a UAS-NF has marked the UE as not
// allowed to request UAS services.
func (u *UE) UASBarred() bool { return u.Flags.Has(UASNotAllowed) || u.UAS.Revoked }

// Clone returns a copy that can be changed without touching u.
func (u *UE) Clone() *UE {
	c := *u
	c.Sessions = slices.Clone(u.Sessions)
	c.N1N2Subscriptions = slices.Clone(u.N1N2Subscriptions)
	c.Correlations = slices.Clone(u.Correlations)
	c.Waiting = slices.Clone(u.Waiting)
	c.Events = slices.Clone(u.Events)
	c.Tasks = slices.Clone(u.Tasks)
	return &c
}

// NextDue returns when the record next needs attention, or the zero time.
func (u *UE) NextDue() (due time.Time) {
	consider := func(t time.Time) {
		if !t.IsZero() && (due.IsZero() || t.Before(due)) {
			due = t
		}
	}
	consider(u.PagingUntil)
	consider(u.EventsDue)
	for i := range u.Sessions {
		consider(u.Sessions[i].PendingUntil)
		consider(u.Sessions[i].ReleasedUntil)
	}
	for i := range u.Tasks {
		consider(u.Tasks[i].Due)
	}
	return due
}

// Removable reports whether the record is a tombstone with no work outstanding.
func (u *UE) Removable() bool { return u.Deleted && u.NextDue().IsZero() }
