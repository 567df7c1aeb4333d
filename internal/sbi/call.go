package sbi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

// A call is the state of one [Client.Do]. Calls are pooled, with their header
// lists.
type call struct {
	*Client

	route        // the request's, then each redirect's
	target *peer // where it leads; the SCP if delegated
	path   string
	token  string

	redirects    int
	temporary    bool   // one of them was a 307
	redirectedTo string // the last one's 3gpp-Sbi-Target-Nf-Id

	out h2.Request
	in  h2.Response
}

var calls = sync.Pool{New: func() any { return new(call) }}

// Do sends a request and returns the answer, whatever its status. It follows
// 307 and 308, renews a token once on 401, and resends what the peer declined
// unseen. Its errors are of type [*Error].
func (c *Client) Do(ctx context.Context, req *Request) (Response, error) {
	k := calls.Get().(*call)
	k.Client, k.route = c, route{url: req.URL, scp: c.configuredSCP, delegated: req.Discovery != nil && c.configuredSCP.peer != nil}
	// What an SCP chooses for one request need not suit the next.
	memorable := req.NewWork && !k.delegated
	if memorable {
		if to, ok := c.moved.get(req.URL); ok {
			k.route = to
		}
	}
	k.out.Deadline = time.Now().Add(c.options.Timeout)

	response, err := k.run(ctx, req)
	if memorable && response.Moved {
		c.moved.put(req.URL, k.route)
	} else if memorable {
		c.moved.forgetIfGone(req.URL, err)
	}

	*k = call{out: h2.Request{Header: k.out.Header[:0]}, in: h2.Response{Header: k.in.Header[:0]}}
	calls.Put(k)
	return response, err
}

func (k *call) run(ctx context.Context, req *Request) (Response, error) {
	if err := k.locateTarget(ctx, req); err != nil {
		return Response{}, k.failure(req, err, true)
	}
	if err := k.fetchToken(ctx, req); err != nil {
		return Response{}, k.failure(req, err, true)
	}
	for renewed := false; ; {
		response, err := k.exchange(ctx, req)
		switch {
		case err != nil:
			return Response{}, err
		case response.Status == http.StatusUnauthorized && !renewed && k.renewToken(ctx, req):
			renewed = true
		case isRedirect(&response):
			if k.redirects++; k.redirects > MaxRedirects {
				return Response{}, k.failure(req, ErrRedirects, true)
			}
			if err := k.redirect(ctx, req, &response); err != nil {
				return Response{}, k.failure(req, fmt.Errorf("redirected: %w", err), true)
			}
		default:
			return response, nil
		}
	}
}

// locateTarget finds the target of k.url, if that may be called.
func (k *call) locateTarget(ctx context.Context, req *Request) (err error) {
	if k.delegated {
		_, rest := splitURL(k.url)
		k.url = k.scp.origin.text + rest
	}
	k.target, k.path, err = k.locate(ctx, req.NFType, k.url)
	return err
}

func (k *call) nextHop() *peer { return cmp.Or(k.scp.peer, k.target) }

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
	start := time.Now()
	if start.After(k.out.Deadline) { // the guard, the token or a redirect took it all
		return Response{}, k.failure(req, context.DeadlineExceeded, true)
	}
	if err := k.target.admit(start, req); err != nil {
		return Response{}, k.failure(req, err, true)
	}
	err := k.nextHop().conns.send(ctx, k.pinOf(req), &k.out, &k.in)
	k.target.release()
	if err != nil {
		if req.Conn == nil && k.isPeerFailure(ctx, err, start) {
			k.target.failed(start)
		}
		if errors.Is(err, h2.ErrTooLarge) {
			err = fmt.Errorf("answer: %w: above %d octets", ErrTooLarge, MaxBodySize)
		}
		return Response{}, k.failure(req, err, errors.Is(err, h2.ErrNotSent))
	}
	k.target.answered(start)
	response := k.response()
	// The answer of an NF that the SCP chose says nothing of the SCP.
	if response.RetryAfter > 0 && !k.delegated {
		k.target.holdBack(response.RetryAfter)
	}
	return response, nil
}

// isPeerFailure reports whether err counts towards the breaker: no connection, or
// no answer. A wait of less than half the time-out proves nothing.
func (k *call) isPeerFailure(ctx context.Context, err error, start time.Time) bool {
	if ctx.Err() != nil || errors.Is(err, context.DeadlineExceeded) {
		return time.Since(start) >= k.options.Timeout/2
	}
	_, unverified := errors.AsType[*UnverifiedError](err)
	return errors.Is(err, h2.ErrNotSent) && !unverified
}

func (k *call) failure(req *Request, err error, notSent bool) error {
	e := &Error{NFType: req.NFType, NFID: req.NFID, NotSent: notSent, Err: err}
	if k.target != nil {
		e.Origin = k.target.origin.text
	}
	return e
}
