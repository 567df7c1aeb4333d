package relay

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// maxSubscriptions bounds the N1N2 subscriptions of one UE.
const maxSubscriptions = 16

// Subscribe stores an NF's wish for a UE's uplinks, and returns its ID. It
// replaces an earlier one of that NF for the same classes, as an NF that has
// restarted does not unsubscribe. Subscriptions end with their UE.
func (r *Relay) Subscribe(ctx context.Context, id nf.UEID, wanted nf.N1N2Subscription) (string, error) {
	wanted.ID = strconv.FormatUint(newID(), 16)
	_, err := r.changeUE(detach(ctx), id, AnyNode, nil, func(d *transaction) error {
		d.N1N2Subscriptions = slices.DeleteFunc(d.N1N2Subscriptions, func(s nf.N1N2Subscription) bool {
			return subscriberOf(s) == subscriberOf(wanted) && s.N1Class == wanted.N1Class && s.N2Class == wanted.N2Class
		})
		if len(d.N1N2Subscriptions) >= maxSubscriptions {
			return fmt.Errorf("%w: a UE has at most %d subscriptions", ErrLimit, maxSubscriptions)
		}
		d.N1N2Subscriptions = append(d.N1N2Subscriptions, wanted)
		return nil
	})
	if err != nil {
		return "", err
	}
	return wanted.ID, nil
}

// subscriberOf tells NFs apart by name or, if one gave none, by its address.
func subscriberOf(s nf.N1N2Subscription) string {
	callback, err := url.Parse(cmp.Or(s.N1URI, s.N2URI))
	if err != nil {
		return s.Subscriber
	}
	return cmp.Or(s.Subscriber, callback.Host)
}

// Unsubscribe ends a subscription.
func (r *Relay) Unsubscribe(ctx context.Context, id nf.UEID, subscription string) error {
	_, err := r.changeUE(detach(ctx), id, AnyNode, nil, func(d *transaction) error {
		at := slices.IndexFunc(d.N1N2Subscriptions, func(s nf.N1N2Subscription) bool { return s.ID == subscription })
		if at < 0 {
			return fmt.Errorf("%w %q", ErrUnknownSubscription, subscription)
		}
		d.N1N2Subscriptions = slices.Delete(d.N1N2Subscriptions, at, at+1)
		return nil
	})
	return err
}

// notifyN1Message forwards a payload to an LMF or a PCF.
func (j *routingJob) notifyN1Message(ctx context.Context, result *Result) error {
	d := &result.Decision
	n := &nf.Notification{
		Subscriber: j.ue.Subscriber(j.uplink.Access),
		URI:        d.Callback.URI, SubscriptionID: d.Callback.SubscriptionID, CorrelationID: d.Callback.CorrelationID,
		Class: d.Callback.Class, N1: result.Payload.Payload, PRU: result.Payload.PRU,
		ControlPlaneCIoT: result.Payload.Carrier == nas.InServiceRequest && !j.admission.hadDownlink,
	}
	if n.URI != "" {
		call := Call{UE: j.uplink.UE, NF: d.NF, Target: d.Target, Operation: "N1MessageNotify"}
		result.failIf(j.call(ctx, call, func() error { return j.nfs.Notify(ctx, d.NF, n) }))
		return nil
	}
	result.failIf(j.callTarget(ctx, d, "N1MessageNotify", func(to *nf.Instance) error {
		if n.URI = cmp.Or(to.N1NotifyURIs[n.Class], to.N1NotifyURIs[""]); n.URI == "" {
			return fmt.Errorf("%w: it has neither subscribed to class %s nor registered a default callback", nf.ErrNotSent, n.Class)
		}
		return j.nfs.Notify(ctx, d.NF, n)
	}))
	return nil
}
