package namf

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/sbi"
)

// otherOperation serves a path of Namf_Communication that is not ours.
func (h *handler) otherOperation(w http.ResponseWriter, r *http.Request) {
	if h.Fallback == nil {
		notFound(w, r)
		return
	}
	raw, problem := sbi.ReadAll(r, sbi.MaxRequestSize)
	if problem != nil {
		refuse(w, problem)
	} else if err := h.passOn(w, r, message{raw: raw}, errNoSuchResource); err != nil {
		refuse(w, err)
	}
}

// passOn hands a request whose body has been read to the fallback, or returns
// why the router does not serve it. Dots that were escaped could lead out of
// Namf_Communication there, so such a path is not passed on.
func (h *handler) passOn(w http.ResponseWriter, r *http.Request, request message, why error) error {
	if h.Fallback == nil || r.URL.Path != path.Clean(r.URL.Path) {
		return why
	}
	again := r.Clone(r.Context())
	again.Body, again.ContentLength = io.NopCloser(bytes.NewReader(request.raw)), int64(len(request.raw))
	h.Fallback.ServeHTTP(w, again)
	return nil
}

// via marks what a router has passed on, so that it is not passed on again.
const via = "2.0 amf-router"

// Fallback is a proxy to another AMF. Requests and answers pass unchanged,
// access tokens included; a redirect is not followed.
type Fallback struct {
	proxy     httputil.ReverseProxy
	transport *http.Transport
	timeout   time.Duration
}

// NewFallback returns a proxy to the AMF at apiRoot, over HTTP/2. tlsConfig may
// be nil, and is called for each connection to an https apiRoot. A zero timeout
// is [sbi.DefaultTimeout].
func NewFallback(apiRoot string, tlsConfig func() *tls.Config, timeout time.Duration) (*Fallback, error) {
	if _, err := sbi.Origin(apiRoot); err != nil {
		return nil, fmt.Errorf("fallback AMF: %w", err)
	}
	target, err := url.Parse(apiRoot)
	if err != nil {
		return nil, fmt.Errorf("fallback AMF: %w", err)
	}
	f := &Fallback{transport: newTransport(tlsConfig), timeout: cmp.Or(timeout, sbi.DefaultTimeout)}
	f.proxy = httputil.ReverseProxy{
		Transport: f.transport,
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(target)
			r.Out.Header.Add("Via", via)
		},
		ErrorHandler: fallbackFailed,
		ErrorLog:     log.New(io.Discard, "", 0),
	}
	return f, nil
}

func newTransport(tlsConfig func() *tls.Config) *http.Transport {
	const idleTimeout = time.Minute
	transport := &http.Transport{
		Protocols: new(http.Protocols), DisableCompression: true, IdleConnTimeout: idleTimeout, MaxResponseHeaderBytes: sbi.MaxHeaderSize,
	}
	transport.Protocols.SetHTTP2(true)
	transport.Protocols.SetUnencryptedHTTP2(true)
	transport.DialTLSContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		config := new(tls.Config)
		if tlsConfig != nil {
			config = cmp.Or(tlsConfig(), config).Clone()
		}
		config.NextProtos = []string{"h2"}
		return (&tls.Dialer{NetDialer: &net.Dialer{Timeout: idleTimeout}, Config: config}).DialContext(ctx, network, address)
	}
	return transport
}

func (f *Fallback) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if slices.ContainsFunc(r.Header.Values("Via"), func(hops string) bool { return strings.Contains(hops, via) }) {
		refuse(w, sbi.NewProblem(http.StatusLoopDetected, "", "the fallback AMF's address leads back to a router"))
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), f.timeout)
	defer cancel()
	f.proxy.ServeHTTP(w, r.WithContext(ctx))
}

// Close ends the idle connections.
func (f *Fallback) Close() { f.transport.CloseIdleConnections() }

func fallbackFailed(w http.ResponseWriter, _ *http.Request, err error) {
	status := http.StatusBadGateway
	if errors.Is(err, context.DeadlineExceeded) {
		status = http.StatusGatewayTimeout
	}
	refuse(w, fmt.Errorf("%w: %w", sbi.NewProblem(status, "", "the fallback AMF gave no answer"), err))
}
