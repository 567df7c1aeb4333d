package routing

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
)

// a is 5.4.5.2.3 a, N1 SM information.
func (r *request) a() bool {
	r.found.context = r.UE.Session(r.Payload.PDUSessionID)
	r.abnormalA12()
	switch {
	case r.checkUE():
		return true
	case r.Payload.HasOldPDUSessionID && r.is(nas.InitialRequest):
		return r.a2()
	case r.found.context == nil:
		return r.a1WithoutContext()
	case r.found.context.Emergency:
		return r.a1WithEmergencyContext()
	}
	return r.a1WithContext()
}

// abnormalA12: the UE starts anew with an ID that is in use. The old session is
// released whatever follows, and the other rules no longer see it.
func (r *request) abnormalA12() {
	s := r.found.context
	if s != nil && (r.is(nas.InitialRequest) || r.is(nas.InitialEmergencyRequest) && !s.Emergency) {
		r.Released, r.found.context = s.ID, nil
	}
}

func (r *request) a1WithoutContext() bool {
	switch r.Payload.RequestType {
	case nas.InitialRequest:
		return r.a1iii()
	case nas.MAPDURequest:
		return r.a1iv() || r.a1iii()
	case nas.ExistingPDUSession:
		return r.a1iv() || r.abnormalA3()
	case nas.InitialEmergencyRequest:
		return r.a1vi() || r.a1v()
	case nas.ExistingEmergencyPDUSession:
		return r.a1viii()
	}
	return r.abnormalA7()
}

func (r *request) a1WithContext() bool {
	switch r.Payload.RequestType {
	case nas.ExistingPDUSession, nas.MAPDURequest:
		return r.abnormalA21() || r.a1ii()
	case nas.ExistingEmergencyPDUSession:
		return r.abnormalA10()
	}
	return r.abnormalA18() || r.a1i()
}

func (r *request) a1WithEmergencyContext() bool {
	switch r.Payload.RequestType {
	case nas.InitialEmergencyRequest:
		return r.abnormalA5()
	case nas.ExistingEmergencyPDUSession:
		return r.a1vii()
	case nas.ExistingPDUSession:
		return r.abnormalA21() || r.abnormalA11()
	case nas.MAPDURequest:
		return r.decide(maOnEmergencySession)
	}
	return r.a1i()
}

var maOnEmergencySession = define(reasonCode{
	code: "ma_on_emergency_session", rules: []Rule{accepted + "a1ii"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "An MA PDU request names an emergency session",
	reason: func(r *request) string {
		return fmt.Sprintf("PDU session %d is an emergency session, which cannot become an MA PDU session", r.Payload.PDUSessionID)
	},
})

// abnormalA7: no context, and no request for one.
func (r *request) abnormalA7() bool { return r.decide(noRoutingContext) }

var noRoutingContext = define(reasonCode{
	code: "no_routing_context", rules: []Rule{abnormal + "a7", abnormal + "g1"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The message continues a PDU session that the router does not know",
	reason: func(r *request) string {
		return fmt.Sprintf("the UE has no PDU session %d (IDs in use: %s)", r.Payload.PDUSessionID, r.sessionIDs())
	},
	fix: "the session was released or never established: the UE has to establish it again",
})

// abnormalA10: an existing emergency PDU session that is none.
func (r *request) abnormalA10() bool { return r.decide(notAnEmergencySession) }

var notAnEmergencySession = define(reasonCode{
	code: "not_an_emergency_session", rules: []Rule{abnormal + "a10"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The request type is \"existing emergency PDU session\", but the session is an ordinary one",
	reason: func(r *request) string {
		return fmt.Sprintf("PDU session %d (%s) is not an emergency session", r.Payload.PDUSessionID, r.dnnInSlice())
	},
})

// abnormalA21: a control plane only session cannot leave 3GPP access.
func (r *request) abnormalA21() bool {
	s := r.found.context
	return r.is(nas.ExistingPDUSession) && s.ControlPlaneOnly &&
		s.Access == nas.Access3GPP && r.Access == nas.AccessNon3GPP && r.decide(controlPlaneOnly)
}

var controlPlaneOnly = define(reasonCode{
	code: "control_plane_only", rules: []Rule{abnormal + "a21"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "A control plane only session is to move to non-3GPP access",
	reason: func(r *request) string {
		return fmt.Sprintf("PDU session %d is control plane only, and cannot move to non-3GPP access", r.Payload.PDUSessionID)
	},
})
