package routing

import (
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// Outcome is what becomes of a payload.
type Outcome string

// The outcomes.
const (
	Forwarded Outcome = "forwarded"
	Returned  Outcome = "returned" // in a DL NAS TRANSPORT with a 5GMM cause
	Status    Outcome = "status"   // a 5GMM STATUS or a SERVICE REJECT
	Dropped   Outcome = "dropped"
)

// Rule is a clause and bullet of TS 24.501, such as "5.4.5.2.3 a1iii".
type Rule string

// Code is a stable name for the reason of a decision.
type Code string

// Operation is the service operation that forwards a payload.
type Operation uint8

// The operations.
const (
	NoOperation Operation = iota
	CreateSMContext
	UpdateSMContext
	SendMOData
	SendSMS
	NotifyN1Message
	Acknowledge
	AuthenticateUAV
)

// Decision is the rules' answer for one payload. It feeds the dispatch, the
// reply, the explanation, the log line and the metrics alike.
type Decision struct {
	// Need, unless it is NeedNothing, says that there is no decision yet.
	Need     Need
	Question nf.DNNQuestion

	Outcome Outcome
	Rule    Rule
	Code    Code
	Cause   nas.Cause
	BackOff time.Duration // zero: none

	// Released is a session to be released first, whatever the outcome (a12). Zero: none.
	Released nas.PDUSessionID

	Operation Operation
	NF        nf.Type
	Target    string // the NF's ID
	// Instances is the target, then those to try if it cannot be reached. It is
	// empty when a reference or a callback URI leads to the NF.
	Instances []*nf.Instance

	// Session is, for CreateSMContext, the context to store, less its generation
	// and reference. For UpdateSMContext and SendMOData it is the stored one.
	Session uectx.Session
	// Establishment goes with CreateSMContext. A reject keeps the slice and DNN
	// that had been determined.
	Establishment nf.Establishment
	// Continuation goes with UpdateSMContext and SendMOData.
	Continuation nf.Continuation
	// Callback goes with NotifyN1Message.
	Callback Callback
	// UAVID goes with AuthenticateUAV.
	UAVID string
	// ReleaseAssistance says when the N1 NAS signalling connection is to be released.
	ReleaseAssistance nas.DDX

	in         *Input
	reasonCode *reasonCode
	found      findings
}

// Callback is where an N1MessageNotify goes. Without a URI, it goes to the
// default callback of the target instance.
type Callback struct {
	Class          nf.N1Class
	URI            string
	SubscriptionID string
	CorrelationID  string
}

// Downlink returns the plain message that tells the UE of a reject: its payload
// in a DL NAS TRANSPORT (5.4.5.3.2), a 5GMM STATUS or a SERVICE REJECT. For
// the other outcomes it is nil.
func (d *Decision) Downlink() []byte {
	switch {
	case d.Outcome == Returned:
		p := d.in.Payload
		m := nas.DLNASTransport{PayloadContainerType: p.PayloadContainerType, Payload: p.Payload, Cause: d.Cause}
		if p.PayloadContainerType.NeedsPDUSessionID() {
			m.PDUSessionID, m.HasPDUSessionID = p.PDUSessionID, true
		}
		if d.BackOff > 0 {
			m.BackOff, m.HasBackOff = nas.NewGPRSTimer3(d.BackOff), true
		}
		return m.Encode()
	case d.Outcome != Status:
		return nil
	case d.in.Payload.Carrier == nas.InServiceRequest:
		return nas.EncodeServiceReject(d.Cause)
	}
	return nas.EncodeStatus(d.Cause)
}

// NFFailed reports whether a call to an NF, or its discovery, has failed on the way to the decision.
func (d *Decision) NFFailed() bool { return d.found.err != nil || d.found.unread != nil }

// Begin applies the events that the decision stands for, before its NF hears of
// the payload.
func (d *Decision) Begin(m *lifecycle.Machine) {
	m.ApplyByID(d.Released, lifecycle.DuplicateID)
	switch {
	case d.Operation == CreateSMContext:
		m.Establish(d.Session)
	case d.Moves():
		m.RequestMove(m.Key(&d.Session), uectx.Move{Access: d.in.Access, MultiAccess: d.Continuation.MARequest})
	}
}

// HasEvents reports whether [Decision.Begin] has anything to apply.
func (d *Decision) HasEvents() bool {
	return d.Released != 0 || d.Operation == CreateSMContext || d.Moves()
}

// Moves reports whether the payload is forwarded to move its session, or to give it a second access.
func (d *Decision) Moves() bool { return d.Operation == UpdateSMContext && d.Continuation.TargetAccess }

// Apply changes a UE's routing contexts as if the NF had accepted the payload.
func (d *Decision) Apply(ue *uectx.UE) {
	lifecycle.Simulate(ue, func(m *lifecycle.Machine) {
		if d.Begin(m); d.Operation == CreateSMContext || d.Moves() {
			m.Apply(m.Key(&d.Session), lifecycle.Created)
			m.Apply(m.Key(&d.Session), lifecycle.Accepted)
		}
	})
}
