package nrf

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/cenkalti/backoff/v7"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// The NRF's services and resources.
const (
	management   = "nnrf-nfm"
	discovery    = "nnrf-disc"
	accessTokens = "nnrf-oauth2" //nolint:gosec // a name, not a credential

	instancesPath     = "/nnrf-nfm/v1/nf-instances/"
	subscriptionsPath = "/nnrf-nfm/v1/subscriptions"
	searchPath        = "/nnrf-disc/v1/nf-instances"
	storedSearchPath  = "/nnrf-disc/v1/searches/"
	tokenPath         = "/oauth2/token" //nolint:gosec // a path, not a credential
)

// The router's NF type, and its service.
const (
	ownType       = "AMF"
	communication = "namf-comm"
)

// The pauses between attempts at what the NRF has failed to do.
const (
	firstRetry = 200 * time.Millisecond
	lastRetry  = 5 * time.Second
)

// An endpoint is the NRF as a peer.
type endpoint struct {
	client *sbi.Client
	root   string
	viaSCP bool // there is no root: the SCP knows the NRF
}

// do sends a request whose URL is a path, and decodes the answer, if it has a
// body, into a value that is not nil. A refusal is an [*sbi.ProblemDetails].
func (e *endpoint) do(ctx context.Context, request sbi.Request, into any) (sbi.Response, error) {
	if e.viaSCP {
		request.Discovery = []sbi.Param{}
		if request.Service == "" { // it is to carry no token, yet the SCP wants a name
			request.Discovery = []sbi.Param{{Name: "service-names", Value: management}}
		}
		if request.URL == tokenPath {
			request.Discovery[0].Value = accessTokens
		}
	}
	request.URL, request.NFType = e.root+request.URL, string(nf.NRF)
	response, err := e.client.Do(ctx, &request)
	switch {
	case err != nil:
		return response, err
	case !response.OK():
		return response, fmt.Errorf("the NRF answered %w", response.Problem())
	case into == nil || len(response.Body) == 0:
		return response, nil
	}
	body, err := response.Parse()
	if err == nil {
		err = model.Decode(body.JSON, into)
	}
	if err != nil {
		return response, fmt.Errorf("the NRF's answer is unusable: %w", err)
	}
	return response, nil
}

// send is do with value as the body.
func (e *endpoint) send(ctx context.Context, request sbi.Request, value, into any) (response sbi.Response, err error) {
	if request.Body, err = json.Marshal(value); err != nil {
		return response, err
	}
	request.ContentType = sbi.MediaJSON
	if request.Method == http.MethodPatch {
		request.ContentType = sbi.MediaJSONPatch
	}
	return e.do(ctx, request, into)
}

// replace patches one member of a resource of Nnrf_NFManagement.
func (e *endpoint) replace(ctx context.Context, path, member, value string, into any) (sbi.Response, error) {
	request := sbi.Request{Method: http.MethodPatch, URL: path, Service: management}
	return e.send(ctx, request, []patchItem{{Op: "replace", Path: "/" + member, Value: value}}, into)
}

// newRetries returns growing pauses, with jitter so that replicas drift apart.
func newRetries(longest time.Duration) *backoff.ExponentialBackOff {
	retries := backoff.NewExponentialBackOff()
	retries.InitialInterval, retries.MaxInterval, retries.Multiplier = firstRetry, longest, 2
	retries.RandomizationFactor = 0.2
	retries.Reset()
	return retries
}

// renewalTime returns when to renew what lasts for d.
func renewalTime(d time.Duration) time.Duration { return d / 4 * 3 }

// seconds converts a peer's count of seconds, within bounds.
func seconds(count int64, least, most time.Duration) time.Duration {
	return max(least, time.Duration(min(max(count, 0), int64(most/time.Second)))*time.Second)
}

// A latch opens once, for all who wait.
type latch struct {
	opened chan struct{}
	open   func()
}

func newLatch() latch {
	opened := make(chan struct{})
	return latch{opened, sync.OnceFunc(func() { close(opened) })}
}

// sleep reports whether d passed, or wake came, before ctx ended.
func sleep(ctx context.Context, d time.Duration, wake <-chan struct{}) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-wake:
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}
