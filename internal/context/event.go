package uectx

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// EventKind says what an event asks of an NGAP node. The numbers are stored.
type EventKind uint8

// The kinds of event.
const (
	// Downlink carries a DL NAS TRANSPORT, N2 information, or both.
	Downlink EventKind = iota + 1
	// Page asks for the UE to be paged.
	Page
	// ReleaseConnection asks for the N1 NAS signalling connection to be released.
	ReleaseConnection
	// SessionReleased says that a routing context ended without the node's doing.
	SessionReleased
	// Deregister asks that the UE be deregistered.
	Deregister
)

// Event is something on its way to a UE's NGAP node. It is immutable.
type Event struct {
	ID      uint64 // random, and the same each time the event is sent
	UE      nf.UEID
	Kind    EventKind
	Access  nas.Access
	Expires time.Time // after which it is of no use

	NAS     []byte // a plain DL NAS TRANSPORT
	N2Class nf.N2Class
	N2      nf.N2Info
	// RoutingID names the LMF of an NRPPa PDU; the RAN's answer echoes it.
	RoutingID string

	Session    nas.PDUSessionID // zero: none
	Generation uint64           // of that session
	SNSSAI     nas.SNSSAI

	// Reason is a stable name for why a session was released.
	Reason string
	// Senders are told when the downlink cannot be delivered.
	Senders []Sender
	// Redirected is set on an SMS that has failed on the other access already.
	Redirected bool

	// ReregistrationRequired and Deleted belong to Deregister. Deleted says that
	// the UE's record is gone already.
	ReregistrationRequired, Deleted bool
	// ServingNode is set on a copy of an event of that node.
	ServingNode string
	// FormerNode is set on a downlink that was in the record when the UE left that node, whose queue may have it.
	FormerNode string
	// SkipIfIdle is the sender's skipInd.
	SkipIfIdle bool
	// ForWorkingSession is set on an accept whose loss does not end its session,
	// which worked before it or may have been accepted by an earlier copy.
	ForWorkingSession bool
	// Returned is set while a downlink that its node could not deliver waits again.
	Returned bool
	// Connection is the UE's when the event was sent.
	Connection uint32
	// Sessions are those that a Page is for.
	Sessions nas.SessionSet
	// StatusOutdated is set on a Page whose purpose is to give the UE the PDU session status.
	StatusOutdated bool
}

// Sender is an NF that wants to hear of a failed delivery.
type Sender struct {
	FailureURI string
	MessageID  uint64
}
