package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// Check names what a violation breaks.
type Check string

// The checks. The last four are made by the caller, and entered with [Ledger.Violated].
const (
	SessionLost     Check = "confirmed session lost"
	DownlinkLost    Check = "accepted downlink lost"
	UplinkLost      Check = "forwarded uplink lost"
	OutOfOrder      Check = "out of order"
	SentTwice       Check = "sent twice"
	WrongAddressee  Check = "wrong addressee"
	OrphanUncounted Check = "orphan not counted"
	IDBlocked       Check = "ID blocked"
	KeyLeft         Check = "key left"
	Unannounced     Check = "loss of writes not announced"
	ReplicaFailed   Check = "replica ended badly"
)

// Violation is one failure of a check.
type Violation struct {
	Check  Check
	Detail string
}

func violation(check Check, format string, args ...any) Violation {
	return Violation{check, fmt.Sprintf(format, args...)}
}

func (v Violation) String() string { return string(v.Check) + ": " + v.Detail }

// Counts is what happened without being a violation. Each excuse has its count.
type Counts struct {
	Requests, RequestsFailed int

	SessionsConfirmed      int
	SessionsLostWithSMF    int
	SessionsLostInFailover int
	// SessionsHitByStaleRelease and UplinksToStaleReference come of a reference that a
	// restarted SMF gave to another session, before the router could know of that.
	SessionsHitByStaleRelease int

	UplinksForwarded        int
	UplinksToStaleReference int
	// UplinksToRestoredSession were sent in a session that a failover had undone.
	UplinksToRestoredSession int

	DownlinksAccepted       int
	DownlinksLostInFailover int

	// OrphansReported is the replicas' count, and OrphansCounted the real ones among them.
	OrphansReported, OrphansCounted int
	// OrphansOfFailover are SM contexts whose routing context was lost in one.
	OrphansOfFailover int
}

// Verdict is the outcome of an audit.
type Verdict struct {
	Counts
	Violations []Violation
	// FirstFailure is the error of the first request that failed.
	FirstFailure error
}

type audit struct {
	*Ledger
	Verdict
	contexts  map[contextKey]*smContext
	contextOf map[*Session]*smContext
}

// Audit judges the entries so far.
func (l *Ledger) Audit() Verdict {
	l.mu.Lock()
	defer l.mu.Unlock()
	a := audit{Ledger: l, contexts: map[contextKey]*smContext{}, contextOf: map[*Session]*smContext{}}
	a.Requests, a.RequestsFailed, a.FirstFailure = l.requests, l.failures, l.firstFailure
	a.Violations = slices.Clone(l.observed)
	a.findContexts()
	a.checkSessions()
	a.checkUplinks()
	a.checkDownlinks()
	a.checkOrphans()
	slices.SortFunc(a.Violations, func(a, b Violation) int { return cmp.Compare(a.String(), b.String()) })
	return a.Verdict
}

func (a *audit) violated(check Check, format string, args ...any) {
	a.Violations = append(a.Violations, violation(check, format, args...))
}

// clock writes a time so that it can be found in the replicas' logs.
func clock(t time.Time) string { return t.Format("15:04:05.000") }
