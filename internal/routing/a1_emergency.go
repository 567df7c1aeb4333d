package routing

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
)

// An emergency session is spared the checks of slice, DNN, congestion and limits.

// a1v: the UE's first emergency session goes where the emergency configuration
// data says.
func (r *request) a1v() bool {
	if !r.Policy.Emergency.configured() {
		return r.decide(emergencyNotConfigured)
	}
	r.found.selection = abnormal + "a1"
	r.abnormalA6()
	return r.configuredSMF(r.Policy.Emergency) || r.create(accepted+"a1v", emergencySession)
}

var (
	emergencySession = define(reasonCode{
		code: "emergency_session", rules: []Rule{accepted + "a1v"}, outcome: Forwarded,
		meaning: "A new emergency session goes where `policy.emergency` says",
		reason: func(r *request) string {
			return fmt.Sprintf("for an emergency session policy.emergency gives SMF %s and %s", text(r.Target), r.dnnInSlice())
		},
	})
	emergencyNotConfigured = define(reasonCode{
		code: "emergency_not_configured", rules: []Rule{accepted + "a1v"},
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "The UE asks for an emergency session, and there is no `policy.emergency`",
		reason:  says("the UE asks for an emergency session, and policy.emergency names no DNN, slice or SMF"),
		fix:     "set dnn and snssai in policy.emergency",
	})
)

// abnormalA6: the slice and DNN of an emergency session are the configured
// ones, or none; never the UE's.
func (r *request) abnormalA6() {
	if data := r.Policy.Emergency; data != nil {
		r.useConfigurationData(data)
	}
}

// a1vi: a further emergency session goes to the SMF of the one that exists. If
// there is none, a1vi leaves the request undecided.
func (r *request) a1vi() bool {
	other := r.emergencySession()
	if other == nil {
		return false
	}
	r.abnormalA6()
	return r.namedSMF(other.SMF) || r.create(accepted+"a1vi", furtherEmergencySession)
}

var furtherEmergencySession = define(reasonCode{
	code: "further_emergency_session", rules: []Rule{accepted + "a1vi"}, outcome: Forwarded,
	meaning: "A further emergency session goes to the SMF of the first",
	reason: func(r *request) string {
		return fmt.Sprintf("the UE already has emergency PDU session %d at SMF %s", r.emergencySession().ID, text(r.Target))
	},
})

// a1vii: a known emergency session moves to this access.
func (r *request) a1vii() bool { return r.move(emergencySessionMoved) }

var emergencySessionMoved = define(reasonCode{
	code: "emergency_session_moved", rules: []Rule{accepted + "a1vii"}, outcome: Forwarded,
	meaning: "A known emergency session moves to the access that the request came over",
	reason:  (*request).sessionIsAtSMF,
})

// a1viii: an emergency session from elsewhere goes to the emergency SMF that the
// UDM has stored, if that is in the current PLMN.
func (r *request) a1viii() bool {
	if r.readStoredSMFs() {
		return true
	}
	all, _ := r.storedSMFs()
	for i := range all {
		if s := &all[i]; s.Emergency && r.inCurrentPLMN(s) {
			r.found.stored = s
			r.abnormalA6()
			return r.namedSMF(s.SMF) || r.create(accepted+"a1viii", storedEmergencySMF)
		}
	}
	return r.noStoredSMF(accepted + "a1viii")
}

var storedEmergencySMF = define(reasonCode{
	code: "stored_emergency_smf", rules: []Rule{accepted + "a1viii"}, outcome: Forwarded,
	meaning: "An emergency session without a routing context goes to the emergency SMF that the UDM has stored",
	reason: func(r *request) string {
		return fmt.Sprintf("the UDM has stored SMF %s for emergency services", text(r.Target))
	},
})

// abnormalA5: an initial emergency request for an emergency session that exists.
func (r *request) abnormalA5() bool {
	if r.found.context.Access != r.Access {
		return r.move(emergencyRequestRepeated)
	}
	return r.update(emergencyRequestRepeated)
}

var emergencyRequestRepeated = define(reasonCode{
	code: "emergency_request_repeated", rules: []Rule{abnormal + "a5"}, outcome: Forwarded,
	meaning: "An initial emergency request for a known emergency session goes to its SMF",
	reason:  (*request).sessionIsAtSMF,
})

// abnormalA11: an emergency session is to move, and the request does not say
// that it is one.
func (r *request) abnormalA11() bool { return r.move(existingIsEmergency) }

var existingIsEmergency = define(reasonCode{
	code: "existing_session_is_emergency", rules: []Rule{abnormal + "a11"}, outcome: Forwarded,
	meaning: "A request of type \"existing PDU session\" for an emergency session goes to its SMF",
	reason:  (*request).sessionIsAtSMF,
})
