package routing

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// readSubscription ends the request if the subscription has yet to be asked
// for. If it cannot be had, the rules go on with what they know, until
// checkSubscriptionWasRead.
func (r *request) readSubscription() bool {
	r.found.subscription = cmp.Or(r.UE.Subscription, r.Subscription.Value)
	switch {
	case r.UE.Subscription != nil:
	case !r.Subscription.Settled:
		return r.need(NeedSubscription)
	case r.Subscription.Err != nil:
		r.found.subscription, r.found.unread = nil, r.Subscription.Err
	}
	return false
}

func (r *request) checkSubscriptionWasRead() bool {
	return r.found.unread != nil && r.decideUnder(r.found.selection, subscriptionUnavailable)
}

var subscriptionUnavailable = define(reasonCode{
	code: "subscription_unavailable", rules: failedSelection,
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The UE's subscription was not given, and could not be read from a UDM",
	reason: func(r *request) string {
		if errors.Is(r.found.unread, errOffline) {
			return "the subscription is not known, and no UDM is asked offline: put `subscription` in the UE file"
		}
		return "the subscription could not be read: " + errorText(r.found.unread)
	},
	fix: "give the UE a subscription, or see that a UDM can be reached and knows the subscriber",
})

// KnownSubscription returns the UE's subscription, if the rules have read it or the record has it.
func (d *Decision) KnownSubscription() *nf.Subscription {
	if d.in == nil || d.in.UE == nil {
		return nil
	}
	return cmp.Or(d.found.subscription, d.in.UE.Subscription, d.in.UE.UDM.Subscription)
}

// subscribedSlices is empty until readSubscription has succeeded.
func (r *request) subscribedSlices() []nf.SubscribedSlice {
	if r.found.subscription == nil {
		return nil
	}
	return r.found.subscription.Slices
}

// subscribed returns what is subscribed in a slice, which for a roaming UE is
// read under the mapped S-NSSAI. The zero value subscribes nothing.
func (r *request) subscribed(snssai, mapped nas.SNSSAI) nf.SubscribedSlice {
	for _, s := range r.subscribedSlices() {
		if s.SNSSAI == cmp.Or(mapped, snssai) {
			return s
		}
	}
	return nf.SubscribedSlice{}
}

// readStoredSMFs ends the request if the stored SMFs have yet to be asked for.
func (r *request) readStoredSMFs() bool {
	return !r.hasOwnStoredSMFs() && !r.StoredSMFs.Settled && r.need(NeedStoredSMFs)
}

func (r *request) hasOwnStoredSMFs() bool { return r.UE.HasStoredSMFs || len(r.UE.StoredSMFs) > 0 }

func (r *request) storedSMFs() ([]nf.StoredSMF, error) {
	if r.hasOwnStoredSMFs() {
		return r.UE.StoredSMFs, nil
	}
	return r.StoredSMFs.Value, r.StoredSMFs.Err
}

func (r *request) storedSMFHints() (hints []string) {
	all, _ := r.storedSMFs()
	for _, s := range all {
		use := fmt.Sprintf("PDU session %d and DNN %q", s.Session, s.DNN)
		if s.Emergency {
			use = "emergency services"
		}
		hints = append(hints, fmt.Sprintf("the UDM has stored SMF %s of PLMN %s for %s", text(s.SMF), text(cmp.Or(s.PLMN, r.Policy.PLMN).String()), use))
	}
	return hints
}
