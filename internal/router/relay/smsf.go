package relay

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

func (r *Relay) switchSMS(ctx context.Context, ue *uectx.UE, t uectx.Task) error {
	known := r.directory.Discover(ctx, nf.SMSF)
	smsf := nf.Find(known.Value, t.Target)
	switch {
	case smsf == nil:
		return cmp.Or(known.Err, fmt.Errorf("SMSF %q is neither configured nor discovered", t.Target))
	case t.Kind == uectx.DeactivateSMS:
		return r.call(ctx, Call{UE: ue.ID(), NF: nf.SMSF, Target: smsf.ID, Operation: "Deactivate"}, func() error {
			return r.nfs.DeactivateSMS(ctx, smsf, ue.SUPI)
		})
	}
	return r.activateSMS(ctx, smsf, smsSubscriber(ue))
}

func (r *Relay) activateSMS(ctx context.Context, smsf *nf.Instance, subscriber nf.Subscriber) error {
	return r.call(ctx, Call{UE: subscriber.ID(), NF: nf.SMSF, Target: smsf.ID, Operation: "Activate"}, func() error {
		return r.nfs.ActivateSMS(ctx, smsf, subscriber)
	})
}

// sendSMS forwards an SMS. An SMSF that does not know the UE has restarted and
// has not taken the SMS, so it is given both again.
func (j *routingJob) sendSMS(ctx context.Context, result *Result) error {
	d, subscriber := &result.Decision, j.ue.Subscriber(j.uplink.Access)
	send := func(smsf *nf.Instance) error { return j.nfs.SendSMS(ctx, smsf, subscriber, result.Payload.Payload) }
	err := j.callTarget(ctx, d, "UplinkSMS", send)
	if errors.Is(err, nf.ErrNotFound) && j.activateSMS(ctx, nf.Find(d.Instances, d.Target), subscriber) == nil {
		err = j.callTarget(ctx, d, "UplinkSMS", send)
	}
	result.failIf(err)
	return nil
}
