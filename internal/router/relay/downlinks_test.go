package relay_test

import (
	"strings"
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

func (l *lab) refused(r *relay.Relay, t *nf.Transfer, want error) {
	l.Helper()
	_, err := r.Transfer(l.Context(), t)
	l.wantError(err, want)
}

func TestWaitingDownlinksAreBounded(t *testing.T) {
	l := newLab(t)
	l.limits = relay.Limits{WaitingDownlinks: 2, WaitingBytes: 100, PagingTimeout: 10 * time.Second}
	r := l.withSession()
	l.put(r, alice, idle)
	large := command(0)
	large.Payload = append(large.Payload, make([]byte, 100)...)
	l.refused(r, large, relay.ErrLimit)
	l.transfer(r, command(1), nf.AttemptingToReachUE)
	l.transfer(r, command(2), nf.AttemptingToReachUE)
	l.refused(r, command(3), relay.ErrLimit)

	l.pass(15 * time.Second)
	want(l, "failure notifications", len(l.core.failures), 2)
	l.put(r, alice)
	wantAll(l, "events", kinds(l.events(node)), uectx.Page)
}

func TestUplinkWakesTheUE(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.put(r, alice, idle)
	l.transfer(r, command(1), nf.AttemptingToReachUE)
	l.send(r, alice, modification(5), 0)
	wantAll(l, "commands", l.commandNumbers(l.events(node)), 1)
}

func TestNoResourcesAreSetUpForASessionThatEndedDuringPaging(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.put(r, alice, idle)
	setup := accept()
	setup.PayloadType, setup.Payload, setup.FailureURI = 0, nil, "http://smf-a/failed"
	l.transfer(r, setup, nf.AttemptingToReachUE)
	l.transfer(r, command(1), nf.AttemptingToReachUE)
	l.must(r.ReleaseSession(l.Context(), alice, 5))
	l.put(r, alice)

	events := l.events(node)
	wantAll(l, "events", kinds(events), uectx.Page, uectx.SessionReleased, uectx.Downlink)
	wantAll(l, "commands", l.commandNumbers(events), 1)
	want(l, "downlinks given up", l.count(lifecycle.NotDelivered), 1)
}

func TestWaitingPayloadsShareAMessage(t *testing.T) {
	l := newLab(t)
	capable := func(f *uectx.MMContext) { f.Supports = uectx.MultiplePayloads }
	r := l.withSession()
	l.put(r, alice, capable, idle)
	for _, transfer := range []*nf.Transfer{command(1), {UE: alice, PayloadType: nas.SMS, Payload: []byte{2}}, command(3), accept(), command(4)} {
		l.transfer(r, transfer, nf.AttemptingToReachUE)
	}
	l.put(r, alice, capable)
	events := l.events(node)
	wantAll(l, "events", kinds(events), uectx.Page, uectx.Downlink, uectx.Downlink, uectx.Downlink)
	combined, err := nas.DecodeDLNASTransport(events[1].NAS)
	l.must(err)
	want(l, "type", combined.PayloadContainerType, nas.MultiplePayloads)
	want(l, "entries", combined.Payload[0], 3)
	want(l, "senders", len(events[1].Senders), 2)
}

func TestTransfersThatAreRefused(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	r.Configure(relay.Settings{RejectDuringHandover: true})
	l.must(l.handover(r, 5, nf.HandoverPreparing))
	l.refused(r, command(1), lifecycle.ErrHandoverOngoing)
	l.must(l.handover(r, 5, nf.HandoverCompleted))
	l.transfer(r, command(1), nf.TransferInitiated)
	l.must(l.handover(r, 5, nf.HandoverPreparing))
	l.advance(time.Minute) // a handover that the node never ends
	l.transfer(r, command(2), nf.TransferInitiated)

	l.refused(r, &nf.Transfer{UE: alice, Session: 6, PayloadType: nas.N1SM, Payload: []byte{1}}, relay.ErrUnknownSession)
	l.refused(r, &nf.Transfer{UE: bob, PayloadType: nas.SMS, Payload: []byte{1}}, relay.ErrUnknownUE)
	l.refused(r, &nf.Transfer{UE: alice, PayloadType: nas.SMS, Payload: make([]byte, 1<<16)}, relay.ErrInvalid)
	l.put(r, alice, idle)
	l.refused(r, &nf.Transfer{UE: alice, Session: 5, N2Class: nf.N2SM, N2: nf.N2Info{Type: nf.N2ReleaseCommand, Data: []byte{1}}}, lifecycle.ErrIdle)
	l.put(r, alice, idle, func(f *uectx.MMContext) { f.Flags = uectx.MICO })
	l.refused(r, command(3), lifecycle.ErrUnreachable)
}

func TestFullQueueRefusesTheNFAndKeepsWhatWasAccepted(t *testing.T) {
	l := newLab(t)
	l.outbox = memoryoutbox.New(outbox.Limits{Events: 2})
	r := l.withSession()
	l.put(r, alice, idle)
	l.transfer(r, command(1), nf.AttemptingToReachUE)
	l.transfer(r, command(2), nf.AttemptingToReachUE)
	l.put(r, alice) // no room behind the page
	l.transfer(r, command(3), nf.TransferInitiated)

	var got []byte
	for range 3 {
		got = append(got, l.commandNumbers(l.events(node))...)
		l.pass(5 * time.Second)
	}
	wantAll(l, "commands", got, 1, 2, 3)

	l.transfer(r, command(4), nf.TransferInitiated)
	l.transfer(r, command(5), nf.TransferInitiated)
	l.refused(r, command(6), outbox.ErrFull)
}

func TestNotDelivered(t *testing.T) {
	l := newLab(t)
	r := l.withSession(onBothAccesses)
	giveBack := func(from string) { l.must(r.NotDelivered(l.Context(), from, l.events(from)[0])) }

	l.transfer(r, &nf.Transfer{UE: alice, PayloadType: nas.SMS, Payload: []byte{1}, FailureURI: "http://smsf/failed"}, nf.TransferInitiated)
	giveBack(node)
	again := l.events(node)[0]
	want(l, "the access of the second try", again.Access, nas.AccessNon3GPP)
	l.must(r.NotDelivered(l.Context(), node, again))
	want(l, "failure notifications", len(l.core.failures), 1)

	l.transfer(r, accept(), nf.TransferInitiated)
	l.put(r, alice, func(f *uectx.MMContext) { f.Node = "node-2" })
	giveBack(node)
	wantAll(l, "sessions while the accept follows the UE", l.sessions(alice), 5)
	giveBack("node-2")
	wantAll(l, "sessions whose accept is lost", l.sessions(alice))
	want(l, "SM contexts", len(l.core.contexts), 0)
}

func TestAnExpiredDownlinkIsCalledThat(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.transfer(r, command(1), nf.TransferInitiated)
	event := l.events(node)[0]
	event.Expires = time.UnixMilli(1)
	l.must(r.NotDelivered(l.Context(), node, event))
	want(l, "the incident says so", strings.Contains(l.notes[0].Detail, "expired"), true)
}

func TestReleaseAssistance(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	data := func(ddx nas.DDX) nas.ULNASTransport {
		return nas.ULNASTransport{PayloadContainerType: nas.CIoTUserData, Payload: []byte{1}, PDUSessionID: 5, HasPDUSessionID: true, DDX: ddx}
	}
	answer := func() error {
		l.transfer(r, &nf.Transfer{UE: alice, Session: 5, PayloadType: nas.CIoTUserData, Payload: []byte{2}}, nf.TransferInitiated)
		return nil
	}
	l.send(r, alice, data(nas.DDXNoFurtherData), 0)
	wantAll(l, "no further data", kinds(l.events(node)), uectx.ReleaseConnection)

	l.core.once("MO data", answer)
	l.send(r, alice, data(nas.DDXSingleDownlink), 0)
	l.must(answer())
	wantAll(l, "a single downlink", kinds(l.events(node)), uectx.Downlink, uectx.ReleaseConnection, uectx.Downlink)

	l.send(r, alice, data(nas.DDXSingleDownlink), 0)
	l.send(r, alice, data(nas.DDXNoInformation), 0)
	l.must(answer())
	wantAll(l, "more uplink after all", kinds(l.events(node)), uectx.Downlink)
}

func TestReleaseAssistanceBesideAnSMS(t *testing.T) {
	l := newLab(t)
	l.nfs[nf.SMSF] = []*nf.Instance{{ID: "smsf"}}
	r := l.replica()
	l.put(r, alice, func(f *uectx.MMContext) { f.SMSF = "smsf" })
	m := nas.ControlPlaneServiceRequest{PayloadContainerType: nas.SMS, Payload: []byte{1}, DDX: nas.DDXNoFurtherData}
	_, err := r.SendUplink(l.Context(), &relay.Uplink{UE: alice, Payloads: m.AppendPayloads(nil)})
	l.must(err)
	wantAll(l, "events", kinds(l.events(node)), uectx.ReleaseConnection)
}

func TestConnectionIsKeptForTheAnswerToAnotherEntry(t *testing.T) {
	last := nas.ULNASTransport{PayloadContainerType: nas.CIoTUserData, Payload: []byte{1}, PDUSessionID: 5, HasPDUSessionID: true, DDX: nas.DDXNoFurtherData}
	for name, c := range map[string]struct {
		other nas.ULNASTransport
		want  []uectx.EventKind
	}{
		"a reject":      {other: modification(6)},
		"a new session": {other: establishment(6)},
		"more data":     {last, []uectx.EventKind{uectx.ReleaseConnection}},
	} {
		l := newLab(t)
		r := l.withSession()
		m, err := nas.CombineUplinks([]nas.ULNASTransport{last, c.other})
		l.must(err)
		l.send(r, alice, m, 0)
		wantAll(l, name, kinds(l.events(node)), c.want...)
	}
}

func TestRevocationMarksAUEThatCannotBeReached(t *testing.T) {
	l := newLab(t)
	r := l.replica()
	l.put(r, alice, idle, func(f *uectx.MMContext) { f.Flags = uectx.MICO })
	l.must(r.UAVNotification(l.Context(), nf.UAVNotification{UE: alice, Revoked: true}))
	l.put(r, alice)
	want(l, "barred", l.record(alice).UASBarred(), true)
}

func TestAUEThatMovesGetsNoDownlinkTwice(t *testing.T) {
	at := func(node string) func(*uectx.MMContext) { return func(f *uectx.MMContext) { f.Node = node } }
	t.Run("a replica has died after queueing it", func(t *testing.T) {
		l := newLab(t)
		r := l.withAcceptedSession()
		l.transfer(r, command(1), nf.TransferInitiated)
		before := l.record(alice)
		after := before.Clone()
		after.Events, after.EventsDue = l.events(node), l.now()
		l.must(l.store.Commit(l.Context(), before, after))
		l.put(r, alice, at("node-2"))
		l.pass(time.Minute)
		wantAll(l, "commands at the new node", l.commandNumbers(l.events("node-2")))
		want(l, "events in the record", len(l.record(alice).Events), 0)
	})
	t.Run("a slow replica queues it after the move", func(t *testing.T) {
		l := newLab(t)
		r := l.withAcceptedSession()
		l.transfer(r, command(1), nf.TransferInitiated)
		before := l.record(alice)
		after := before.Clone()
		after.Events, after.EventsDue = l.events(node), l.now()
		after.Events[0].ID += 100 // which no queue has had
		slow := after.Events[0]
		l.must(l.store.Commit(l.Context(), before, after))
		l.put(r, alice, at("node-2"))
		l.pass(time.Minute)
		l.must(l.outbox.Append(l.Context(), node, slow))
		for _, e := range l.events(node) {
			l.must(r.NotDelivered(l.Context(), node, e))
		}
		wantAll(l, "commands at the new node", l.commandNumbers(l.events("node-2")), 1)
	})
	t.Run("its node gives it back twice", func(t *testing.T) {
		l := newLab(t)
		r := l.withAcceptedSession()
		l.transfer(r, command(1), nf.TransferInitiated)
		event := l.events(node)[0]
		for _, next := range []string{"node-2", "node-3"} {
			l.put(r, alice, at(next))
			l.must(r.NotDelivered(l.Context(), node, event))
		}
		wantAll(l, "commands", l.commandNumbers(append(l.events("node-2"), l.events("node-3")...)), 1)
		l.settle()
		want(l, "tasks", len(l.record(alice).Tasks), 0)
	})
}

func TestAnAcceptThatExpiresAtAFormerNodeEndsNoSession(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.transfer(r, accept(), nf.TransferInitiated)
	unacknowledged := l.events(node)[0]
	l.put(r, alice, func(f *uectx.MMContext) { f.Node = "node-2" })
	l.pass(time.Hour)
	l.must(r.NotDelivered(l.Context(), node, unacknowledged))
	want(l, "sessions", len(l.record(alice).Sessions), 1)
}
