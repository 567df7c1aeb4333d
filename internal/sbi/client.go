package sbi

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"strings"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

// Defaults and limits of a [Client].
const (
	DefaultTimeout     = 3 * time.Second
	DefaultMaxInFlight = 512
	// MaxRedirects bounds the 307 and 308 answers that one call follows.
	MaxRedirects = 3
	// MaxRetryAfter bounds how long a Retry-After holds new work back from an origin.
	MaxRetryAfter = 30 * time.Second
)

// An Engine is an implementation of HTTP/2. Both keep all promises of [Client].
type Engine string

// The engines.
const (
	// EngineFramer is package h2, the default: it costs the least CPU.
	EngineFramer Engine = "framer"
	// EngineNetHTTP is the standard library's client.
	EngineNetHTTP Engine = "net/http"
)

// Options configure a [Client]. The zero value calls loopback addresses only.
type Options struct {
	// Timeout bounds a call, with its redirects. It defaults to
	// [DefaultTimeout]; callers need no deadline of their own.
	Timeout time.Duration
	// UserAgent defaults to "AMF". An SCP reads our NF type from its beginning.
	UserAgent string
	// TLS is called for each connection to an https origin. Nil trusts the
	// system's roots.
	TLS func() *tls.Config
	// Dial opens connections; nil is a [net.Dialer]'s.
	Dial func(ctx context.Context, network, addr string) (net.Conn, error)
	// SCP is the apiRoot of a service communication proxy that all requests go
	// through. Their targets are checked all the same.
	SCP string
	// Tokens supplies access tokens; nil sends none.
	Tokens TokenSource
	// Allow and Guard say what may be called: whatever either admits. If both
	// are nil, that is the loopback host.
	Allow *AllowList
	Guard Guard
	// MaxInFlight bounds the calls in progress to one origin. It defaults to
	// [DefaultMaxInFlight].
	MaxInFlight int
	// Engine defaults to [EngineFramer].
	Engine Engine
	// OnBreaker, if not nil, is told when an origin's breaker opens or closes.
	// It must not block.
	OnBreaker func(origin string, open bool)
	// Lenient reads the addresses and identifiers of peers; nil warns of nothing.
	Lenient *lenient.Reader
}

// A Client calls NFs. It is safe for concurrent use.
type Client struct {
	*shared
	tokens TokenSource
	guard  Guard
}

// shared is what the clients made by [Client.With] have in common.
type shared struct {
	options Options
	allow   atomic.Pointer[AllowList]
	peers   peers
	moved   moved
	// configuredSCP is zero without one.
	configuredSCP proxy
}

// NewClient returns a client. It connects when it is first used.
func NewClient(o Options) (*Client, error) {
	o.Timeout = cmp.Or(o.Timeout, DefaultTimeout)
	o.UserAgent = cmp.Or(o.UserAgent, "AMF")
	o.MaxInFlight = cmp.Or(o.MaxInFlight, DefaultMaxInFlight)
	o.Engine = cmp.Or(o.Engine, EngineFramer)
	if o.Engine != EngineFramer && o.Engine != EngineNetHTTP {
		return nil, fmt.Errorf("unknown HTTP/2 engine %q: use %q or %q", o.Engine, EngineFramer, EngineNetHTTP)
	}
	if o.Timeout < 0 || o.MaxInFlight < 0 {
		return nil, fmt.Errorf("time-out %v and requests in flight %d must not be negative", o.Timeout, o.MaxInFlight)
	}
	s := &shared{options: o}
	s.allow.Store(o.Allow)
	s.peers.init(&s.options)
	if o.SCP != "" {
		prefix, path := splitURL(o.SCP)
		at, err := parseOrigin(prefix)
		if err == nil {
			path, err = requestPath(path)
		}
		if err != nil {
			return nil, fmt.Errorf("SCP: %w", err)
		}
		s.configuredSCP = proxy{s.peers.pin(at), strings.TrimRight(path, "/")}
	}
	return &Client{shared: s, tokens: o.Tokens, guard: o.Guard}, nil
}

// With returns a client with another token source and guard, which shares c's
// connections, breakers and allow-list. It serves sources and guards that need
// a client themselves.
func (c *Client) With(tokens TokenSource, guard Guard) *Client {
	return &Client{shared: c.shared, tokens: tokens, guard: guard}
}

// Lenient returns the reader of the options.
func (c *Client) Lenient() *lenient.Reader { return c.options.Lenient }

// SetAllowList replaces the allow-list, as when the configuration is reloaded.
func (c *Client) SetAllowList(allow *AllowList) { c.allow.Store(allow) }

// Check returns an error that matches [ErrNotAllowed] if [Client.Do] would
// refuse the URL. It lets a handler turn down a callback URI at once.
func (c *Client) Check(ctx context.Context, nfType, rawURL string) error {
	_, _, err := c.locate(ctx, nfType, rawURL)
	return err
}

// Peers returns the state of the origins that have been called, in order.
// Origins may be a peer's text, and are no metric labels.
func (c *Client) Peers() []PeerState { return c.peers.snapshot() }

// Close makes further calls fail, also on the clients from [Client.With].
// Connections close as the calls on them end.
func (c *Client) Close() { c.peers.close() }

// locate returns the peer and the path of a URL, if it may be called.
func (c *Client) locate(ctx context.Context, nfType, rawURL string) (*peer, string, error) {
	prefix, rest := splitURL(rawURL)
	path, err := requestPath(rest)
	if err != nil {
		return nil, "", fmt.Errorf("%w: %w", ErrNotAllowed, err)
	}
	if p := c.peers.get(prefix); p != nil {
		return p, path, c.permit(ctx, nfType, &p.origin)
	}
	at, err := parseOrigin(prefix)
	if err != nil {
		return nil, "", fmt.Errorf("%w: %w", ErrNotAllowed, err)
	}
	if err := c.permit(ctx, nfType, &at); err != nil {
		return nil, "", err
	}
	return c.peers.add(prefix, at), path, nil
}

func (c *Client) permit(ctx context.Context, nfType string, o *origin) error {
	allow := c.allow.Load()
	switch {
	case allow.covers(o), c.configuredSCP.peer != nil && c.configuredSCP.origin.text == o.text:
		return nil
	case c.guard != nil && c.guard.Allows(ctx, nfType, o.text):
		return nil
	case allow == nil && c.guard == nil && (o.ip.IsLoopback() || o.host == "localhost"):
		return nil
	}
	return fmt.Errorf("%w: %s is no configured or discovered NF, and not on the allow-list", ErrNotAllowed, o.text)
}
