package routing

import (
	"cmp"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// request is one payload on its way through the rules: what is asked, and the
// answer so far.
type request struct {
	*Input
	Decision
}

// findings is what the rules have looked up. Later rules and the words of the
// decision read it.
type findings struct {
	context *uectx.Session // of the PDU session ID, unless a12 has released it
	old     *uectx.Session // of the old PDU session ID
	stored  *nf.StoredSMF  // the UDM's entry that bullet a1iv or a1viii took

	// selection is the abnormal case under which a failed SMF selection falls.
	// It is empty when the SMF is not selected, but named.
	selection Rule

	subscription *nf.Subscription
	unread       error // why the subscription could not be had

	sliceOrigin, dnnOrigin origin
	replacedBy             origin     // who selected another DNN
	refusedSlice           nas.SNSSAI // the one that failed a check

	soughtType nf.Type // the NF that could not be found or reached
	soughtName string
	err        error
}

// origin says, for people, where a slice or a DNN came from.
type origin string

// decide ends the request on a reason code that has a single rule.
func (r *request) decide(g *reasonCode) bool { return r.decideUnder(g.rules[0], g) }

// decideUnder ends the request. Like every step that does, it returns true.
func (r *request) decideUnder(rule Rule, g *reasonCode) bool {
	r.reasonCode, r.Rule, r.Code, r.Outcome, r.Cause = g, rule, g.code, g.outcome, g.cause
	return true
}

// defaultBackOff stands in when neither a rule nor the policy has a back-off.
const defaultBackOff = time.Minute

// backOff ends the request with a back-off: wanted or, if that is zero, the
// policy's, rounded up to what the UE can be told.
func (r *request) backOff(rule Rule, g *reasonCode, wanted time.Duration) bool {
	r.BackOff = nas.NewGPRSTimer3(cmp.Or(wanted, r.Policy.BackOff, defaultBackOff)).Duration()
	return r.decideUnder(rule, g)
}

// need ends the request without a decision.
func (r *request) need(fact Need) bool {
	r.Need = fact
	return true
}

func (r *request) marked(mark uectx.Flags) bool { return r.UE.Flags.Has(mark) }

func (r *request) supports(capability uectx.Capabilities) bool { return r.UE.Supports.Has(capability) }

func (r *request) is(requestTypes ...nas.RequestType) bool {
	for _, t := range requestTypes {
		if r.Payload.RequestType == t {
			return true
		}
	}
	return false
}

// onEmergencySession reports whether the message is for an emergency context.
func (r *request) onEmergencySession() bool {
	return r.found.context != nil && r.found.context.Emergency
}

// modifiesOrdinarySession reports a modification request that is not for an
// emergency session.
func (r *request) modifiesOrdinarySession() bool {
	return r.is(nas.ModificationRequest) && !r.onEmergencySession()
}

// emergencySession returns one of the UE's emergency contexts, or nil.
func (r *request) emergencySession() *uectx.Session {
	for i := range r.UE.Sessions {
		if s := &r.UE.Sessions[i]; s.Emergency && s.ID != r.Released {
			return s
		}
	}
	return nil
}

// slice returns the slice that the session runs in: the alternative, if the
// one that it was asked for has been replaced.
func (r *request) slice() nas.SNSSAI {
	if s := r.found.context; s != nil {
		return cmp.Or(s.AlternativeSNSSAI, s.SNSSAI)
	}
	return cmp.Or(r.Establishment.AlternativeSNSSAI, r.Establishment.SNSSAI)
}

// dnn returns the DNN that the session uses, after any replacement.
func (r *request) dnn() nas.DNN {
	if s := r.found.context; s != nil {
		return s.DNN
	}
	return cmp.Or(r.Establishment.SelectedDNN, r.Establishment.DNN)
}
