package sbi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/http/httpguts"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

const (
	// maxResends bounds how often a request that the peer declined unseen is
	// sent again. The first quickResends follow at once; each later one waits
	// up to resendPause longer than the one before.
	maxResends   = 16
	quickResends = 3
	resendPause  = 2 * time.Millisecond
)

// A call is the state of one [Client.Do]. Calls are pooled, with their header
// lists.
type call struct {
	*Client
	start time.Time

	url       string // the request's, then each redirect's
	delegated bool   // the SCP chooses the NF
	target    *peer  // where url leads; the SCP if delegated
	path      string
	token     string

	out h2.Request
	in  h2.Response
}

var calls = sync.Pool{New: func() any { return new(call) }}

// Do sends a request and returns the answer, whatever its status. It follows
// 307 and 308, renews a token once on 401, and resends what the peer declined
// unseen. Its errors are of type [*Error].
func (c *Client) Do(ctx context.Context, req *Request) (Response, error) {
	k := calls.Get().(*call)
	k.Client, k.start, k.url = c, time.Now(), req.URL
	k.delegated = req.Discovery != nil && c.scp != nil
	k.out.Deadline = k.start.Add(c.options.Timeout)

	response, err := k.run(ctx, req)

	*k = call{out: h2.Request{Header: k.out.Header[:0]}, in: h2.Response{Header: k.in.Header[:0]}}
	calls.Put(k)
	return response, err
}

func (k *call) run(ctx context.Context, req *Request) (Response, error) {
	if err := k.aim(ctx, req); err != nil {
		return Response{}, k.failure(req, err, true)
	}
	if err := k.fetchToken(ctx, req); err != nil {
		return Response{}, k.failure(req, err, true)
	}
	for redirects, renewed := 0, false; ; {
		response, err := k.exchange(ctx, req)
		switch {
		case err != nil:
			return Response{}, err
		case response.Status == http.StatusUnauthorized && !renewed && k.renewToken(ctx, req):
			renewed = true
		case isRedirect(&response):
			if redirects++; redirects > MaxRedirects {
				return Response{}, k.failure(req, ErrRedirects, true)
			}
			if err := k.redirect(ctx, req, response.Location); err != nil {
				return Response{}, k.failure(req, fmt.Errorf("redirected: %w", err), true)
			}
		default:
			return response, nil
		}
	}
}

// aim finds the target of k.url, if that may be called.
func (k *call) aim(ctx context.Context, req *Request) (err error) {
	if k.delegated {
		_, rest := splitURL(k.url)
		k.url = k.scp.origin.text + rest
	}
	k.target, k.path, err = k.locate(ctx, req.NFType, k.url)
	return err
}

func isRedirect(r *Response) bool {
	return (r.Status == http.StatusTemporaryRedirect || r.Status == http.StatusPermanentRedirect) && r.Location != ""
}

func (k *call) redirect(ctx context.Context, req *Request, location string) error {
	wasSecure := k.target.origin.secure
	k.url, k.delegated = location, false
	if err := k.aim(ctx, req); err != nil {
		return err
	}
	if wasSecure && !k.target.origin.secure {
		return fmt.Errorf("%w: from https to http", ErrNotAllowed)
	}
	return nil
}

func (k *call) fetchToken(ctx context.Context, req *Request) (err error) {
	if k.tokens == nil || req.Service == "" {
		return nil
	}
	if k.token, err = k.tokens.Token(ctx, req.NFType, req.Service); err != nil {
		return fmt.Errorf("access token: %w", err)
	}
	return nil
}

// renewToken reports whether there is another token to try.
func (k *call) renewToken(ctx context.Context, req *Request) bool {
	if k.tokens == nil || req.Service == "" {
		return false
	}
	refused := k.token
	k.tokens.Invalidate(req.NFType, req.Service, refused)
	return k.fetchToken(ctx, req) == nil && k.token != refused
}

// exchange sends the request to the target, under its breaker and bounds.
func (k *call) exchange(ctx context.Context, req *Request) (Response, error) {
	if err := cmp.Or(ctx.Err(), k.prepare(req)); err != nil {
		return Response{}, k.failure(req, err, true)
	}
	if err := k.target.admit(k.start, req.Urgent); err != nil {
		return Response{}, k.failure(req, err, true)
	}
	err := k.send(ctx)
	k.target.release()
	if err != nil {
		if k.blamesPeer(ctx, err) {
			k.target.failed(k.start)
		}
		if errors.Is(err, h2.ErrTooLarge) {
			err = fmt.Errorf("answer: %w: above %d octets", ErrTooLarge, MaxBodySize)
		}
		return Response{}, k.failure(req, err, errors.Is(err, h2.ErrNotSent))
	}
	k.target.answered(k.start)
	response := k.response()
	// The answer of an NF that the SCP chose says nothing of the SCP.
	if response.RetryAfter > 0 && !k.delegated {
		k.target.holdBack(response.RetryAfter)
	}
	return response, nil
}

