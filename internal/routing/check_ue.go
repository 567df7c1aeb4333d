package routing

import (
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

// checkUE refuses an N1 SM message for the state that the UE is in, whichever
// bullet would route it.
func (r *request) checkUE() bool {
	return r.abnormalA15a() || r.abnormalA15() || r.abnormalA20() || r.abnormalA16() ||
		r.checkServiceGap() || r.checkOverload()
}

// abnormalA15a: no new session over a satellite cell of a PLMN that may not
// operate where the UE is.
func (r *request) abnormalA15a() bool {
	return r.marked(uectx.SatelliteBarred) && r.is(nas.InitialRequest, nas.InitialEmergencyRequest) &&
		r.decide(plmnNotAllowedHere)
}

const satelliteReason = "the UE is registered over a satellite cell of a PLMN that may not operate where the UE is"

var plmnNotAllowedHere = define(reasonCode{
	code: "plmn_not_allowed_at_location", rules: []Rule{abnormal + "a15a"},
	outcome: Returned, cause: nas.CausePLMNNotAllowedAtLocation,
	meaning: "A satellite-barred UE asks for a new session",
	reason:  says(satelliteReason),
})

// barredBySatellite is the same for payloads that cannot be returned: the
// abnormal cases b3, c3, d3, e2, i and j2.
func (r *request) barredBySatellite(rule Rule) bool {
	return r.marked(uectx.SatelliteBarred) && r.decideUnder(rule, satelliteBarred)
}

var satelliteBarred = define(reasonCode{
	code: "satellite_barred", outcome: Dropped,
	rules:   []Rule{abnormal + "b3", abnormal + "c3", abnormal + "d3", abnormal + "e2", abnormal + "i", abnormal + "j2"},
	meaning: "A satellite-barred UE sends a payload that belongs to no session",
	reason:  says(satelliteReason),
})

// abnormalA15: service area restrictions.
func (r *request) abnormalA15() bool {
	return r.marked(uectx.NonAllowedArea) && !r.marked(uectx.HighPriority) &&
		(r.is(nas.InitialRequest, nas.ExistingPDUSession, nas.MAPDURequest) || r.modifiesOrdinarySession()) &&
		r.decide(nonAllowedArea)
}

var nonAllowedArea = define(reasonCode{
	code: "non_allowed_area", rules: []Rule{abnormal + "a15"},
	outcome: Returned, cause: nas.CauseRestrictedServiceArea,
	meaning: "The UE is in a non-allowed area, or outside its allowed area",
	reason: func(r *request) string {
		return fmt.Sprintf("the UE is in a non-allowed area (%s) and has no high priority access", r.area())
	},
	fix: "check the subscriber's service area restriction, from which the NGAP node sets non_allowed_area",
})

// abnormalA20: a UE that is registered for emergency services gets no other session.
func (r *request) abnormalA20() bool {
	return r.marked(uectx.EmergencyRegistered) && r.is(nas.InitialRequest, nas.MAPDURequest) &&
		r.decide(emergencyRegistered)
}

var emergencyRegistered = define(reasonCode{
	code: "emergency_registered", rules: []Rule{abnormal + "a20"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "A UE that is registered for emergency services asks for an ordinary session",
	reason:  says("the UE is registered for emergency services only, and asks for an ordinary session"),
	fix:     "the UE has to register for normal service first",
})

// abnormalA16: the UE has a mobility registration update outstanding, and has put it off
// for its emergency session (5.4.4.3).
func (r *request) abnormalA16() bool {
	return r.marked(uectx.AwaitingMobilityUpdate) && r.is(nas.InitialRequest, nas.MAPDURequest) &&
		r.emergencySession() != nil && r.decide(awaitingMobilityUpdate)
}

var awaitingMobilityUpdate = define(reasonCode{
	code: "awaiting_mobility_update", rules: []Rule{abnormal + "a16"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "A UE with an emergency session asks for another before its mobility registration update",
	reason: func(r *request) string {
		return fmt.Sprintf("the UE has emergency PDU session %d and has a mobility registration update outstanding", r.emergencySession().ID)
	},
	fix: "the UE has to update its registration first",
})
