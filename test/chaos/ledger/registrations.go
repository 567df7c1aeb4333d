package ledger

import (
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

type keyCount struct {
	kamf  security.Key
	count security.Count
}

// Registered enters that a UE has got the accept of an initial registration.
func (l *Ledger) Registered(ue nf.UEID) {
	l.enter(func() {
		l.registered[ue] = true
		l.registrations++
	})
}

// Leaving enters that a UE is about to give its registration up.
func (l *Ledger) Leaving(ue nf.UEID) {
	l.enter(func() { delete(l.registered, ue) })
}

// Unknown enters that the AMF has treated a UE as one that is not registered.
func (l *Ledger) Unknown(ue nf.UEID, how string) {
	l.enter(func() {
		if l.registered[ue] {
			delete(l.registered, ue)
			l.observed = append(l.observed, violation(RegistrationLost, "%s got %s at %s", ue, how, clock(l.now())))
		}
	})
}

// Protected enters the key and the COUNT of a downlink that has reached a UE's gNB.
func (l *Ledger) Protected(ue nf.UEID, kamf security.Key, count security.Count) {
	l.enter(func() {
		used := keyCount{kamf, count}
		if l.counts[used] {
			l.observed = append(l.observed, violation(CountReused, "%d for %s at %s", count, ue, clock(l.now())))
		}
		l.counts[used] = true
	})
}

// ShortMessage enters that one of a UE's, or one for it, has been taken as another's or as its own.
func (l *Ledger) ShortMessage(of, takenAs nf.UEID) {
	if of != takenAs {
		l.Violated(WrongAddressee, "a short message of %s was taken as one of %s", of, takenAs)
	}
}
