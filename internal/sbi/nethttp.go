package sbi

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/http2"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

// A netHTTPConn is a connection of the standard library's client. It stands on
// http.ClientConn because http.Transport resends a request after the peer's
// PROTOCOL_ERROR, when that request may have been processed.
type netHTTPConn struct {
	*http.ClientConn
	config h2.Config

	mu       sync.Mutex
	calls    int
	draining bool
}

// declinedTexts identify errors that net/http does not export. Should one be
// reworded, such a request fails instead of being resent.
var declinedTexts = []string{
	"http2: Transport received Server's graceful shutdown GOAWAY",
	"http2: client conn not usable",
	"http2: client conn could not be established",
}

func newNetHTTPConn(ctx context.Context, socket net.Conn, addr string, config h2.Config) (conn, error) {
	var protocols http.Protocols
	protocols.SetHTTP2(true)
	protocols.SetUnencryptedHTTP2(true)
	dialled := func(context.Context, string, string) (net.Conn, error) { return socket, nil }
	transport := &http.Transport{
		Protocols:              &protocols,
		DialContext:            dialled,
		DialTLSContext:         dialled,
		DisableCompression:     true,
		IdleConnTimeout:        config.IdleTimeout,
		MaxResponseHeaderBytes: int64(config.MaxHeaderSize),
		HTTP2: &http.HTTP2Config{
			SendPingTimeout: config.PingAfter, PingTimeout: config.PingTimeout, WriteByteTimeout: config.PingTimeout,
			MaxReceiveBufferPerStream: ordinaryAnswer, // what net/http holds is outside the budget
		},
	}
	cc, err := transport.NewClientConn(ctx, config.Scheme, addr)
	if err != nil {
		_ = socket.Close()
		return nil, err
	}
	return &netHTTPConn{ClientConn: cc, config: config}, nil
}

// Usable cannot tell a GOAWAY from a full connection until its streams have ended.
func (c *netHTTPConn) Usable() bool {
	return c.Err() == nil && (c.InFlight() > 0 || c.Available() > 0)
}

func (c *netHTTPConn) Drain() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.draining = true
	c.closeIfDrained()
}

// enter counts a call in, if there is room. ClientConn.Reserve will not do:
// reservations block each other for good when the peer's first SETTINGS allow
// fewer streams than were reserved.
func (c *netHTTPConn) enter() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	free := c.Available()
	if c.draining || free == 0 || c.calls >= free+c.InFlight() {
		return false
	}
	c.calls++
	return true
}

func (c *netHTTPConn) leave() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.calls--
	c.closeIfDrained()
}

func (c *netHTTPConn) closeIfDrained() {
	if c.draining && c.calls == 0 {
		go c.Close() // closing a TLS connection may block
	}
}

func declined(err error) bool {
	if reset, ok := errors.AsType[http2.StreamError](err); ok {
		return reset.Code == http2.ErrCodeRefusedStream
	}
	return slices.Contains(declinedTexts, err.Error())
}

func (c *netHTTPConn) RoundTrip(ctx context.Context, req *h2.Request, resp *h2.Response) error {
	if !c.enter() {
		return h2.ErrNoRoom
	}
	defer c.leave()
	ctx, cancel := context.WithDeadline(ctx, req.Deadline)
	defer cancel()
	answer, err := c.ClientConn.RoundTrip(c.request(req).WithContext(ctx))
	if err != nil {
		if declined(err) {
			return h2.Declined(err)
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
	body := &budgetedReader{from: answer.Body, budget: c.config.Unfinished}
	defer body.release()
	if resp.Body, err = readLimited(body, answer.ContentLength, c.config.MaxBodySize); errors.Is(err, ErrTooLarge) {
		return h2.ErrTooLarge
	}
	return err
}

// A budgetedReader counts an answer against a budget as it arrives.
type budgetedReader struct {
	from   io.Reader
	budget *h2.Budget
	size   int
}

func (r *budgetedReader) Read(p []byte) (int, error) {
	n, err := r.from.Read(p)
	if !r.budget.Grow(r.size, n) {
		return 0, h2.ErrOverBudget
	}
	r.size += n
	return n, err
}

func (r *budgetedReader) release() { r.budget.Release(r.size) }

func (c *netHTTPConn) request(req *h2.Request) *http.Request {
	r := &http.Request{
		Method: req.Method,
		// Opaque sends the path as it is; the authority keeps one that begins
		// with "//" from being read as a host.
		URL:    &url.URL{Scheme: c.config.Scheme, Host: c.config.Authority, Opaque: "//" + c.config.Authority + req.Path},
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
	}
	return r
}