// send makes the round trip, again while the peer declines it unseen.
func (k *call) send(ctx context.Context) error {
	hop := cmp.Or(k.scp, k.target)
	for resends := 0; ; resends++ {
		err := hop.conns.roundTrip(ctx, &k.out, &k.in)
		if err == nil || resends == maxResends || !errors.Is(err, h2.ErrDeclined) {
			return err
		}
		if resends >= quickResends {
			pause := rand.N(time.Duration(resends-quickResends+1) * resendPause)
			if pause >= time.Until(k.out.Deadline) {
				return err
			}
			select {
			case <-time.After(pause):
			case <-ctx.Done():
				return err
			}
		}
	}
}

// blamesPeer reports whether err counts towards the breaker: no connection, or
// no answer. A caller that gave up early proves nothing.
func (k *call) blamesPeer(ctx context.Context, err error) bool {
	if ctx.Err() != nil {
		return time.Since(k.start) >= k.options.Timeout/2
	}
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, h2.ErrNotSent)
}

func (k *call) failure(req *Request, err error, notSent bool) error {
	e := &Error{NFType: req.NFType, NFID: req.NFID, NotSent: notSent, Err: err}
	if k.target != nil {
		e.Origin = k.target.origin.text
	}
	return e
}

// prepare fills k.out.
func (k *call) prepare(req *Request) error {
	k.out.Method, k.out.Path, k.out.Body = cmp.Or(req.Method, http.MethodGet), k.path, req.Body
	k.out.Header, k.out.Token = k.out.Header[:0], k.token
	k.set("user-agent", k.options.UserAgent)
	k.set("content-type", req.ContentType)
	if k.scp != nil {
		k.addressSCP(req)
	}
	for _, h := range req.Header {
		k.set(strings.ToLower(h.Name), h.Value)
	}
	for _, h := range k.out.Header {
		if !httpguts.ValidHeaderFieldName(h.Name) || !httpguts.ValidHeaderFieldValue(h.Value) {
			return fmt.Errorf("header %.64q has a character that HTTP forbids", h.Name)
		}
	}
	if !httpguts.ValidHeaderFieldName(k.out.Method) || !httpguts.ValidHeaderFieldValue(k.token) {
		return errors.New("the method or the access token has a character that HTTP forbids")
	}
	return nil
}

func (k *call) set(name, value string) {
	if value != "" {
		k.out.Header = append(k.out.Header, h2.Field{Name: name, Value: value})
	}
}

// addressSCP tells the SCP where the request is to go (TS 29.500 6.10).
func (k *call) addressSCP(req *Request) {
	const discovery = "3gpp-sbi-discovery-"
	k.set("3gpp-sbi-callback", req.Callback)
	if k.target == k.scp && !k.delegated {
		return
	}
	// What precedes the service's name is part of the target's apiRoot.
	prefix := 0
	if req.Service != "" {
		prefix = max(strings.Index(k.path, "/"+req.Service+"/"), 0)
	}
	k.out.Path = k.scpPath + k.path[prefix:]
	if !k.delegated {
		k.set("3gpp-sbi-target-apiroot", k.target.origin.text+k.path[:prefix])
		return
	}
	requester, _, _ := strings.Cut(k.options.UserAgent, "-")
	k.set(discovery+"target-nf-type", req.NFType)
	k.set(discovery+"requester-nf-type", requester)
	k.set(discovery+"service-names", req.Service)
	for _, p := range req.Discovery {
		k.set(discovery+strings.ToLower(p.Name), p.Value)
	}
}

// response reads k.in.
func (k *call) response() Response {
	r := Response{Status: k.in.Status, Body: k.in.Body, URL: k.url}
	for _, h := range k.in.Header {
		switch h.Name {
		case "content-type":
			r.ContentType = h.Value
		case "location":
			r.Location = h.Value
		case "cache-control":
			r.CacheControl = h.Value
		case "3gpp-sbi-producer-id":
			r.ProducerID = h.Value
		case "3gpp-sbi-target-apiroot":
			r.TargetAPIRoot = h.Value
		case "retry-after":
			if r.Status == http.StatusTooManyRequests || r.Status == http.StatusServiceUnavailable {
				r.RetryAfter = parseRetryAfter(h.Value, time.Now())
			}
		}
	}
	base := k.url
	if k.scp != nil && r.TargetAPIRoot != "" {
		base = strings.TrimRight(r.TargetAPIRoot, "/") + strings.TrimPrefix(k.out.Path, k.scpPath)
	}
	r.Location = resolve(base, r.Location)
	return r
}

// parseRetryAfter reads seconds or a date. Anything else is no wait.
func parseRetryAfter(value string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, MaxRetryAfter)
	}
	if date, err := http.ParseTime(value); err == nil {
		return min(max(date.Sub(now), 0), MaxRetryAfter)
	}
	return 0
}
