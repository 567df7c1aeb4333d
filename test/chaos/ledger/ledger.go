// Package ledger records what the UEs, nodes and SMFs of a fault run saw, and
// judges it afterwards. It does no I/O, and believes nothing that only the
// router says, apart from its count of possible orphans.
package ledger

import (
	"sync"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Ledger is safe for concurrent use. Each entry is dated when it is made.
type Ledger struct {
	mu  sync.Mutex
	now func() time.Time

	lastTag   Tag
	sessions  []*Session
	uplinks   map[Tag]*uplink
	downlinks map[Tag]*downlink
	delivered []delivery // in order
	released  map[uint64]loss

	smfCalls  []SMFCall
	leftAtSMF []nf.SMContext
	counted   map[sessionID]int

	restarts  map[string][]time.Time // by SMF
	failovers []span                 // announced ones; from the first write that may be lost

	requests, failures int
	firstFailure       error
	observed           []Violation
}

type sessionID struct {
	ue nf.UEID
	id nas.PDUSessionID
}

type span struct{ from, to time.Time }

// New returns an empty ledger.
func New() *Ledger {
	return &Ledger{
		now: time.Now, uplinks: map[Tag]*uplink{}, downlinks: map[Tag]*downlink{},
		released: map[uint64]loss{}, counted: map[sessionID]int{}, restarts: map[string][]time.Time{},
	}
}

func (l *Ledger) enter(entry func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	entry()
}

// Request counts a request to the router, and its failure.
func (l *Ledger) Request(failure error) {
	l.enter(func() {
		l.requests++
		if failure == nil {
			return
		}
		if l.failures++; l.firstFailure == nil {
			l.firstFailure = failure
		}
	})
}

// SMFRestarted is entered while the SMF is down.
func (l *Ledger) SMFRestarted(smf string) {
	l.enter(func() { l.restarts[smf] = append(l.restarts[smf], l.now()) })
}

// FailoverAnnounced excuses what was written to Redis between from and to. Enter
// it only once every node has heard of the failover from the router.
func (l *Ledger) FailoverAnnounced(from, to time.Time) {
	l.enter(func() { l.failovers = append(l.failovers, span{from, to}) })
}

// Violated enters a violation that takes no other entry to see.
func (l *Ledger) Violated(check Check, format string, args ...any) {
	l.enter(func() { l.observed = append(l.observed, violation(check, format, args...)) })
}

// inFailover reports whether a write between from and to may have been lost.
func (l *Ledger) inFailover(from, to time.Time) bool {
	for _, failover := range l.failovers {
		if !from.After(failover.to) && !to.Before(failover.from) {
			return true
		}
	}
	return false
}

// lifeOf counts an SMF's restarts before that time.
func (l *Ledger) lifeOf(smf string, at time.Time) (life int) {
	for _, restart := range l.restarts[smf] {
		if restart.Before(at) {
			life++
		}
	}
	return life
}
