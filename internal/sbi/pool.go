package sbi

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/platform/flight"
	"github.com/amf-router/amf-router/internal/sbi/h2"
)

const (
	// maxConns bounds the connections to one origin that take new requests.
	// Another is opened only when all are at the peer's limit of streams.
	maxConns = 32
	// roomInterval is how often a request looks for room once maxConns are full.
	roomInterval = 2 * time.Millisecond

	// maxResends bounds how often in a row a declined request is sent again to
	// a peer that answers no other either. One that takes a request at a time
	// and then says GOAWAY is tried until the deadline.
	maxResends = 16
	// The first quickResends follow at once. Each later one, up to maxResends,
	// may wait resendPause longer than the one before.
	quickResends = 3
	resendPause  = 2 * time.Millisecond
)

var errConnEnded = h2.Declined(errors.New("the peer ended the connection before it was used"))

// A pool is the connections to one origin.
type pool struct {
	origin  origin
	options *Options
	conns   atomic.Pointer[[]*Conn] // replaced under mu, never changed
	answers atomic.Uint64
	closed  atomic.Bool

	unfinished h2.Budget

	mu      sync.Mutex
	dialing flight.Single[conn]
}

func newPool(at origin, o *Options) *pool {
	p := &pool{origin: at, options: o, unfinished: h2.Budget{Exempt: ordinaryAnswer, Limit: maxUnfinished}}
	p.conns.Store(new([]*Conn))
	return p
}

// send makes the round trip, again while the peer declines it unseen.
func (p *pool) send(ctx context.Context, to pin, req *h2.Request, resp *h2.Response) error {
	answers, unanswered := p.answers.Load(), 0
	for resends := 1; ; resends++ {
		err := p.roundTrip(ctx, to, req, resp)
		if err == nil {
			p.answers.Add(1)
			return nil
		}
		if now := p.answers.Load(); now != answers {
			answers, unanswered = now, 0
		}
		if unanswered++; !errors.Is(err, h2.ErrDeclined) || unanswered > maxResends || !pause(ctx, resends, req.Deadline) {
			return err
		}
	}
}

// pause waits before the nth resend, and reports whether there is time for it.
func pause(ctx context.Context, n int, deadline time.Time) bool {
	var wait time.Duration
	if n > quickResends {
		wait = rand.N(time.Duration(min(n, maxResends)-quickResends) * resendPause)
	}
	if wait >= time.Until(deadline) {
		return false
	}
	if wait > 0 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// roundTrip sends the request at most once, on the oldest connection with room.
func (p *pool) roundTrip(ctx context.Context, to pin, req *h2.Request, resp *h2.Response) error {
	defer p.closeIfClosed()
	if to.conn != nil {
		if err := to.conn.RoundTrip(ctx, req, resp); !errors.Is(err, h2.ErrNoRoom) {
			return err
		}
		return errPinnedConnEnded
	}
	for {
		conns := p.conns.Load()
		var unverified *Conn
		for _, c := range *conns {
			if to.incarnation != 0 && !c.Serves(to.incarnation) {
				if unverified == nil && c.Usable() {
					unverified = c
				}
			} else if err := c.RoundTrip(ctx, req, resp); !errors.Is(err, h2.ErrNoRoom) {
				return err
			}
		}
		if unverified != nil {
			return h2.NotSent(&UnverifiedError{unverified})
		}
		if err := p.awaitRoom(ctx, conns, req.Deadline); err != nil {
			return err
		}
	}
}

func (p *pool) closeIfClosed() {
	if p.closed.Load() {
		p.close()
	}
}

// awaitRoom returns when it is worth looking again, after the connections in
// tried had no room.
func (p *pool) awaitRoom(ctx context.Context, tried *[]*Conn, deadline time.Time) error {
	d, changed := p.grow(tried)
	if changed {
		return nil
	}
	var dialled <-chan struct{}
	var again <-chan time.Time
	if d != nil {
		dialled = d.Done
	} else {
		again = time.After(roomInterval)
	}
	select {
	case <-again:
	case <-dialled:
		if d.Err != nil {
			return h2.NotSent(d.Err)
		}
		if !d.Value.Usable() {
			return errConnEnded
		}
	case <-time.After(time.Until(deadline)):
		return h2.NotSent(fmt.Errorf("waiting for a connection: %w", context.DeadlineExceeded))
	case <-ctx.Done():
		return h2.NotSent(ctx.Err())
	}
	return nil
}

// grow drops the connections that have ended, and returns the dialling of
// another, or nil at maxConns. It does nothing if tried is out of date.
func (p *pool) grow(tried *[]*Conn) (d *flight.Call[conn], changed bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.conns.Load() != tried {
		return nil, true
	}
	if p.dialing.Running() == nil && len(p.prune()) < maxConns {
		p.dialing.Do(&p.mu, func() (conn, error) { return connect(p.origin, p.options, &p.unfinished) }, p.dialled)
	}
	return p.dialing.Running(), false
}

func (p *pool) prune() (usable []*Conn) {
	conns := *p.conns.Load()
	for _, c := range conns {
		if c.Usable() {
			usable = append(usable, c)
		} else {
			c.Drain()
		}
	}
	if len(usable) < len(conns) {
		p.conns.Store(&usable)
	}
	return usable
}

func (p *pool) dialled(c conn, err error) {
	if err == nil {
		conns := append(append([]*Conn(nil), *p.conns.Load()...), &Conn{conn: c, origin: p.origin.text})
		p.conns.Store(&conns)
	}
}

// close lets every connection finish its requests and end. A request that is
// already on its way here is still served.
func (p *pool) close() {
	p.closed.Store(true)
	p.retire()
}

// retire lets the present connections finish, and leaves new requests to new ones.
func (p *pool) retire() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range *p.conns.Swap(new([]*Conn)) {
		c.Drain()
	}
}
