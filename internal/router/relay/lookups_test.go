package relay_test

import (
	"context"
	"sync"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

func withDNN(m nas.ULNASTransport, dnn nas.DNN) nas.ULNASTransport {
	m.DNN = dnn
	return m
}

func TestSubscriptionFromTheUDM(t *testing.T) {
	l := newLab(t)
	l.nfs[nf.UDM] = []*nf.Instance{{ID: "udm"}}
	l.core.subscription = mm(alice).Subscription
	r := l.withSession(func(f *uectx.MMContext) { f.Subscription = nil })
	wantAll(l, "the first session", l.core.takeCalls(), "subscription", "subscribe", "create smf-a")
	l.send(l.replica(), alice, establishment(6), 0)
	wantAll(l, "from the cache", l.core.takeCalls(), "create smf-a")

	l.must(r.SubscriptionChanged(l.Context(), alice))
	l.send(r, alice, withDNN(establishment(7), "ims"), nas.CauseDNNNotSupportedOrSubscribed)
	wantAll(l, "after a notification", l.core.takeCalls(), "subscription")

	l.core.subscription = &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"ims"}}}}
	l.advance(3 * time.Second)
	l.send(r, alice, withDNN(establishment(7), "ims"), 0)
	wantAll(l, "after an edit without a notification", l.core.takeCalls(), "subscription", "create smf-a")

	l.advance(time.Hour)
	l.core.once("subscription", fails(nf.ErrNotSent))
	l.send(r, alice, withDNN(establishment(8), "ims"), 0) // stale, while the UDM is away
	l.core.once("subscription", fails(&nf.Refusal{Status: 404}))
	l.send(r, alice, withDNN(establishment(9), "ims"), notForwarded) // but not once it has removed the subscriber

	l.core.takeCalls()
	l.must(r.DeleteUE(l.Context(), alice, node))
	calls := l.core.takeCalls()
	want(l, "the last call", calls[len(calls)-1], "unsubscribe")
}

func TestAMPolicyAssociation(t *testing.T) {
	l := newLab(t)
	l.nfs[nf.PCF] = []*nf.Instance{{ID: "pcf"}}
	r := l.replica()
	l.put(r, alice)
	unsubscribed := withDNN(establishment(5), "carrier")

	_, err := r.Explain(l.Context(), &relay.Uplink{UE: alice, Payloads: unsubscribed.AppendPayloads(nil)})
	l.must(err)
	wantAll(l, "an explanation", l.core.takeCalls())

	want(l, "selected DNN", l.send(r, alice, unsubscribed, 0).Decision.Establishment.SelectedDNN, "internet")
	wantAll(l, "the first session", l.core.takeCalls(), "associate", "replace DNN", "create smf-a")

	l.core.once("create smf-a", fails(&nf.Refusal{Status: 403, Cause: "SUBSCRIPTION_DENIED"}))
	l.send(r, alice, establishment(6), notForwarded)
	l.core.once("associate", fails(nf.ErrNotSent))
	l.send(r, alice, establishment(6), 0)
	wantAll(l, "after the PCF has lost it", l.core.takeCalls(), "create smf-a", "dissociate", "associate", "create smf-a")
}

func TestSMSActivation(t *testing.T) {
	l := newLab(t)
	l.nfs[nf.SMSF] = []*nf.Instance{{ID: "smsf"}}
	r := l.replica()
	for range 2 {
		l.put(r, alice, func(f *uectx.MMContext) { f.SMSF = "smsf" })
	}
	l.core.once("SMS", fails(&nf.Refusal{Status: 404}))
	l.send(r, alice, nas.ULNASTransport{PayloadContainerType: nas.SMS, Payload: []byte{1}}, 0)
	l.must(r.DeleteUE(l.Context(), alice, node))
	wantAll(l, "calls", l.core.takeCalls(), "activate smsf", "SMS", "activate smsf", "SMS", "deactivate smsf")
}

func TestOverridesReachOtherReplicas(t *testing.T) {
	l := newLab(t)
	r, other := l.replica(), l.replica()
	ctx, stop := context.WithCancel(l.Context())
	var running sync.WaitGroup
	running.Go(func() { other.Run(ctx) })
	defer running.Wait()
	defer stop()

	l.put(r, alice)
	_, _, err := r.DrainSMF(ctx, "smf-x", false)
	l.wantError(err, relay.ErrUnknownSMF)
	_, _, err = r.DrainSMF(ctx, "smf-a", false)
	l.must(err)
	l.must(r.SetCongestion(ctx, uectx.Congestion{DNN: "internet"}))
	testenv.Eventually(t, "the other replica to poll", func() bool { return len(other.Policy().Congestion) == 1 })
	l.send(other, alice, establishment(5), nas.CauseCongestion)
	cleared, err := other.ClearCongestion(ctx, "INTERNET", nas.SNSSAI{})
	l.must(err)
	want(l, "cleared", cleared, 1)
	want(l, "target", l.send(other, alice, establishment(5), 0).Decision.Target, "smf-b")
}

func TestNodeThatStaysAwayIsReset(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.transfer(r, command(1), nf.TransferInitiated)
	l.advance(25 * time.Hour)
	ctx, stop := context.WithCancel(l.Context())
	var running sync.WaitGroup
	running.Go(func() { r.Run(ctx) })
	testenv.Eventually(t, "the reset", func() bool { return l.count(lifecycle.NodeReset) == 1 })
	stop()
	running.Wait()
	want(l, "SM contexts", len(l.core.contexts), 0)
}

func TestMaxUEs(t *testing.T) {
	l := newLab(t)
	l.limits.MaxUEs = 1
	r := l.replica()
	l.put(r, alice)
	l.put(r, alice)
	l.wantError(r.PutUE(l.Context(), mm(bob), false), relay.ErrLimit)
	l.must(r.DeleteUE(l.Context(), alice, node))
	l.put(r, bob)
}

func TestOverloadServesPriorityFirst(t *testing.T) {
	const carol nf.UEID = "imsi-001010000000003"
	l := newLab(t)
	l.limits.UplinksInFlight = 4
	r := l.withSession(func(f *uectx.MMContext) { f.Flags = uectx.HighPriority })
	l.put(r, bob)
	l.put(r, carol)
	l.send(r, bob, establishment(5), 0)

	hang, hanging := make(chan struct{}), make(chan struct{})
	var uplinks sync.WaitGroup
	defer uplinks.Wait()
	defer close(hang)
	l.core.always("update", func() error {
		hanging <- struct{}{}
		<-hang
		return nil
	})
	occupy := func() {
		uplinks.Go(func() { _, _ = l.trySend(r, alice, modification(5)) })
		<-hanging
	}
	for range 3 {
		occupy()
	}
	backOff := l.send(r, bob, establishment(6), nas.CauseCongestion).Decision.BackOff
	want(l, "a back-off within its bounds", backOff >= 10*time.Second && backOff <= time.Minute, true)
	_, err := l.trySend(r, bob, smUplink(5, nas.SMReleaseRequest, nas.NoRequestType))
	l.wantError(err, relay.ErrOverloaded)
	l.send(r, alice, establishment(6), 0)

	occupy()
	_, err = l.trySend(r, bob, establishment(6))
	l.wantError(err, relay.ErrOverloaded)
	l.send(r, carol, smUplink(5, nas.SMEstablishmentRequest, nas.InitialEmergencyRequest), 0)
}
