package sbi

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

// netHTTP is the engine on the standard library's client.
type netHTTP struct {
	scheme, authority string
	transport         *http.Transport
}

var errDeclined = h2.Declined(errors.New("the peer declined the request with GOAWAY or REFUSED_STREAM"))

func newNetHTTP(at origin, dial func(context.Context) (net.Conn, error)) *netHTTP {
	var protocols http.Protocols
	protocols.SetHTTP2(true)
	protocols.SetUnencryptedHTTP2(true)
	dialAddr := func(ctx context.Context, _, _ string) (net.Conn, error) { return dial(ctx) }
	return &netHTTP{scheme: at.scheme(), authority: at.authority, transport: &http.Transport{
		Protocols:              &protocols,
		DialContext:            dialAddr,
		DialTLSContext:         dialAddr,
		DisableCompression:     true,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: MaxHeaderSize,
		HTTP2:                  &http.HTTP2Config{SendPingTimeout: pingAfter, PingTimeout: pingTimeout, WriteByteTimeout: pingTimeout},
	}}
}

func (e *netHTTP) CloseIdle() { e.transport.CloseIdleConnections() }

func (e *netHTTP) RoundTrip(ctx context.Context, req *h2.Request, resp *h2.Response) error {
	ctx, cancel := context.WithDeadline(ctx, req.Deadline)
	defer cancel()
	var connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { connected.Store(false) },
		GotConn: func(httptrace.GotConnInfo) { connected.Store(true) },
	})

	answer, err := e.transport.RoundTrip(e.request(req).WithContext(ctx))
	if err != nil {
		if !connected.Load() {
			return h2.NotSent(err)
		}
		return err
	}
	defer answer.Body.Close()

	resp.Status, resp.Header = answer.StatusCode, resp.Header[:0]
	for name, values := range answer.Header {
		for _, value := range values {
			resp.Header = append(resp.Header, h2.Field{Name: strings.ToLower(name), Value: value})
		}
	}
	if resp.Body, err = readLimited(answer.Body, answer.ContentLength, MaxBodySize); errors.Is(err, ErrTooLarge) {
		return h2.ErrTooLarge
	}
	return err
}

func (e *netHTTP) request(req *h2.Request) *http.Request {
	r := &http.Request{
		Method: req.Method,
		// Opaque sends the path as it is; the authority keeps one that begins
		// with "//" from being read as a host.
		URL:    &url.URL{Scheme: e.scheme, Host: e.authority, Opaque: "//" + e.authority + req.Path},
		Header: make(http.Header, len(req.Header)+1),
	}
	for _, h := range req.Header {
		r.Header.Add(h.Name, h.Value)
	}
	if req.Token != "" {
		r.Header.Set("Authorization", "Bearer "+req.Token)
	}
	if len(req.Body) > 0 {
		// A copy, because net/http may read it after RoundTrip has returned.
		r.Body, r.ContentLength = io.NopCloser(bytes.NewReader(bytes.Clone(req.Body))), int64(len(req.Body))
		// net/http asks for the body again when it knows that the peer has not
		// seen the request. Refusing leaves the resending to the client, which
		// does not pause for a second as net/http does.
		r.GetBody = func() (io.ReadCloser, error) { return nil, errDeclined }
	}
	return r
}
