package restarts

import (
	"context"
	"errors"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
)

// Reach fails if no connection can be had to an SMF. It sends no request.
func (t *Tracker) Reach(ctx context.Context, url string) (err error) {
	if t.Prober != nil {
		_, err = t.Prober.ConnectToSMF(ctx, url)
	}
	return err
}

// Check fails unless an SMF answers a probe itself. An SCP's error looks like the SMF's.
func (t *Tracker) Check(ctx context.Context, smf *nf.Instance) error {
	if t.Prober == nil {
		return nil
	}
	_, err := t.Prober.ProbeSMContext(ctx, nil, nf.SMContext{SMF: smf.ID, Reference: nfclient.NoSMContext(strings.TrimRight(smf.URL, "/"))}, "")
	if refusal, ok := errors.AsType[*nf.Refusal](err); ok && t.Direct && !refusal.Foreign {
		return nil
	}
	return err
}
