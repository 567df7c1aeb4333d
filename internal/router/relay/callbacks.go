package relay

import (
	"context"
	"errors"

	"github.com/amf-router/amf-router/internal/nf"
)

// GavePlainCallback reports whether a UE has an association of that kind whose
// NF was given a URI without a signature.
func (r *Relay) GavePlainCallback(ctx context.Context, id nf.UEID, kind nf.Callback) (bool, error) {
	ue, err := r.load(ctx, id, AnyNode)
	switch {
	case errors.Is(err, ErrUnknownUE):
		return false, nil
	case err != nil || ue.SignedCallbacks.Has(kind):
		return false, err
	}
	return kind == nf.UAVCallback && ue.UAS.UAVID != "" ||
		kind == nf.SDMCallback && ue.UDM.ChangesURI != "" ||
		kind == nf.AMPolicyCallback && ue.AMPolicy.URI != "", nil
}

// noteCallback records which URI an NF has just been given.
func (r *Relay) noteCallback(d *transaction, kind nf.Callback) (changed bool) {
	was := d.SignedCallbacks
	d.SignedCallbacks.Set(kind, r.signsCallbacks)
	return d.SignedCallbacks != was
}
