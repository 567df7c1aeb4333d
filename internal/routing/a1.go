package routing

import (
	"cmp"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// a1i: a message for a known session goes to that session's SMF.
func (r *request) a1i() bool {
	if r.modifiesOrdinarySession() && (r.checkSliceOfModification() || r.p1c()) {
		return true
	}
	return r.update(knownSession)
}

var knownSession = define(reasonCode{
	code: "known_session", rules: []Rule{accepted + "a1i"}, outcome: Forwarded,
	meaning: "The message goes to the SMF of its routing context",
	reason:  (*request).sessionIsAtSMF,
})

// a1ii: a known session moves to this access, or gains it.
func (r *request) a1ii() bool {
	return r.checkSliceOfMove() || r.p1a() || r.checkLimits() || r.move(sessionMoved)
}

var sessionMoved = define(reasonCode{
	code: "session_moved", rules: []Rule{accepted + "a1ii"}, outcome: Forwarded,
	meaning: "A known session moves to the access that the request came over, or gains it",
	reason: func(r *request) string {
		return fmt.Sprintf("%s, and may use %s access", r.sessionIsAtSMF(), accessName(r.Access))
	},
})

// a1iii: a new session, at an SMF that is selected for its slice and DNN.
func (r *request) a1iii() bool {
	r.found.selection = abnormal + "a1"
	return r.establish(accepted+"a1iii", smfSelected)
}

// establish is steps A, A1 and B of a1iii, which a2ii, a4 and a9 repeat.
func (r *request) establish(rule Rule, g *reasonCode) bool {
	if r.marked(uectx.Onboarding) {
		return r.a1iiiA1(rule)
	}
	return r.chooseSlice() || r.checkSlice() || r.replaceSlice() ||
		r.chooseDNN() || r.checkDNN() ||
		r.p1a() || r.checkLimits() ||
		r.checkSubscriptionWasRead() || r.selectSMF() || r.create(rule, g)
}

var smfSelected = define(reasonCode{
	code: "smf_selected", rules: []Rule{accepted + "a1iii", abnormal + "a4", abnormal + "a9"}, outcome: Forwarded,
	meaning: "A new session goes to the best SMF for its slice, DNN and area",
	reason:  (*request).smfServes,
})

// a1iiiA1: a UE that is registered for onboarding in an SNPN gets what the
// onboarding configuration data says, whatever it asks for.
func (r *request) a1iiiA1(rule Rule) bool {
	data := r.Policy.Onboarding
	if !data.configured() {
		return r.decideUnder(r.found.selection, onboardingNotConfigured)
	}
	r.useConfigurationData(data)
	return r.p1a() || r.checkLimits() || r.configuredSMF(data) || r.create(rule, onboardingSession)
}

var (
	onboardingSession = define(reasonCode{
		code: "onboarding_session", outcome: Forwarded,
		rules:   []Rule{accepted + "a1iii", accepted + "a2ii", abnormal + "a4", abnormal + "a9"},
		meaning: "A new session of an onboarding UE goes where `policy.onboarding` says",
		reason: func(r *request) string {
			return fmt.Sprintf("the UE is registered for onboarding, for which policy.onboarding gives SMF %s and %s", text(r.Target), r.dnnInSlice())
		},
	})
	onboardingNotConfigured = define(reasonCode{
		code: "onboarding_not_configured", rules: failedSelection,
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "The UE is registered for onboarding, and there is no `policy.onboarding`",
		reason:  says("the UE is registered for onboarding, and policy.onboarding names no DNN, slice or SMF"),
		fix:     "set dnn and snssai in policy.onboarding",
	})
)

// a1iv: a session from EPS or from another AMF goes to the SMF that the UDM has
// stored for it. If there is none, a1iv leaves the request undecided.
func (r *request) a1iv() bool {
	if r.readStoredSMFs() {
		return true
	}
	stored := r.storedSMFOfSession()
	if stored == nil {
		return false
	}
	r.found.stored = stored
	return r.inherit(r.servingSliceOf(stored.SNSSAI), nas.SNSSAI{}, stored.DNN) || r.checkSlice() ||
		r.is(nas.MAPDURequest) && r.checkDNN() ||
		r.p1a() || r.checkLimits() ||
		r.namedSMF(stored.SMF) || r.create(accepted+"a1iv", storedSMF)
}

// storedSMFOfSession looks, among the SMFs of the home and the current PLMN,
// A) for the PDU session ID and then, unless this may as well be a new MA PDU
// session, B) for the DNN.
func (r *request) storedSMFOfSession() *nf.StoredSMF {
	var byDNN *nf.StoredSMF
	all, _ := r.storedSMFs()
	for i := range all {
		s := &all[i]
		switch {
		case s.Emergency || !r.inCurrentPLMN(s) && s.PLMN != r.UE.HomePLMN:
		case s.Session == r.Payload.PDUSessionID:
			return s
		case r.is(nas.ExistingPDUSession) && r.Payload.DNN != "" && s.DNN.Equal(r.Payload.DNN):
			byDNN = cmp.Or(byDNN, s)
		}
	}
	return byDNN
}

func (r *request) inCurrentPLMN(s *nf.StoredSMF) bool {
	return s.PLMN.IsZero() || s.PLMN == r.Policy.PLMN
}

var storedSMF = define(reasonCode{
	code: "stored_smf", rules: []Rule{accepted + "a1iv"}, outcome: Forwarded,
	meaning: "A session without a routing context goes to the SMF that the UDM has stored for it",
	reason: func(r *request) string {
		if r.found.stored.Session == r.Payload.PDUSessionID {
			return fmt.Sprintf("the UDM has stored SMF %s for PDU session %d", text(r.Target), r.Payload.PDUSessionID)
		}
		return fmt.Sprintf("the UDM has stored SMF %s for DNN %q", text(r.Target), r.Payload.DNN)
	},
})

// abnormalA3: an existing PDU session of which neither we nor the UDM know.
func (r *request) abnormalA3() bool { return r.noStoredSMF(abnormal + "a3") }

func (r *request) noStoredSMF(rule Rule) bool {
	if _, r.found.err = r.storedSMFs(); r.found.err != nil {
		return r.decideUnder(rule, storedSMFsUnavailable)
	}
	return r.decideUnder(rule, noStoredSMF)
}

var (
	noStoredSMF = define(reasonCode{
		code: "no_stored_smf", rules: []Rule{abnormal + "a3", accepted + "a1viii"},
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "An existing session has no routing context, and the UDM has no SMF for it in a PLMN that counts",
		reason: func(r *request) string {
			sought := "it in the home or the current PLMN"
			if r.is(nas.ExistingEmergencyPDUSession) {
				sought = "emergency services in the current PLMN"
			} else if r.Payload.DNN != "" {
				sought = fmt.Sprintf("it or for DNN %q in the home or the current PLMN", r.Payload.DNN)
			}
			return fmt.Sprintf("PDU session %d has no routing context, and the UDM has stored no SMF for %s", r.Payload.PDUSessionID, sought)
		},
		nearMisses: (*request).storedSMFHints,
		fix:        "the UE has to establish the session anew, with an initial request",
	})
	storedSMFsUnavailable = define(reasonCode{
		code: "stored_smfs_unavailable", rules: []Rule{abnormal + "a3", accepted + "a1viii"},
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "An existing session has no routing context, and the UDM could not be asked for its SMF",
		reason: func(r *request) string {
			return fmt.Sprintf("PDU session %d has no routing context, and the UE's stored SMFs could not be read: %s", r.Payload.PDUSessionID, errorText(r.found.err))
		},
		fix: "check that a UDM is configured or registered, and that it can be reached",
	})
)
