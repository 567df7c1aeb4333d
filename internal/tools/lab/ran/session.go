package ran

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// Request is what a UE asks of a session. The zero value leaves all to the network.
type Request struct {
	ID      nas.PDUSessionID // zero: the lowest that is free
	Type    nas.RequestType  // zero: an initial request
	Access  nas.Access
	SNSSAI  nas.SNSSAI
	DNN     nas.DNN
	SSCMode uint8
	// Replaces is the old PDU session ID.
	Replaces nas.PDUSessionID
	// AsUAV sends the UAV ID, which leads to a service-level authentication.
	AsUAV bool
}

// Session is a PDU session as the UE and its gNB see it.
type Session struct {
	Request
	Accepted  bool
	UserPlane bool

	generation uint64 // zero until the router has named it
}

// RejectedError is the end of a procedure that an SMF has refused.
type RejectedError struct{ Cause nas.SMCause }

func (e *RejectedError) Error() string {
	return fmt.Sprintf("the SMF rejected the request with 5GSM cause #%d", e.Cause)
}

// acceptUndelivered is the router's reason for releasing a session of which the UE never heard.
const acceptUndelivered = "accept_undelivered"

// ReleasedError is the end of an establishment that the router has given up.
type ReleasedError struct{ Reason string }

func (e *ReleasedError) Error() string { return "the router released the session: " + e.Reason }

// Sessions returns those that have been accepted, by ID.
func (ue *UE) Sessions() []Session {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(ue.sessions[:]), func(s Session) bool { return !s.Accepted })
}

// Establish is the UE-requested PDU session establishment (TS 24.501 6.4.1). With
// the ID of a session, and as its type "existing" or "MA", it takes that
// session to the access of the request.
func (ue *UE) Establish(ctx context.Context, r Request) (nas.PDUSessionID, error) {
	before, err := ue.reserve(&r)
	if err != nil {
		return 0, err
	}
	answered := IsSM(nas.SMEstablishmentAccept, nas.SMEstablishmentReject)
	last := func(d *Downlink) bool { return answered(d) || d.SessionReleased == acceptUndelivered }
	err = ue.procedure(ctx, r.ID, last, func() error { return ue.request(ctx, r) })
	if err != nil {
		ue.locked(func() { ue.sessions[r.ID] = before })
	}
	return r.ID, err
}

// Modify is the UE-requested PDU session modification (6.4.2).
func (ue *UE) Modify(ctx context.Context, id nas.PDUSessionID) error {
	return ue.procedure(ctx, id, IsSM(nas.SMModificationCommand, nas.SMModificationReject), func() error {
		m := smTransport(ue.newSM(id, nas.SMModificationRequest))
		m.RequestType = nas.ModificationRequest
		return ue.transport(ctx, ue.session(id).Access, m)
	})
}

// Release is the UE-requested PDU session release (6.4.3). It lasts until the
// SMF has told the router that the session is gone.
func (ue *UE) Release(ctx context.Context, id nas.PDUSessionID) error {
	return ue.procedure(ctx, id, IsReleased(id), func() error {
		return ue.transport(ctx, ue.session(id).Access, smTransport(ue.newSM(id, nas.SMReleaseRequest)))
	})
}

// Forget is a local release, of which the network learns at the next [UE.Sync].
func (ue *UE) Forget(id nas.PDUSessionID) {
	ue.changeSession(&pb.SessionRef{PduSessionId: uint32(id)}, func(s *Session) { *s = Session{} })
}

// procedure runs one of a session, up to its last downlink.
func (ue *UE) procedure(ctx context.Context, id nas.PDUSessionID, last Match, begin func() error) error {
	d, err := ue.Await(ctx, func(d *Downlink) bool { return d.Session == id && last(d) }, begin)
	switch {
	case IsSM(nas.SMEstablishmentReject, nas.SMModificationReject)(&d):
		return &RejectedError{d.SM.Cause}
	case d.SessionReleased == acceptUndelivered:
		return &ReleasedError{d.SessionReleased}
	}
	return err
}

// reserve completes a request and holds its ID. It returns what a failure leaves under that ID.
func (ue *UE) reserve(r *Request) (before Session, err error) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	free := 1 + slices.IndexFunc(ue.sessions[1:], func(s Session) bool { return s.ID == 0 })
	r.ID, r.Type = cmp.Or(r.ID, nas.PDUSessionID(free)), cmp.Or(r.Type, nas.InitialRequest)
	if !r.ID.Valid() {
		return Session{}, errors.New("the PDU session ID is not from 1 to 15, or none is free")
	}
	if r.Type != nas.InitialRequest && r.Type != nas.InitialEmergencyRequest {
		before = ue.sessions[r.ID]
	}
	ue.sessions[r.ID] = Session{Request: *r, generation: before.generation}
	return before, nil
}

func (ue *UE) request(ctx context.Context, r Request) error {
	sm := ue.newSM(r.ID, nas.SMEstablishmentRequest)
	if sm.SSCMode = r.SSCMode; r.AsUAV {
		sm.ServiceLevelAA = ue.uavContainer(nil)
	}
	m := smTransport(sm)
	m.RequestType, m.SNSSAI, m.DNN = r.Type, r.SNSSAI, r.DNN
	m.OldPDUSessionID, m.HasOldPDUSessionID = r.Replaces, r.Replaces != 0
	return ue.transport(ctx, r.Access, m)
}

func (ue *UE) newSM(id nas.PDUSessionID, t nas.SMMessageType) payload.SM {
	return payload.SM{SMHeader: nas.SMHeader{PDUSessionID: id, PTI: ue.newTransaction(), MessageType: t}}
}

func smTransport(m payload.SM) nas.ULNASTransport {
	return m.Uplink(nas.NoRequestType, "")
}

// session returns the zero value for an ID that is not in use.
func (ue *UE) session(id nas.PDUSessionID) (found Session) {
	ue.changeSession(&pb.SessionRef{PduSessionId: uint32(id)}, func(s *Session) { found = *s })
	return found
}

// changeSession changes the session that ref names, unless a newer one has its
// ID. A reference without a generation names whichever has it.
func (ue *UE) changeSession(ref *pb.SessionRef, change func(*Session)) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	if id := sessionID(ref); id.Valid() && ue.sessions[id].ID != 0 && (ref.Generation == 0 || ref.Generation == ue.sessions[id].generation) {
		change(&ue.sessions[id])
	}
}
