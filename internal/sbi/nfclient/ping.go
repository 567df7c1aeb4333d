package nfclient

import (
	"context"
	"errors"
	"net/http"

	"github.com/amf-router/amf-router/internal/nf"
)

// apis has none for an LMF, which is called only at its callbacks.
var apis = map[nf.Type]api{nf.SMF: smfAPI, nf.SMSF: smsfAPI, nf.UDM: udmAPI, nf.AUSF: ausfAPI, nf.PCF: pcfAPI, nf.UASNF: uasAPI, nf.LMF: {nfType: "LMF"}}

// Ping checks that an NF answers, on the way and with the token of real calls.
// The SBI has no such operation, so it reads the root of the NF's API: that
// changes nothing, and "no such resource" is as good an answer as any.
func (c *Client) Ping(ctx context.Context, to *nf.Instance) error {
	request := apis[to.Type].request(http.MethodGet, to, "")
	_, err := c.do(ctx, &request)
	refusal, ok := errors.AsType[*nf.Refusal](err)
	if ok && (refusal.Status == http.StatusNotImplemented || refusal.Status != http.StatusUnauthorized && !refusal.Temporary()) {
		return nil
	}
	return err
}
