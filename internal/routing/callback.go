package routing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
)

// subscriptions returns the UE's subscriptions to the class of r.Callback,
// oldest first.
func (r *request) subscriptions() (matching []nf.N1N2Subscription) {
	for _, s := range r.UE.N1N2Subscriptions {
		if s.N1Class == r.Callback.Class && s.N1URI != "" {
			matching = append(matching, s)
		}
	}
	return matching
}

// subscriptionOf returns an instance's newest subscription.
func subscriptionOf(subscriptions []nf.N1N2Subscription, instance *nf.Instance) (nf.N1N2Subscription, bool) {
	for _, s := range slices.Backward(subscriptions) {
		if madeBy(s, instance) {
			return s, true
		}
	}
	return nf.N1N2Subscription{}, false
}

// madeBy reports whether a subscription bears an instance's name, or leads to
// its address.
func madeBy(s nf.N1N2Subscription, instance *nf.Instance) bool {
	return instance.IsNamed(s.Subscriber) || instance.URL != "" && strings.HasPrefix(s.N1URI, instance.URL+"/")
}

// notify sends an N1MessageNotify to an LMF: to where it has subscribed,
// else to its default callback.
func (r *request) notify(instance *nf.Instance, rule Rule, g *reasonCode) bool {
	if s, ok := subscriptionOf(r.subscriptions(), instance); ok {
		r.Callback.URI, r.Callback.SubscriptionID = s.N1URI, s.ID
	}
	r.Instances = []*nf.Instance{instance}
	return r.send(NotifyN1Message, nf.LMF, rule, g)
}

// unnamedSubscriber is the target of a subscriber that cannot be told by name.
const unnamedSubscriber = "subscriber"

// notifySubscriber sends an N1MessageNotify to a subscriber, which need not be
// a known instance. Failing a name of its own, it is taken to be presumed.
func (r *request) notifySubscriber(t nf.Type, s nf.N1N2Subscription, presumed string, rule Rule, g *reasonCode) bool {
	r.Callback.URI, r.Callback.SubscriptionID = s.N1URI, s.ID
	instances, target := r.NFs.Instances(t).Value, cmp.Or(s.Subscriber, presumed, unnamedSubscriber)
	if instance := nf.Find(instances, target); instance != nil {
		target = instance.ID
	} else if i := slices.IndexFunc(instances, func(instance *nf.Instance) bool { return madeBy(s, instance) }); i >= 0 {
		target = instances[i].ID
	}
	r.Operation, r.NF, r.Target = NotifyN1Message, t, target
	return r.decideUnder(rule, g)
}
