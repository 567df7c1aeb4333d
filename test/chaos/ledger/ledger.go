// Package ledger records what the UEs, nodes and SMFs of a fault run saw, and
// judges it afterwards. It does no I/O, and believes nothing that only the
// AMF says in its favour, apart from its count of possible orphans.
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

	registered    map[nf.UEID]bool
	registrations int
	counts        map[keyCount]bool

	restarts map[string][]time.Time // by SMF
	nodeEnds map[NodeProcess]time.Time

	requests, failures int
	firstFailure       error
	observed           []Violation
}

type sessionID struct {
	ue nf.UEID
	id nas.PDUSessionID
}

// New returns an empty ledger.
func New() *Ledger {
	return &Ledger{
		now: time.Now, uplinks: map[Tag]*uplink{}, downlinks: map[Tag]*downlink{},
		released: map[uint64]loss{}, counted: map[sessionID]int{}, restarts: map[string][]time.Time{},
		registered: map[nf.UEID]bool{}, counts: map[keyCount]bool{}, nodeEnds: map[NodeProcess]time.Time{},
	}
}

func (l *Ledger) enter(entry func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	entry()
}

// Request counts a request to the AMF, and its failure.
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

// Violated enters a violation that takes no other entry to see.
func (l *Ledger) Violated(check Check, format string, args ...any) {
	l.enter(func() { l.observed = append(l.observed, violation(check, format, args...)) })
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
