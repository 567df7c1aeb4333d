package routing

import (
	"cmp"
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// c: an LPP message goes to the LMF that its Additional information names.
func (r *request) c() bool { return r.positioning(accepted + "c") }

// c1: so does an SLPP message.
func (r *request) c1() bool { return r.positioning(accepted + "c1") }

func (r *request) positioning(rule Rule) bool {
	return r.barredBySatellite(abnormal+"c3") || r.p8() || r.abnormalF() ||
		!r.hasRoutingInformation() && r.decide(noRoutingInformation) ||
		r.toNamedLMF(rule) || r.noSuchLMF(abnormal+"c2")
}

// g: a location services message.
func (r *request) g() bool {
	if r.barredBySatellite(abnormal+"e2") || r.abnormalE3() {
		return true
	}
	if r.hasRoutingInformation() {
		return r.g2()
	}
	return r.g1()
}

// g1: without Additional information it is for the AMF's location services
// application. The router has none, so the first LMF stands in.
func (r *request) g1() bool { return r.toFirstLMF(accepted+"g1", accepted+"g1") }

// g2: with it, it goes to the LMF named there. That of a positioning reference
// unit may go to any.
func (r *request) g2() bool {
	return r.toNamedLMF(accepted+"g2") ||
		r.Payload.PRU && r.toFirstLMF(accepted+"g2", abnormal+"e1") ||
		r.noSuchLMF(abnormal+"e1")
}

// j: UPP-CMI goes to the LMF that its Additional information names, and without
// any to the first.
func (r *request) j() bool {
	switch {
	case r.barredBySatellite(abnormal+"j2") || r.p8() || r.m3():
		return true
	case r.hasRoutingInformation():
		return r.toNamedLMF(accepted+"j") || r.noSuchLMF(abnormal+"j1")
	}
	return r.toFirstLMF(accepted+"j", accepted+"j")
}

// m3 is the downlink case for a UE that may not use user plane positioning.
func (r *request) m3() bool {
	return r.marked(uectx.UserPlanePositioningNotAuthorized) && r.decide(positioningNotAuthorized)
}

var positioningNotAuthorized = define(reasonCode{
	code: "user_plane_positioning_not_authorized", rules: []Rule{downlink + "m3"},
	outcome: Returned, cause: nas.CauseUserPlanePositioningNotAllowed,
	meaning: "The UE is marked as not authorized for user plane positioning",
	reason:  says("the UE is marked as not authorized for user plane positioning"),
})

func (r *request) hasRoutingInformation() bool { return len(r.Payload.AdditionalInformation) > 0 }

var noRoutingInformation = define(reasonCode{
	code: "no_routing_information", rules: []Rule{abnormal + "c1"}, outcome: Dropped,
	meaning: "An LPP or SLPP message has no Additional information",
	reason: func(r *request) string {
		return fmt.Sprintf("the %v message has no Additional information to name its LMF", r.Payload.PayloadContainerType)
	},
	fix: "the UE has to echo the Additional information of the LMF's downlink",
})

// toNamedLMF follows the Additional information: back to the sender of a
// downlink that carried it, else to the LMF that has it as a routing ID. If it
// leads nowhere, the request stays undecided.
func (r *request) toNamedLMF(rule Rule) bool {
	r.Callback.Class = r.Policy.N1Classes.Of(r.Payload.PayloadContainerType)
	information := string(r.Payload.AdditionalInformation)
	for _, c := range slices.Backward(r.UE.Correlations) {
		if c.RoutingInformation == information {
			r.Callback.CorrelationID, r.found.soughtName = c.CorrelationID, c.LMF
			if r.toSender(c.LMF, rule) {
				return true
			}
			break
		}
	}
	for _, lmf := range r.NFs.Instances(nf.LMF).Value {
		if slices.Contains(lmf.RoutingIDs, information) {
			return r.notify(lmf, rule, lmfByRoutingID)
		}
	}
	return r.readInstances(nf.LMF)
}

// toSender finds the LMF that sent a downlink, by the name that it gave. Where
// either side gave none, a lone subscription or a lone LMF can only be that one.
func (r *request) toSender(name string, rule Rule) bool {
	lmfs, subscriptions := r.NFs.Instances(nf.LMF), r.subscriptions()
	lmf := r.lookUp(nf.LMF, name)
	s, subscribed := subscriptionOf(subscriptions, cmp.Or(lmf, &nf.Instance{InstanceID: name}))
	switch {
	case subscribed:
		return r.notifySubscriber(nf.LMF, s, name, rule, lmfByCorrelation)
	case len(subscriptions) == 1 && (name == "" || mayBeOf(subscriptions[0], lmf, lmfs.Value)):
		return r.notifySubscriber(nf.LMF, subscriptions[0], name, rule, lmfByCorrelation)
	case lmf != nil:
		return r.notify(lmf, rule, lmfByCorrelation)
	case name == "" && lmfs.Settled && len(lmfs.Value) == 1:
		return r.notify(lmfs.Value[0], rule, lmfByCorrelation)
	}
	return false
}

// mayBeOf reports whether a subscription that does not lead to the sender could
// still be its own: it has no name, and is not at another LMF's address. A
// sender that is not known, and so nil, could be any of the LMFs.
func mayBeOf(s nf.N1N2Subscription, sender *nf.Instance, lmfs []*nf.Instance) bool {
	return s.Subscriber == "" && (sender == nil || !slices.ContainsFunc(lmfs, func(lmf *nf.Instance) bool { return madeBy(s, lmf) }))
}

// toFirstLMF is for a payload that any LMF can take.
func (r *request) toFirstLMF(rule, failure Rule) bool {
	r.Callback = Callback{Class: r.Policy.N1Classes.Of(r.Payload.PayloadContainerType)}
	lmfs := r.NFs.Instances(nf.LMF)
	if len(lmfs.Value) > 0 {
		return r.notify(lmfs.Value[0], rule, firstLMF)
	}
	if subscriptions := r.subscriptions(); lmfs.Settled && len(subscriptions) > 0 {
		return r.notifySubscriber(nf.LMF, subscriptions[0], "", rule, firstLMF)
	}
	return r.missing(nf.LMF, "", failure, nfUnknown)
}

func (r *request) noSuchLMF(rule Rule) bool {
	if name := r.found.soughtName; name != "" {
		return r.missing(nf.LMF, name, rule, nfUnknown)
	}
	return r.missing(nf.LMF, "", rule, unknownRoutingInformation)
}

var (
	lmfByCorrelation = define(reasonCode{
		code: "lmf_by_correlation", rules: []Rule{accepted + "c", accepted + "c1", accepted + "g2", accepted + "j"}, outcome: Forwarded,
		meaning: "The payload goes back to the LMF whose downlink carried the same Additional information",
		reason: func(r *request) string {
			return fmt.Sprintf("Additional information %x came from LMF %s", r.Payload.AdditionalInformation, text(r.Target))
		},
	})
	lmfByRoutingID = define(reasonCode{
		code: "lmf_by_routing_id", rules: []Rule{accepted + "c", accepted + "c1", accepted + "g2", accepted + "j"}, outcome: Forwarded,
		meaning: "The payload goes to the LMF that has its Additional information as a routing ID",
		reason: func(r *request) string {
			return fmt.Sprintf("Additional information %x is a routing ID of LMF %s", r.Payload.AdditionalInformation, text(r.Target))
		},
	})
	firstLMF = define(reasonCode{
		code: "first_lmf", rules: []Rule{accepted + "g1", accepted + "g2", accepted + "j"}, outcome: Forwarded,
		meaning: "A payload that names no LMF, or a PRU's that names an unknown one, goes to the first LMF",
		reason: func(r *request) string {
			return fmt.Sprintf("the %v message names no known LMF, so it goes to the first, %s", r.Payload.PayloadContainerType, text(r.Target))
		},
	})
	unknownRoutingInformation = define(reasonCode{
		code: "unknown_routing_information", rules: []Rule{abnormal + "c2", abnormal + "e1", abnormal + "j1"}, outcome: Dropped,
		meaning: "The Additional information leads to no LMF",
		reason: func(r *request) string {
			var known []string
			for _, lmf := range r.NFs.Instances(nf.LMF).Value {
				for _, id := range lmf.RoutingIDs {
					known = append(known, fmt.Sprintf("%x", id))
				}
			}
			return fmt.Sprintf("Additional information %x leads to no LMF, by an earlier downlink or as a routing ID (routing IDs: %s)%s",
				r.Payload.AdditionalInformation, list(known), r.discoveryFailure())
		},
		fix: "add it to an LMF's routing_ids, or have the LMF give its nfId in its transfers",
	})
)
