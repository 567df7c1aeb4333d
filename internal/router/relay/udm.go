package relay

import (
	"context"
	"errors"
	"fmt"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

const (
	// storedSMFsTTL is short because that data changes with every session.
	storedSMFsTTL = 5 * time.Second
	// recheckAfter is the age from which a cached subscription is read again
	// before it causes a reject. Neither free5GC nor Open5GS notifies an edit made
	// in its web page, and the next try after such an edit should work.
	recheckAfter = 2 * time.Second
)

var errNoSUPI = errors.New("the UE has no SUPI")

func useCachedUDMData(in *routing.Input, ttl time.Duration) {
	cached := &in.UE.UDM
	if cached.Subscription != nil && in.Now.Sub(cached.SubscriptionAt) < ttl {
		in.Subscription = nf.Known(cached.Subscription)
	}
	if !cached.StoredSMFsAt.IsZero() && in.Now.Sub(cached.StoredSMFsAt) < min(ttl, storedSMFsTTL) {
		in.StoredSMFs = nf.Known(cached.StoredSMFs)
	}
}

func subscriptionMayBeStale(in *routing.Input, d *routing.Decision) bool {
	return d.Cause == nas.CauseDNNNotSupportedOrSubscribed && in.UE.Subscription == nil &&
		in.Subscription.Settled && in.Now.Sub(in.UE.UDM.SubscriptionAt) >= recheckAfter
}

func (r *Relay) callUDM(ctx context.Context, ue *uectx.UE, operation string, do func(*nf.Instance) error) error {
	if ue.SUPI == "" {
		return errNoSUPI
	}
	udms := r.directory.Discover(ctx, nf.UDM)
	if len(udms.Value) == 0 && udms.Err != nil {
		return fmt.Errorf("no UDM could be discovered: %w", udms.Err)
	}
	udm, err := r.callFirstReachable(ctx, Call{UE: ue.ID(), NF: nf.UDM, Operation: operation}, udms.Value, do)
	if err != nil && udm != "" {
		return fmt.Errorf("UDM %q: %w", udm, err)
	}
	return err
}

func (r *Relay) fetchSubscription(ctx context.Context, ue *uectx.UE) (subscription *nf.Subscription, err error) {
	err = r.callUDM(ctx, ue, "GetSubscription", func(udm *nf.Instance) (err error) {
		subscription, err = r.nfs.Subscription(ctx, udm, ue.SUPI)
		return err
	})
	return subscription, err
}

func (r *Relay) fetchStoredSMFs(ctx context.Context, ue *uectx.UE) (stored []nf.StoredSMF, err error) {
	err = r.callUDM(ctx, ue, "GetUEContextInSMFData", func(udm *nf.Instance) (err error) {
		stored, err = r.nfs.StoredSMFs(ctx, udm, ue.SUPI)
		return err
	})
	return stored, err
}

// cacheUDMData keeps the fact that has just been fetched in the UE's record,
// where every replica finds it.
func (j *routingJob) cacheUDMData(ctx context.Context, in *routing.Input, fetched routing.Need) {
	if fetched != routing.NeedStoredSMFs {
		j.storeWithDecision(j.cacheSubscription(ctx, j.ue, in.Subscription.Value))
		return
	}
	stored := in.StoredSMFs.Value
	j.storeWithDecision(func(d *transaction) {
		if !d.Deleted {
			d.UDM.StoredSMFs, d.UDM.StoredSMFsAt = stored, d.Now
		}
	})
}

// cacheSubscription subscribes to changes, and returns what is to be stored. If
// the UDM refuses, the cache's expiry has to do.
func (r *Relay) cacheSubscription(ctx context.Context, ue *uectx.UE, subscription *nf.Subscription) func(*transaction) {
	var uri string
	if ue.UDM.ChangesURI == "" {
		_ = r.callUDM(ctx, ue, "Subscribe", func(udm *nf.Instance) (err error) {
			uri, err = r.nfs.SubscribeToChanges(ctx, udm, ue.SUPI)
			return err
		})
	}
	return func(d *transaction) {
		switch {
		case uri == "" || uri == d.UDM.ChangesURI:
		case d.Deleted || d.UDM.ChangesURI != "":
			d.AddTask(uectx.Task{Kind: uectx.DeleteSDMSubscription, URI: uri})
		default:
			d.UDM.ChangesURI = uri
			r.noteCallback(d, nf.SDMCallback)
		}
		if !d.Deleted {
			d.UDM.Subscription, d.UDM.SubscriptionAt = subscription, d.Now
		}
	}
}

// SubscriptionChanged takes the UDM's word that a UE's data has changed. The
// data is read again when it is next needed.
func (r *Relay) SubscriptionChanged(ctx context.Context, id nf.UEID) error {
	_, err := r.changeUE(detach(ctx), id, AnyNode, nil, func(d *transaction) error {
		d.UDM.SubscriptionAt, d.UDM.StoredSMFsAt = time.Time{}, time.Time{}
		return nil
	})
	return err
}

// RefreshUE reads a UE's subscription from the UDM now, and returns its record.
func (r *Relay) RefreshUE(ctx context.Context, id nf.UEID) (*uectx.UE, error) {
	ctx = detach(ctx)
	ue, err := r.changeUE(ctx, id, AnyNode, nil, func(d *transaction) error {
		if d.Subscription != nil {
			return invalid("the node gave this UE's subscription, so the UDM is not asked; put the UE again to change it")
		}
		d.UDM.StoredSMFsAt = time.Time{}
		return nil
	})
	if err != nil {
		return nil, err
	}
	subscription, err := r.fetchSubscription(ctx, ue)
	if err != nil {
		return nil, err
	}
	return r.storeLookups(ctx, id, ue, r.cacheSubscription(ctx, ue, subscription))
}

// acknowledge forwards the answer to steering of roaming or to a UE parameters update.
func (j *routingJob) acknowledge(ctx context.Context, result *Result) error {
	ack := nf.Acknowledgement{
		SUPI: j.ue.SUPI, Type: result.Payload.PayloadContainerType,
		Container: result.Payload.Payload, ProvisioningTime: j.ue.SORProvisioned,
	}
	if ack.Type == nas.UEParametersUpdate {
		ack.ProvisioningTime = j.ue.UPUProvisioned
	}
	if ack.ProvisioningTime.IsZero() {
		ack.ProvisioningTime = j.now()
	}
	return j.callTarget(ctx, &result.Decision, "Info", func(udm *nf.Instance) error { return j.nfs.Acknowledge(ctx, udm, ack) })
}
