package relay_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// atEveryDeath runs a procedure again and again, with the replica dying one
// moment later each time, until it survives. Both kinds of reference are tried.
func atEveryDeath(t *testing.T, procedure func(l *lab, doomed *relay.Relay)) {
	for _, uuids := range []bool{false, true} {
		for moment, died := 1, true; died; moment++ {
			died = false // unless the subtest runs, which -failfast or -run may prevent
			t.Run(fmt.Sprintf("uuids=%v/moment=%d", uuids, moment), func(t *testing.T) {
				l, life := newLab(t), &mortal{diesAt: moment}
				l.core.uuids = uuids
				defer func() { died = life.dead() }()
				procedure(l, l.mortalReplica(life))
				l.settle()
				l.checkAgreement()
				l.checkNothingIsLeft()
			})
		}
	}
}

// checkAgreement holds that each routing context has its SM context, that each
// SM context has its routing context or was counted, and that no ID is blocked.
func (l *lab) checkAgreement() {
	l.Helper()
	stored := 0
	ue, err := l.store.Load(l.Context(), alice)
	if err == nil {
		want(l, "work still outstanding", ue.NextDue(), time.Time{})
		for _, s := range ue.Sessions {
			want(l, "the SM context of a session", l.core.contexts[s.Reference], ue.Key(&s))
		}
		stored = len(ue.Sessions)
	}
	if orphans := len(l.core.contexts) - stored; orphans > l.count(lifecycle.PossibleOrphan) {
		l.Fatalf("%d SM contexts are orphans, and %d were counted", orphans, l.count(lifecycle.PossibleOrphan))
	}
	r := l.replica()
	l.put(r, alice)
	l.send(r, alice, establishment(5), 0)
	l.send(r, alice, modification(5), 0)
}

func (l *lab) checkNothingIsLeft() {
	l.Helper()
	l.must(l.replica().DeleteUE(l.Context(), alice, relay.AnyNode))
	_, err := l.store.Load(l.Context(), alice)
	l.wantError(err, recordstore.ErrNotFound)
	for n := range l.core.count + 1 {
		owner, err := l.store.Owner(l.Context(), nf.Reference(fmt.Sprintf("http://smf-a/sm-contexts/%d", n)))
		l.must(err)
		want(l, "the owner of a reference", owner, nf.SessionKey{})
	}
}

func creates(calls []string) int {
	return len(slices.DeleteFunc(calls, func(call string) bool { return call != "create smf-a" && call != "create smf-b" }))
}

func TestKilledDuringEstablishment(t *testing.T) {
	atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
		l.put(l.replica(), alice)
		_, err := l.trySend(doomed, alice, establishment(5))
		stored := len(l.sessions(alice)) == 1
		l.settle()
		if n := creates(l.core.takeCalls()); n > 1 {
			l.Fatalf("the request was sent %d times", n)
		}
		switch survived := len(l.sessions(alice)) == 1; {
		case err == nil && !survived:
			l.Fatal("a confirmed session was lost")
		case stored && !survived:
			wantAll(l, "events", kinds(l.events(node)), uectx.SessionReleased)
		}
	})
}

func TestKilledDuringDuplicateID(t *testing.T) {
	atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
		l.withSession()
		old := l.record(alice).Sessions[0]
		_, _ = l.trySend(doomed, alice, establishment(5))
		l.settle()
		_, atSMF := l.core.contexts[old.Reference]
		inRouter := l.record(alice).SessionOf(nf.SessionKey{ID: 5, Generation: old.Generation}) != nil
		want(l, "the old session is at the SMF", atSMF, inRouter)
	})
}

func TestKilledDuringDelete(t *testing.T) {
	atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
		r := l.withSession()
		l.send(r, alice, establishment(6), 0)
		_ = doomed.DeleteUE(l.Context(), alice, node)
		l.settle()
		if _, err := r.UE(l.Context(), alice, node); errors.Is(err, relay.ErrUnknownUE) {
			want(l, "SM contexts of a deleted UE", len(l.core.contexts), 0)
		}
	})
}

