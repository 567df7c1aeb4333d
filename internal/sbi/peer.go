package sbi

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// BreakerThreshold is how many calls in a row must time out or fail to
	// connect before an origin's breaker opens.
	BreakerThreshold = 5
	// BreakerProbeInterval is how often an open breaker lets one call through.
	// Any answer closes it.
	BreakerProbeInterval = 250 * time.Millisecond
	// maxPeers is the number of origins above which idle ones are forgotten.
	maxPeers = 4096
)

// PeerState is the health of one origin.
type PeerState struct {
	Origin      string
	InFlight    int
	BreakerOpen bool
	HeldBack    bool // by a Retry-After
}

// A peer is an origin with its connections and its health. While it is healthy
// a call takes no lock here.
type peer struct {
	origin origin
	conns  *pool
	table  *peers

	inFlight   atomic.Int32
	heldUntil  atomic.Int64 // monotonic
	lastAnswer atomic.Int64 // monotonic: when the call last answered began
	failures   atomic.Int32 // in a row; written under mu

	mu        sync.Mutex
	nextProbe time.Time
}

var epoch = time.Now()

// monotonic turns a time into a monotonic number that fits an atomic.
func monotonic(t time.Time) int64 { return int64(t.Sub(epoch)) }

// admit takes a place among the calls in flight, which release gives back.
func (p *peer) admit(now time.Time, req *Request) error {
	limit := p.table.options.MaxInFlight
	if req.Urgent {
		limit += (limit + 3) / 4
	}
	switch {
	case p.table.closed.Load():
		return ErrClosed
	case req.NewWork && !req.Urgent && monotonic(now) < p.heldUntil.Load():
		return ErrHeldBack
	case p.open() && req.Conn == nil && !p.takeProbe(now):
		return ErrBreakerOpen
	case int(p.inFlight.Add(1)) > limit:
		p.release()
		return ErrBusy
	}
	return nil
}

func (p *peer) release() { p.inFlight.Add(-1) }

func (p *peer) open() bool { return p.failures.Load() >= BreakerThreshold }

// takeProbe does not wait for the probe before it, which may hang for a whole
// time-out while the peer is back already.
func (p *peer) takeProbe(now time.Time) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if now.Before(p.nextProbe) {
		return false
	}
	p.nextProbe = now.Add(BreakerProbeInterval)
	return true
}

// answered records an answer to a call that began at start.
func (p *peer) answered(start time.Time) {
	if began := monotonic(start); began > p.lastAnswer.Load() {
		p.lastAnswer.Store(began)
	}
	if p.failures.Load() == 0 {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.failures.Swap(0) >= BreakerThreshold {
		p.announce(false)
	}
}

// failed records that a call which began at start got no answer. That is old
// news if a later call has had one.
func (p *peer) failed(start time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.open() || monotonic(start) < p.lastAnswer.Load() {
		return
	}
	if p.failures.Add(1) == BreakerThreshold {
		p.nextProbe = time.Now().Add(BreakerProbeInterval)
		p.conns.retire() // the fault may be theirs: a dead host behind a live address
		p.announce(true)
	}
}

func (p *peer) announce(open bool) {
	if hook := p.table.options.OnBreaker; hook != nil {
		hook(p.origin.text, open)
	}
}

func (p *peer) holdBack(d time.Duration) { p.heldUntil.Store(monotonic(time.Now().Add(d))) }

// peers is the table of the origins that have passed the guard.
type peers struct {
	options *Options
	closed  atomic.Bool

	mu sync.RWMutex
	// bySpelling has each peer under its origin, and under the other ways in
	// which URLs have spelt that, so that a known URL needs no parsing.
	bySpelling map[string]*peer
	pinned     *peer // never forgotten
}

func (t *peers) init(options *Options) { t.options, t.bySpelling = options, map[string]*peer{} }

func (t *peers) pin(at origin) *peer {
	t.pinned = t.add(at.text, at)
	return t.pinned
}

func (t *peers) get(spelling string) *peer {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.bySpelling[spelling]
}

func (t *peers) add(spelling string, at origin) *peer {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.bySpelling) >= maxPeers {
		t.forgetIdle()
	}
	p := t.bySpelling[at.text]
	if p == nil {
		p = &peer{origin: at, conns: newPool(at, t.options), table: t}
		t.bySpelling[at.text] = p
	}
	t.bySpelling[strings.Clone(spelling)] = p
	return p
}

func (t *peers) forgetIdle() {
	for spelling, p := range t.bySpelling {
		idle := p != t.pinned && p.inFlight.Load() == 0
		if idle {
			p.conns.close()
		}
		if idle || spelling != p.origin.text {
			delete(t.bySpelling, spelling)
		}
	}
}

func (t *peers) all() (list []*peer) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	for spelling, p := range t.bySpelling {
		if spelling == p.origin.text {
			list = append(list, p)
		}
	}
	return list
}

func (t *peers) snapshot() (states []PeerState) {
	now := monotonic(time.Now())
	for _, p := range t.all() {
		states = append(states, PeerState{p.origin.text, int(p.inFlight.Load()), p.open(), now < p.heldUntil.Load()})
	}
	slices.SortFunc(states, func(a, b PeerState) int { return cmp.Compare(a.Origin, b.Origin) })
	return states
}

func (t *peers) close() {
	t.closed.Store(true)
	for _, p := range t.all() {
		p.conns.close()
	}
}
