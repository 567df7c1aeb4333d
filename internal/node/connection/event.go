package connection

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

// Event is something that has happened to a connection.
type Event interface{ event() }

// Received is a message from a RAN node.
type Received struct {
	From    Association
	Message ngap.Message
	// Target goes with HANDOVER REQUIRED: the association of the target, or zero
	// if it has none, and an unused AMF UE NGAP ID.
	Target NGConnection
}

// Accept is a REGISTRATION ACCEPT or SERVICE ACCEPT, with the user planes to set up.
type Accept struct {
	NAS      []byte
	Sessions []Downlink
	// Context is set for the first Accept of a connection.
	Context *Context
	// Allowed is the allowed NSSAI from now on; nil: as before.
	Allowed []nas.SNSSAI
}

// Context is what the RAN needs to know of a UE.
type Context struct {
	GUAMI        nas.GUAMI
	KAMF, KgNB   security.Key
	Capabilities ngap.SecurityCapabilities
	AMBR         ngap.AMBR // zero: none is subscribed
	Radio        RadioCapability
}

// Downlink is a protected NAS message, N2 information, or both. Unless it is
// 5GMM's own, give it only while [Connection.Takes] says so.
type Downlink struct {
	NAS       []byte
	N2        nf.N2Info
	Session   Session
	RoutingID string // of an NRPPa PDU
}

// Session names a PDU session, as the router does.
type Session struct {
	ID         nas.PDUSessionID
	Generation uint64
	SNSSAI     nas.SNSSAI
}

// SessionsEnded says that the network no longer has these sessions. The RAN
// is told to release what it still has of them.
type SessionsEnded struct{ Sessions []Session }

// Release is the AMF's decision to end the connection.
type Release struct{ Cause ngap.Cause }

// Lost says that an NG connection is gone, with its association or by a reset.
type Lost struct {
	Association Association
	AMF         ngap.AMFUENGAPID
}

// Tick says that the time of [Connection.WakeAt] may have come.
type Tick struct{}

// Answer answers [Ask] with the N2 information of the SMFs that gave any.
type Answer struct{ Results []Downlink }

func (Received) event()      {}
func (Accept) event()        {}
func (Downlink) event()      {}
func (SessionsEnded) event() {}
func (Release) event()       {}
func (Lost) event()          {}
func (Tick) event()          {}
func (Answer) event()        {}
