package relay

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

const (
	// maxCorrelations is how many positioning exchanges of a UE can be answered.
	maxCorrelations = 8
	// anonymousLMF is the routing information for an LMF that names neither
	// itself nor a correlation.
	anonymousLMF = "lmf"
)

// correlate returns the Additional information for an LMF's downlink, and
// remembers whom it stands for. It is the text of the correlation ID, else the
// LMF's first routing ID, else its nfId.
func (r *Relay) correlate(d *transaction, t *nf.Transfer) []byte {
	var routingID string
	if lmf := nf.Find(r.directory.Instances(nf.LMF).Value, t.Sender); lmf != nil && len(lmf.RoutingIDs) > 0 {
		routingID = lmf.RoutingIDs[0]
	}
	c := uectx.Correlation{
		RoutingInformation: cmp.Or(t.CorrelationID, routingID, t.Sender, anonymousLMF),
		CorrelationID:      t.CorrelationID, LMF: t.Sender,
	}
	if n := len(d.Correlations); n > 0 && d.Correlations[n-1] == c {
		return []byte(c.RoutingInformation)
	}
	d.Correlations = slices.DeleteFunc(d.Correlations, func(old uectx.Correlation) bool {
		return old.RoutingInformation == c.RoutingInformation
	})
	d.Correlations = append(d.Correlations[max(0, len(d.Correlations)-maxCorrelations+1):], c)
	d.Changed = true
	return []byte(c.RoutingInformation)
}

// SendNRPPa forwards the RAN's NRPPa PDU to the LMF that has subscribed to
// them. routingID is that of the downlink event; it may be left out if only one
// LMF has. Without such an LMF the error is ErrUnknownSubscription.
func (r *Relay) SendNRPPa(ctx context.Context, id nf.UEID, node, routingID string, pdu []byte) error {
	ctx = detach(ctx)
	ue, err := r.load(ctx, id, node)
	if err != nil {
		return err
	}
	subscription := nrppaSubscription(ue, routingID)
	if subscription == nil {
		return fmt.Errorf("%w: no LMF with the routing ID %q has subscribed to this UE's NRPPa", ErrUnknownSubscription, routingID)
	}
	n := &nf.Notification{
		Subscriber: ue.Subscriber(nas.Access3GPP), URI: subscription.N2URI, SubscriptionID: subscription.ID,
		N2: nf.N2Info{Type: nf.N2NRPPaPDU, Data: pdu},
	}
	lmf := cmp.Or(subscription.Subscriber, routingID)
	for _, c := range ue.Correlations {
		if strings.EqualFold(c.LMF, lmf) {
			n.CorrelationID = c.CorrelationID
		}
	}
	return r.call(ctx, Call{UE: id, NF: nf.LMF, Target: lmf, Operation: "N2InfoNotify"}, func() error {
		return r.nfs.Notify(ctx, nf.LMF, n)
	})
}

// nrppaSubscription returns that of the named LMF, or the only one that could be.
func nrppaSubscription(ue *uectx.UE, lmf string) *nf.N1N2Subscription {
	var possible []*nf.N1N2Subscription
	for i := range ue.N1N2Subscriptions {
		switch s := &ue.N1N2Subscriptions[i]; {
		case s.N2Class != nf.N2NRPPa:
		case lmf != "" && strings.EqualFold(s.Subscriber, lmf):
			return s
		case lmf == "" || s.Subscriber == "":
			possible = append(possible, s)
		}
	}
	if len(possible) != 1 {
		return nil
	}
	return possible[0]
}
