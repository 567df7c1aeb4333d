package relay

import (
	"context"
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// SMSActivation says whether a UE may use SMS over NAS.
type SMSActivation struct {
	SMSF         string // empty if it may not
	Code, Reason string // why not
}

// ActivateSMS activates SMS for a UE at its SMSF, or else at the first that can be
// reached, which becomes its SMSF (TS 23.502 4.13.3.1). The error is the store's.
func (r *Relay) ActivateSMS(ctx context.Context, id nf.UEID, node string) (SMSActivation, error) {
	ctx = detach(ctx)
	ue, err := r.load(ctx, id, node)
	if err != nil {
		return SMSActivation{}, err
	}
	if ue.SUPI == "" || ue.UnauthenticatedSUPI {
		return SMSActivation{Code: "no_supi", Reason: "the UE has no authenticated SUPI"}, nil
	}
	smsfs := r.directory.Discover(ctx, nf.SMSF).Value
	if len(smsfs) == 0 {
		return SMSActivation{Code: "no_smsf", Reason: "no SMSF is configured or discovered"}, nil
	}
	if own := nf.Find(smsfs, ue.SMSF); own != nil {
		smsfs = []*nf.Instance{own}
	}
	r.awaitTask(ctx, ue, func(t *uectx.Task) bool { return t.Kind == uectx.DeactivateSMS })
	smsf, err := r.callFirstReachable(ctx, Call{UE: id, NF: nf.SMSF, Operation: "Activate"}, smsfs, func(smsf *nf.Instance) error {
		return r.nfs.ActivateSMS(ctx, smsf, smsSubscriber(ue))
	})
	switch {
	case isOutage(err):
		return SMSActivation{Code: "smsf_failed", Reason: fmt.Sprintf("SMSF %q failed: %v", smsf, err)}, nil
	case err != nil:
		return SMSActivation{Code: "smsf_refused", Reason: fmt.Sprintf("SMSF %q refused: %v", smsf, err)}, nil
	}
	return SMSActivation{SMSF: smsf}, r.storeSMSF(ctx, id, smsf)
}

// storeSMSF records an activation, or undoes it if the UE has gone meanwhile.
func (r *Relay) storeSMSF(ctx context.Context, id nf.UEID, smsf string) error {
	_, err := r.change(ctx, id, nil, func(d *transaction) error {
		d.tasksInBackground = true
		if d.ActiveSMSF != smsf {
			d.SetActiveSMSF("")
		}
		d.Tasks = slices.DeleteFunc(d.Tasks, func(t uectx.Task) bool { return t.Kind == uectx.DeactivateSMS && t.Target == smsf })
		if d.SMSF, d.ActiveSMSF = smsf, smsf; d.Deleted {
			d.SetActiveSMSF("")
		}
		return nil
	})
	return err
}

// smsSubscriber describes a UE on an access where it is registered, 3GPP first.
func smsSubscriber(ue *uectx.UE) nf.Subscriber {
	if ue.Accesses[nas.Access3GPP].CM == uectx.Deregistered {
		return ue.Subscriber(nas.AccessNon3GPP)
	}
	return ue.Subscriber(nas.Access3GPP)
}
