package ledger

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"time"
)

// Check names what a violation breaks.
type Check string

// The checks that follow from the entries.
const (
	RegistrationLost Check = "confirmed registration lost"
	SessionLost      Check = "confirmed session lost"
	CountReused      Check = "NAS COUNT used twice"
	DownlinkLost     Check = "accepted downlink lost"
	UplinkLost       Check = "forwarded uplink lost"
	OutOfOrder       Check = "out of order"
	SentTwice        Check = "sent twice"
	WrongAddressee   Check = "wrong addressee"
	OrphanUncounted  Check = "orphan not counted"
)

// The checks that the caller makes, and enters with [Ledger.Violated].
const (
	DeadSession    Check = "UE left on a dead session"
	UserPlaneLeft  Check = "user plane left active"
	NotServed      Check = "UE not served after the faults"
	IDBlocked      Check = "ID blocked"
	KeyLeft        Check = "key left"
	Unannounced    Check = "loss of writes not announced"
	ProtocolBroken Check = "NAS or NGAP broken"
	ProcessFailed  Check = "process ended badly"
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

	RegistrationsConfirmed int
	ProtectedDownlinks     int

	SessionsConfirmed   int
	SessionsLostWithSMF int

	UplinksForwarded int

	DownlinksAccepted int
	// DownlinksReturned did not arrive, and their senders were told.
	DownlinksReturned int
	// DownlinksRepeated came again, since the node that had sent them ended before its acknowledgement was stored.
	DownlinksRepeated int
	// DownlinksOvertaken came after a later one, since a node had given them back.
	DownlinksOvertaken int

	// OrphansReported is the replicas' count, and OrphansCounted the real ones among them.
	OrphansReported, OrphansCounted int
}

// Verdict is the outcome of an audit.
type Verdict struct {
	Counts
	Violations []Violation
	// FirstFailure is the error of the first request that failed.
	FirstFailure error
}

// Add makes v the verdict of both.
func (v *Verdict) Add(other Verdict) {
	sum, more := reflect.ValueOf(&v.Counts).Elem(), reflect.ValueOf(other.Counts)
	for i := range sum.NumField() {
		sum.Field(i).SetInt(sum.Field(i).Int() + more.Field(i).Int())
	}
	v.Violations, v.FirstFailure = append(v.Violations, other.Violations...), cmp.Or(v.FirstFailure, other.FirstFailure)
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
	a.RegistrationsConfirmed, a.ProtectedDownlinks = l.registrations, len(l.counts)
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