func TestKilledDuringPagedDownlink(t *testing.T) {
	atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
		r := l.withSession()
		l.put(r, alice, idle)
		var accepted []byte
		for number := range byte(2) {
			if _, err := doomed.Transfer(l.Context(), command(number)); err == nil {
				accepted = append(accepted, number)
			}
		}
		l.pass(5 * time.Second)
		if len(l.record(alice).Waiting) > 0 {
			wantAll(l, "events while idle", kinds(l.events(node)), uectx.Page)
		}
		if doomed.PutUE(l.Context(), mm(alice), false) != nil && l.record(alice).Accesses[0].CM == uectx.Idle {
			l.put(r, alice) // the node tries again elsewhere
		}
		l.transfer(r, command(9), nf.TransferInitiated)
		l.pass(5 * time.Second)
		got := l.commandNumbers(l.events(node))
		inOrderOnce := slices.IsSorted(got) && len(slices.Compact(slices.Clone(got))) == len(got)
		if !inOrderOnce || len(got) <= len(accepted) || !slices.Equal(got[:len(accepted)], accepted) {
			l.Fatalf("delivered %v, of which %v and 9 were accepted", got, accepted)
		}
	})
}

func TestKilledDuringPagingFailure(t *testing.T) {
	atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
		r := l.withSession()
		l.put(r, alice, idle)
		answer := l.transfer(r, command(1), nf.AttemptingToReachUE)
		_ = doomed.ReportPagingFailure(l.Context(), alice, node)
		l.settle()
		if len(l.core.failures) == 0 {
			l.Fatal("the sender never heard of the failure")
		}
		want(l, "the notification", l.core.failures[0], nf.TransferFailure{URI: "http://smf-a/failed", UE: alice, MessageID: answer.MessageID, Cause: nf.UENotResponding})
	})
}

func TestKilledWhileCountingAnOrphan(t *testing.T) {
	const afterTheCreate = 4 // moments: the commit has two, and so has the create
	sweep := func(l *lab, doomed *relay.Relay) {
		for range 12 {
			l.advance(5 * time.Minute)
			_ = doomed.Sweep(l.Context())
		}
	}
	for name, orphan := range map[string]func(*lab, *relay.Relay){
		"a create without an answer": func(l *lab, doomed *relay.Relay) {
			l.core.once("create smf-a", func() error {
				l.core.contexts["http://smf-a/sm-contexts/unheard-of"] = nf.SessionKey{}
				return context.DeadlineExceeded
			})
			_, _ = l.trySend(doomed, alice, establishment(5))
			l.core.always("create smf-a", nil)
		},
		"the create of a dead replica": func(l *lab, doomed *relay.Relay) {
			_, _ = l.trySend(l.mortalReplica(&mortal{diesAt: afterTheCreate}), alice, establishment(5))
			sweep(l, doomed)
		},
		"a release that never works": func(l *lab, doomed *relay.Relay) {
			l.core.always("release", fails(nf.ErrNotSent))
			l.must(l.withSession().DeleteUE(l.Context(), alice, node))
			sweep(l, doomed)
			l.settle()
			l.core.always("release", nil)
		},
	} {
		t.Run(name, func(t *testing.T) {
			atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
				l.put(l.replica(), alice)
				orphan(l, doomed)
			})
		})
	}
}

func TestKilledWhileTakingOverAReference(t *testing.T) {
	atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
		r := l.replica()
		l.put(r, alice)
		l.put(r, bob)
		l.send(r, bob, establishment(5), 0)
		l.core.restart()
		_, _ = l.trySend(doomed, alice, establishment(5))
		l.settle()
		l.must(r.DeleteUE(l.Context(), bob, node))
	})
}

func TestKilledAfterACreateThatWasGivenUp(t *testing.T) {
	atEveryDeath(t, func(l *lab, doomed *relay.Relay) {
		l.put(l.replica(), alice)
		l.core.once("create smf-a", func() error {
			l.settle()
			return nil
		})
		_, _ = l.trySend(doomed, alice, establishment(5))
		l.core.always("create smf-a", nil)
	})
}
