package routing

import (
	"cmp"
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// The origins of a DNN that the UE did not name.
const (
	subscribedDefaultDNN origin = "the subscription's default DNN"
	localDNN             origin = "policy.default_dnn"
	replacedByPCF        origin = "the PCF"
	replacedByPolicy     origin = "policy.dnn_replacement"
)

// chooseDNN is the second half of a1iii A: the UE's DNN, else the
// subscription's default, else the local one. SelectionMode stays empty for a
// DNN that is not subscribed, until a replacement saves it.
func (r *request) chooseDNN() bool {
	e := &r.Establishment
	e.DNN = r.Payload.DNN.NetworkIdentifier()
	if r.readSubscription() || r.found.unread != nil {
		return r.Need != NeedNothing
	}
	switch subscribed := r.subscribed(e.SNSSAI, e.MappedSNSSAI); {
	case e.DNN != "":
		e.DNN, e.SelectionMode = lookUpDNN(subscribed, e.DNN)
	case isName(subscribed.DefaultDNN):
		e.DNN, e.SelectionMode = lookUpDNN(subscribed, subscribed.DefaultDNN)
		r.found.dnnOrigin = subscribedDefaultDNN
	case isName(r.Policy.DefaultDNN):
		e.DNN, _ = lookUpDNN(subscribed, r.Policy.DefaultDNN)
		e.SelectionMode, r.found.dnnOrigin = nf.NetworkDNNNotVerified, localDNN
	default:
		return r.decideUnder(r.found.selection, noDNN)
	}
	return r.replaceDNN() || e.SelectionMode == "" && r.decideUnder(r.found.selection, dnnNotSubscribed)
}

// lookUpDNN returns a DNN as the subscription spells it, and how it is
// subscribed: by name, by the wildcard or, with an empty mode, not at all.
func lookUpDNN(s nf.SubscribedSlice, dnn nas.DNN) (nas.DNN, nf.SelectionMode) {
	if !isName(dnn) {
		return dnn, ""
	}
	switch i := slices.IndexFunc(s.DNNs, dnn.Equal); {
	case i >= 0:
		return s.DNNs[i], nf.Verified
	case s.DefaultDNN.Equal(dnn):
		return s.DefaultDNN, nf.Verified
	case slices.Contains(s.DNNs, nas.WildcardDNN):
		return dnn, nf.UEDNNNotVerified
	}
	return dnn, ""
}

// isName reports whether a DNN can be sent to an SMF.
func isName(dnn nas.DNN) bool { return dnn != "" && dnn.NetworkIdentifier() != nas.WildcardDNN }

// matchesDNN compares a DNN with a policy's, which may be the wildcard.
func matchesDNN(pattern, dnn nas.DNN) bool { return pattern == nas.WildcardDNN || pattern.Equal(dnn) }

var (
	noDNN = define(reasonCode{
		code: "no_dnn", rules: failedSelection,
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "Neither the UE, the subscription nor `policy.default_dnn` gives a DNN",
		reason: func(r *request) string {
			return fmt.Sprintf("the UE names no DNN, %s has no default DNN, and policy.default_dnn is not set", r.subscribedSliceName())
		},
		nearMisses: (*request).subscribedSliceHints,
		fix:        "give the slice a default DNN in the subscription, or set policy.default_dnn",
	})
	dnnNotSubscribed = define(reasonCode{
		code: "dnn_not_subscribed", rules: failedSelection,
		outcome: Returned, cause: nas.CauseDNNNotSupportedOrSubscribed,
		meaning: "The subscription lists neither the DNN nor the wildcard for the slice",
		reason: func(r *request) string {
			e := &r.Establishment
			if !isName(e.DNN) {
				return fmt.Sprintf("DNN %q is the wildcard, for which a UE cannot ask", e.DNN)
			}
			return fmt.Sprintf("DNN %q is not subscribed in %s (subscribed: %s)",
				e.DNN, r.subscribedSliceName(), list(r.subscribed(e.SNSSAI, e.MappedSNSSAI).DNNs))
		},
		nearMisses: (*request).subscriptionHints,
		fix:        "correct the DNN in the UE, add it to that slice of the subscription, or replace it with policy.dnn_replacement (the open cores then need sbi.replace_in_place)",
	})
)

// replaceDNN is NOTE 4 of a1iii: the network may select another DNN. The PCF is
// asked when its trigger fires; policy.dnn_replacement takes what would still
// get #91. It ends the request only for a fact that it needs.
func (r *request) replaceDNN() bool {
	e, trigger := &r.Establishment, r.UE.AMPolicy.Trigger
	local := slices.IndexFunc(r.Policy.DNNReplacements, func(d DNNReplacement) bool { return matchesDNN(d.From, e.DNN) })
	unsupported := e.SelectionMode == ""
	if !unsupported && (local >= 0 || trigger.UnsupportedDNN) {
		if r.readInstances(nf.SMF) {
			return true
		}
		unsupported = r.noSMFAnywhere()
	}
	if unsupported && trigger.UnsupportedDNN || r.isReplacementCandidate() {
		if !r.ReplacementDNN.Settled {
			r.Question = nf.DNNQuestion{SNSSAI: e.SNSSAI, MappedSNSSAI: e.MappedSNSSAI, DNN: e.DNN}
			return r.need(NeedReplacementDNN)
		}
		if isName(r.ReplacementDNN.Value) {
			r.selectDNN(r.ReplacementDNN.Value, replacedByPCF)
			return false
		}
	}
	if unsupported && local >= 0 {
		r.selectDNN(r.Policy.DNNReplacements[local].To, replacedByPolicy)
	}
	return false
}

// isReplacementCandidate reports whether the PCF wants a say on the DNN that the
// UE asks for, even if it is supported.
func (r *request) isReplacementCandidate() bool {
	e := &r.Establishment
	return r.Payload.DNN != "" && slices.ContainsFunc(r.UE.AMPolicy.Trigger.Candidates, func(c nf.SliceDNNs) bool {
		return c.SNSSAI == e.SNSSAI && (len(c.DNNs) == 0 || slices.ContainsFunc(c.DNNs, e.DNN.Equal))
	})
}

func (r *request) selectDNN(dnn nas.DNN, by origin) {
	e := &r.Establishment
	e.SelectionMode = nf.NetworkDNNNotVerified
	if dnn.Equal(e.DNN) {
		return
	}
	e.SelectedDNN, _ = lookUpDNN(r.subscribed(e.SNSSAI, e.MappedSNSSAI), dnn)
	r.found.replacedBy, e.ReplaceInPlace = by, r.Policy.ReplaceInPlace
	if !isName(e.DNN) {
		e.DNN = e.SelectedDNN
	}
}

// inherit gives a session that carries on from another (a1iv, a2i) the slice
// and the DNN that the UE left out. They were checked against the subscription
// when that session began, and are not again.
func (r *request) inherit(slice, mapped nas.SNSSAI, dnn nas.DNN) bool {
	e := &r.Establishment
	if asked := r.Payload.DNN; isName(asked) && !asked.Equal(dnn) {
		e.DNN, e.SelectionMode = asked.NetworkIdentifier(), nf.UEDNNNotVerified
	} else if isName(dnn) {
		e.DNN, e.SelectionMode = dnn, nf.Verified
	}
	switch asked := r.Payload.SNSSAI; {
	case asked.IsZero() && slice.IsZero():
		return !r.marked(uectx.Onboarding) && r.chooseSlice()
	case asked.IsZero() || asked == slice:
		r.useSlice(slice, cmp.Or(mapped, r.Payload.MappedSNSSAI))
	default:
		r.useSlice(asked, r.Payload.MappedSNSSAI)
	}
	return false
}

// useConfigurationData takes slice and DNN from the emergency or onboarding
// configuration data. What is not configured is not sent.
func (r *request) useConfigurationData(data *ConfigurationData) {
	e := &r.Establishment
	e.SNSSAI, e.DNN = data.SNSSAI, data.DNN
	if e.DNN != "" {
		e.SelectionMode = nf.NetworkDNNNotVerified
	}
}
