package nfclient

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// ErrOtherAPI says that what answers at an NF's URL does not serve that NF's API.
var ErrOtherAPI = errors.New("what answers there does not serve")

// A probe is an API, and an operation of it that takes JSON and needs no existing resource.
type probe struct {
	api
	method, path string
}

// nobody is an IMSI of the test network 001-01.
const nobody = "imsi-001019999999999"

// probes has no operation for an LMF, which is called only at its callbacks.
var probes = map[nf.Type]probe{
	nf.SMF:   {smfAPI, http.MethodPost, "/sm-contexts"},
	nf.SMSF:  {smsfAPI, http.MethodPut, "/ue-contexts/" + nobody},
	nf.UDM:   {udmAPI, http.MethodPost, "/" + nobody + "/sdm-subscriptions"},
	nf.AUSF:  {ausfAPI, http.MethodPost, "/ue-authentications"},
	nf.PCF:   {pcfAPI, http.MethodPost, "/policies"},
	nf.UASNF: {uasAPI, http.MethodPost, "/uav-authentications"},
	nf.LMF:   {api: api{nfType: "LMF"}},
}

// Ping checks that an NF answers, on the way and with the token of real calls,
// and that it is of its type. The SBI has no such operation, so it reads the root
// of the NF's API. "Not found" is what any server says to that, and is followed by
// a request whose body is no JSON: only the right NF gets as far as refusing the body.
// Neither changes anything.
func (c *Client) Ping(ctx context.Context, to *nf.Instance) error {
	p := probes[to.Type]
	request := p.request(http.MethodGet, to, "")
	refusal, response, err := c.refusalOf(ctx, &request)
	if err != nil || p.path == "" || refusal == nil {
		return err
	}
	otherAPI := fmt.Errorf("%w %s", ErrOtherAPI, p.service)
	// Open5GS's NFs look at the API's name before anything else, and answer 400.
	if title := response.Problem().Title; title == "Invalid API name" || title == "Not supported version" {
		return otherAPI
	}
	if !lacksResource(refusal) {
		return nil
	}
	request = p.request(p.method, to, p.path)
	request.ContentType, request.Body = sbi.MediaJSON, []byte("{")
	if refusal, _, err = c.refusalOf(ctx, &request); refusal != nil && lacksResource(refusal) && !lacksSubscriber(refusal) {
		return otherAPI
	}
	if refusal, ok := errors.AsType[*nf.Refusal](err); ok && refusal.Status == http.StatusInternalServerError {
		return nil // some NFs blame themselves for a bad body
	}
	return err
}

// refusalOf returns an error only if the NF is of no use as it is.
func (c *Client) refusalOf(ctx context.Context, request *sbi.Request) (*nf.Refusal, sbi.Response, error) {
	response, err := c.do(ctx, request)
	refusal, ok := errors.AsType[*nf.Refusal](err)
	if ok && (refusal.Status == http.StatusNotImplemented || refusal.Status != http.StatusUnauthorized && !refusal.Temporary()) {
		return refusal, response, nil
	}
	return nil, response, err
}

func lacksResource(r *nf.Refusal) bool {
	return r.Status == http.StatusNotFound || r.Status == http.StatusMethodNotAllowed || r.Status == http.StatusNotImplemented
}

func lacksSubscriber(r *nf.Refusal) bool {
	return strings.HasPrefix(r.Cause, "USER_") || r.Cause == "DATA_NOT_FOUND"
}
