package sbi

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

// A Conn is one connection to an origin. Without a proxy in between it leads to
// one process for as long as it lasts, which lets a caller tie requests to that
// process: see [Request.Incarnation].
type Conn struct {
	conn
	origin   string
	verified atomic.Pointer[incarnations]
}

type incarnations struct{ first, last uint64 }

// Origin returns where the connection leads, in the form of [Origin].
func (c *Conn) Origin() string { return c.origin }

// SetVerified states which incarnations of the peer the connection leads to.
func (c *Conn) SetVerified(first, last uint64) { c.verified.Store(&incarnations{first, last}) }

// Verified returns what [Conn.SetVerified] has stated, or zeros.
func (c *Conn) Verified() (first, last uint64) {
	if v := c.verified.Load(); v != nil {
		return v.first, v.last
	}
	return 0, 0
}

// Serves reports whether the connection is verified for an incarnation.
func (c *Conn) Serves(incarnation uint64) bool {
	first, last := c.Verified()
	return first <= incarnation && incarnation <= last
}

// An UnverifiedError holds the connection that a request would have taken, had
// it been verified for the request's incarnation.
type UnverifiedError struct{ Conn *Conn }

func (*UnverifiedError) Error() string {
	return "it is not known whether the NF has restarted since its last connection"
}

// A pin narrows the connections that a request may take. The zero value does not.
type pin struct {
	incarnation uint64
	conn        *Conn
}

var errPinnedConnEnded = h2.NotSent(errors.New("the connection has ended, or has no room"))

// pinOf returns the pin of a request, which holds for a direct call to its own URL.
func (k *call) pinOf(req *Request) pin {
	if req.Incarnation == 0 && req.Conn == nil || k.scp.peer != nil || k.redirects > 0 || k.url != req.URL {
		return pin{}
	}
	return pin{req.Incarnation, req.Conn}
}

// Connect returns a connection on which requests to a URL start out, and opens
// one if there is none. With an SCP it leads there. No request is sent.
func (c *Client) Connect(ctx context.Context, nfType, rawURL string) (*Conn, error) {
	target, _, err := c.locate(ctx, nfType, rawURL)
	switch {
	case err != nil:
		return nil, err
	case c.peers.closed.Load():
		return nil, ErrClosed
	case c.configuredSCP.peer != nil:
		target = c.configuredSCP.peer
	}
	return target.conns.connect(ctx, time.Now().Add(c.options.Timeout))
}

// connect returns the oldest usable connection.
func (p *pool) connect(ctx context.Context, deadline time.Time) (*Conn, error) {
	defer p.closeIfClosed()
	for {
		conns := p.conns.Load()
		for _, c := range *conns {
			if c.Usable() {
				return c, nil
			}
		}
		if err := p.awaitRoom(ctx, conns, deadline); err != nil {
			return nil, err
		}
	}
}
