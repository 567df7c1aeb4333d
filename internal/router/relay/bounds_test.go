package relay_test

import (
	"fmt"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/outbox"
	memoryoutbox "github.com/amf-router/amf-router/internal/router/outbox/memory"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

func TestOutstandingCallsAreBounded(t *testing.T) {
	const limit = 128
	l := newLab(t)
	r := l.withAcceptedSession()
	l.core.always("failure", fails(nf.ErrNotSent))
	for range limit + 10 {
		l.transfer(r, command(1), nf.TransferInitiated)
		l.must(r.NotDelivered(l.Context(), node, l.events(node)[0]))
	}
	want(l, "calls outstanding", len(l.record(alice).Tasks), limit)
	want(l, "calls given up", l.count(lifecycle.TaskAbandoned), 10)
}

func TestOutstandingEventsAreBounded(t *testing.T) {
	const limit = 32 + 48
	l := newLab(t)
	l.outbox = memoryoutbox.New(outbox.Limits{Events: 1})
	r := l.withSession()
	l.transfer(r, command(1), nf.TransferInitiated) // fills the node's queue
	for range limit + 10 {
		l.must(r.ReleaseSession(l.Context(), alice, 5))
		l.send(r, alice, establishment(5), 0)
	}
	want(l, "events outstanding", len(l.record(alice).Events), limit)
	want(l, "events dropped", l.count(lifecycle.EventDropped), 10)
	l.settle()
	want(l, "events outstanding after limits.event_age", len(l.record(alice).Events), 0)
}

func TestSubscriptionsAreBoundedAndEndWithTheirUE(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	subscribe := func(lmf int) error {
		_, err := r.Subscribe(l.Context(), alice, nf.N1N2Subscription{Subscriber: fmt.Sprint("lmf-", lmf), N2Class: nf.N2NRPPa})
		return err
	}
	for lmf := range 16 {
		l.must(subscribe(lmf))
	}
	l.wantError(subscribe(16), relay.ErrLimit)
	l.must(subscribe(0)) // replaces its earlier one

	l.core.once("release", fails(nf.ErrNotSent)) // so that a tombstone stays
	l.must(r.DeleteUE(l.Context(), alice, node))
	l.put(r, alice)
	want(l, "subscriptions of the UE that was put again", len(l.record(alice).N1N2Subscriptions), 0)
}

func TestUnnamedSubscribersAreToldApartByAddress(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	for _, uri := range []string{"http://lmf-a/1", "http://lmf-b/1", "http://lmf-a/2"} {
		_, err := r.Subscribe(l.Context(), alice, nf.N1N2Subscription{N1Class: nf.ClassLCS, N1URI: uri})
		l.must(err)
	}
	var uris []string
	for _, s := range l.record(alice).N1N2Subscriptions {
		uris = append(uris, s.N1URI)
	}
	wantAll(l, "subscriptions", uris, "http://lmf-b/1", "http://lmf-a/2")
}

func TestOverridesAreBounded(t *testing.T) {
	l := newLab(t)
	r := l.replica()
	congest := func(n int) error {
		return r.SetCongestion(l.Context(), uectx.Congestion{DNN: nas.DNN(fmt.Sprint("dnn", n))})
	}
	for n := range 256 {
		l.must(congest(n))
	}
	l.wantError(congest(256), relay.ErrLimit)
	_, err := r.Trace(l.Context(), alice, relay.MaxTraceDuration+time.Second)
	l.wantError(err, relay.ErrInvalid)
}

func TestJournalEndsWithItsUEUnlessTraced(t *testing.T) {
	l := newLab(t)
	r := l.replica()
	_, err := r.Trace(l.Context(), bob, time.Hour)
	l.must(err)
	for id, left := range map[nf.UEID]int{alice: 0, bob: 1} {
		l.put(r, id)
		l.must(l.store.Record(l.Context(), id, []uectx.Step{{Message: "a reject"}}, uectx.Retention{Steps: 1, Age: time.Hour}))
		l.must(r.DeleteUE(l.Context(), id, node))
		steps, _, err := r.Steps(l.Context(), id, "")
		l.must(err)
		want(l, "steps left", len(steps), left)
	}
}

func TestConflictsAreBounded(t *testing.T) {
	l := newLab(t)
	r, rival, attempts := l.withSession(), l.replica(), 0
	l.wantError(r.UpdateUE(l.Context(), alice, node, func(*uectx.MMContext) error {
		attempts++
		return rival.PutUE(l.Context(), mm(alice), false)
	}), relay.ErrOverloaded)
	want(l, "attempts", attempts, 32)
}
