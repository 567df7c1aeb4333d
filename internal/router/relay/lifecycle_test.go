package relay_test

import (
	"context"
	"strings"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

func onBothAccesses(f *uectx.MMContext) { f.Accesses[nas.AccessNon3GPP] = f.Accesses[nas.Access3GPP] }

func smTransfer(t nas.SMMessageType) *nf.Transfer {
	return &nf.Transfer{UE: alice, Session: 5, PayloadType: nas.N1SM, Payload: smMessage(5, t)}
}

func n2Transfer(t nf.N2Type) *nf.Transfer {
	return &nf.Transfer{UE: alice, Session: 5, N2Class: nf.N2SM, N2: nf.N2Info{Type: t, Data: []byte{1}}, FailureURI: "http://smf-a/failed"}
}

// withAcceptedSession is [lab.withSession] after the accept has been delivered.
func (l *lab) withAcceptedSession(changes ...func(*uectx.MMContext)) *relay.Relay {
	l.Helper()
	r := l.withSession(changes...)
	l.transfer(r, accept(), nf.TransferInitiated)
	l.events(node)
	l.core.takeCalls()
	return r
}

func (l *lab) sendOver(r *relay.Relay, access nas.Access, t nas.SMMessageType, request nas.RequestType) {
	l.Helper()
	m := smUplink(5, t, request)
	results, err := r.SendUplink(l.Context(), &relay.Uplink{UE: alice, Access: access, Payloads: m.AppendPayloads(nil)})
	l.must(err)
	want(l, "cause", results[0].Decision.Cause, 0)
}

func (l *lab) wantSession(state lifecycle.SessionState, access nas.Access) {
	l.Helper()
	s := l.record(alice).Session(5)
	want(l, "state", lifecycle.StateOf(s), state)
	want(l, "access", s.Access, access)
}

func (l *lab) handover(r *relay.Relay, id nas.PDUSessionID, state nf.HandoverState) error {
	l.Helper()
	return l.report(r, []relay.SessionUpdate{{Session: id, Report: nf.RANReport{Handover: state}}}).Err
}

func TestMoveCountsOnceItIsAccepted(t *testing.T) {
	answers := func(t *nf.Transfer) func(*lab, *relay.Relay) {
		return func(l *lab, r *relay.Relay) {
			l.transfer(r, t, nf.TransferInitiated)
			want(l, "the access of the answer", l.events(node)[0].Access, nas.AccessNon3GPP)
		}
	}
	for name, c := range map[string]struct {
		smf  func(*lab, *relay.Relay)
		want nas.Access
	}{
		"accepted": {answers(accept()), nas.AccessNon3GPP},
		"rejected": {answers(smTransfer(nas.SMEstablishmentReject)), nas.Access3GPP},
		"ignored":  {func(l *lab, _ *relay.Relay) { l.wantSession(lifecycle.Moving, nas.Access3GPP) }, nas.Access3GPP},
		"its accept is lost": {func(l *lab, r *relay.Relay) {
			l.transfer(r, accept(), nf.TransferInitiated)
			l.must(r.NotDelivered(l.Context(), node, l.events(node)[0]))
		}, nas.AccessNon3GPP},
	} {
		for _, overtakes := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				l := newLab(t)
				r := l.withAcceptedSession(onBothAccesses)
				if overtakes {
					l.core.once("update", func() error { c.smf(l, r); return nil })
				}
				if l.sendOver(r, nas.AccessNon3GPP, nas.SMEstablishmentRequest, nas.ExistingPDUSession); !overtakes {
					c.smf(l, r)
				}
				l.settle()
				l.wantSession(lifecycle.Active, c.want)
				l.checkAgreement()
			})
		}
	}
}

func TestNodesMoveThatTheSMFIgnoresDoesNotCount(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession(onBothAccesses)
	report := func(u relay.SessionUpdate) {
		_, err := r.UpdateSessions(l.Context(), alice, node, nas.AccessNon3GPP, []relay.SessionUpdate{u})
		l.must(err)
	}
	report(relay.SessionUpdate{Session: 5, Move: true})
	l.wantSession(lifecycle.Moving, nas.Access3GPP)
	report(n2Report(nf.N2SetupResponse, 0)[0])
	l.wantSession(lifecycle.Active, nas.AccessNon3GPP)
	l.must(l.report(r, n2Report(nf.N2ReleaseResponse, 0)).Err)
	want(l, "user plane after the old access has released its own", l.record(alice).Session(5).UserPlane, true)
}

func TestMASessionOutlivesAReleaseOnOneAccess(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession(onBothAccesses)
	l.sendOver(r, nas.AccessNon3GPP, nas.SMEstablishmentRequest, nas.MAPDURequest)
	l.transfer(r, accept(), nf.TransferInitiated)
	l.sendOver(r, nas.AccessNon3GPP, nas.SMReleaseComplete, nas.NoRequestType)
	l.settle()
	l.send(r, alice, modification(5), 0)

	l.sendOver(r, nas.Access3GPP, nas.SMReleaseComplete, nas.NoRequestType)
	l.settle()
	wantAll(l, "sessions after a release on both", l.sessions(alice))
}

func TestRefusedHandoverKeepsNothingBack(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession()
	l.send(r, alice, establishment(6), 0)
	refused := func(id nas.PDUSessionID, state nf.HandoverState) {
		l.core.once("update", fails(&nf.Refusal{Status: 403}))
		l.wantError(l.handover(r, id, state), nf.ErrRefused)
	}
	refused(5, nf.HandoverPreparing)
	l.transfer(r, command(1), nf.TransferInitiated)
	wantAll(l, "commands", l.commandNumbers(l.events(node)), 1)

	l.must(l.handover(r, 5, nf.HandoverPreparing))
	refused(6, nf.HandoverPreparing)
	l.transfer(r, command(2), nf.TransferInitiated)
	wantAll(l, "commands while session 5 is handed over", l.commandNumbers(l.events(node)))
	refused(5, nf.HandoverPrepared)
	wantAll(l, "commands", l.commandNumbers(l.events(node)), 2)
}

func TestTransfersWaitForTheEndOfAHandover(t *testing.T) {
	for name, end := range map[string]func(*lab, *relay.Relay) (at string){
		"completed": func(l *lab, r *relay.Relay) string { l.must(l.handover(r, 5, nf.HandoverCompleted)); return node },
		"cancelled": func(l *lab, r *relay.Relay) string { l.must(l.handover(r, 5, nf.HandoverCancelled)); return node },
		"never":     func(l *lab, _ *relay.Relay) string { l.pass(20 * time.Second); return node },
		"at another node": func(l *lab, r *relay.Relay) string {
			l.put(r, alice, func(f *uectx.MMContext) { f.Node = "node-2" })
			return "node-2"
		},
		"idle": func(l *lab, r *relay.Relay) string {
			l.put(r, alice, idle)
			wantAll(l, "events", kinds(l.events(node)), uectx.Page)
			l.put(r, alice)
			return node
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			r := l.withAcceptedSession()
			l.transfer(r, command(1), nf.TransferInitiated)
			inFlight := l.events(node)[0]
			l.must(l.handover(r, 5, nf.HandoverPreparing))
			l.transfer(r, command(2), nf.TransferInitiated)
			l.must(r.NotDelivered(l.Context(), node, inFlight))
			l.pass(10 * time.Second)
			l.must(l.handover(r, 5, nf.HandoverPrepared))
			l.put(r, alice) // a new location
			l.pass(10 * time.Second)
			wantAll(l, "events during the handover", kinds(l.events(node)))
			wantAll(l, "commands", l.commandNumbers(l.events(end(l, r))), 1, 2)
			want(l, "failure notifications", len(l.core.failures), 0)
		})
	}
}

func TestDownlinkOfAUEThatWentIdleIsKept(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession()
	skippable := command(9)
	skippable.SkipIfIdle = true
	for _, transfer := range []*nf.Transfer{command(1), skippable, command(2), command(3)} {
		l.transfer(r, transfer, nf.TransferInitiated)
	}
	queued := l.events(node)
	l.put(r, alice, idle)
	l.must(r.NotDelivered(l.Context(), node, queued[0]))
	l.transfer(r, command(4), nf.AttemptingToReachUE)
	for _, e := range queued[:3] { // the first report is repeated
		l.must(r.NotDelivered(l.Context(), node, e))
	}
	wantAll(l, "events", kinds(l.events(node)), uectx.Page)
	l.put(r, alice)
	l.must(r.NotDelivered(l.Context(), node, queued[3])) // the UE was quicker than this report
	wantAll(l, "commands", l.commandNumbers(l.events(node)), 1, 2, 4, 3)
	want(l, "failure notifications, for the one with skipInd", len(l.core.failures), 1)
}

func TestResetTakesBackTheNodesQueue(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession()
	l.put(r, bob)
	l.transfer(r, command(1), nf.TransferInitiated)
	l.transfer(r, &nf.Transfer{UE: bob, PayloadType: nas.SMS, Payload: []byte{1}, FailureURI: "http://smsf/failed"}, nf.TransferInitiated)
	l.transfer(r, command(2), nf.TransferInitiated)
	l.put(r, alice, func(f *uectx.MMContext) { f.Node = "node-2" })
	_, err := r.ResetNode(l.Context(), node)
	l.must(err)
	wantAll(l, "commands at the new node", l.commandNumbers(l.events("node-2")), 1, 2)
	wantAll(l, "events at the old node", kinds(l.events(node)))
	l.must(r.Sweep(l.Context()))
	want(l, "failure notifications", len(l.core.failures), 1)
	want(l, "whose", l.core.failures[0].UE, bob)
}

func TestPagedSessionIsSetUpOnce(t *testing.T) {
	for _, order := range []string{"sync activate connect", "sync connect activate"} {
		t.Run(order, func(t *testing.T) {
			l := newLab(t)
			r := l.withAcceptedSession()
			l.put(r, alice, idle)
			l.transfer(r, n2Transfer(nf.N2SetupRequest), nf.AttemptingToReachUE)
			want(l, "the page's sessions", l.events(node)[0].Sessions, nas.SessionsOf(5))
			activate := []relay.SessionUpdate{{Session: 5, Report: nf.RANReport{UserPlane: nf.Activating}}}
			for step := range strings.FieldsSeq(order) {
				switch step {
				case "sync":
					_, _, err := r.SyncSessions(l.Context(), alice, node, nas.Access3GPP, nas.SessionsOf(5))
					l.must(err)
					wantAll(l, "events before the sync", kinds(l.events(node)))
				case "activate":
					want(l, "user plane", l.report(r, activate).UserPlane, nf.Activating)
				default:
					l.put(r, alice)
				}
			}
			wantAll(l, "events", kinds(l.events(node)), uectx.Downlink)
			wantAll(l, "calls", l.core.takeCalls())

			l.put(r, alice, idle)
			l.put(r, alice)
			l.must(l.report(r, activate).Err)
			wantAll(l, "calls for the next service request", l.core.takeCalls(), "update")
		})
	}
}

func TestLoneN2ReleaseSkipsAnIdleUE(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession()
	l.put(r, alice, idle)
	release := n2Transfer(nf.N2ReleaseCommand)
	release.SkipIfIdle = true
	l.transfer(r, release, nf.N1NotTransferred)
	wantAll(l, "events", kinds(l.events(node)))
}

func TestAcceptThatNeverComesIsReported(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.wantSession(lifecycle.AwaitingAccept, nas.Access3GPP)
	l.pass(15 * time.Second) // less than T3580
	l.wantSession(lifecycle.AcceptOverdue, nas.Access3GPP)
	l.settle()
	want(l, "incidents", l.count(lifecycle.NoAccept), 1)
	want(l, "the hint", strings.Contains(l.notes[0].Detail, "sbi.advertise"), true)
	l.transfer(r, accept(), nf.TransferInitiated)
	l.wantSession(lifecycle.Active, nas.Access3GPP)
}

func TestAcceptCostsOneWrite(t *testing.T) {
	l, life := newLab(t), new(mortal)
	l.withSession()
	l.transfer(l.mortalReplica(life), accept(), nf.TransferInitiated)
	want(l, "moments, of which the commit and the append have two each", life.moments, 4)
	l.settle()
	want(l, "incidents", len(l.notes), 0)
}

func TestOutcomeOfAnEstablishment(t *testing.T) {
	reject := smTransfer(nas.SMEstablishmentReject)
	reject.Payload = append(reject.Payload, 27)
	for name, c := range map[string]struct {
		create   error
		transfer *nf.Transfer
		inResult lifecycle.Outcome
		reported []string
	}{
		"an accept":       {transfer: accept(), reported: []string{"accepted 0 smf-a"}},
		"a late reject":   {transfer: reject, reported: []string{"rejected 27 smf-a"}},
		"only a 201":      {reported: []string{"unanswered 0 smf-a"}},
		"a refusal":       {create: &nf.Refusal{Status: 400}, inResult: lifecycle.OutcomeRejected, reported: []string{"rejected 0 smf-a"}},
		"a time-out":      {create: context.DeadlineExceeded, inResult: lifecycle.OutcomeUnanswered, reported: []string{"unanswered 0 smf-a"}},
		"no SMF is there": {create: nf.ErrNotSent},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			r := l.replica()
			l.put(r, alice)
			l.core.once("create smf-a", fails(c.create))
			l.core.once("create smf-b", fails(c.create))
			result, err := l.trySend(r, alice, establishment(5))
			l.must(err)
			want(l, "in the result", result.SessionOutcome, c.inResult)
			if c.transfer != nil {
				l.transfer(r, c.transfer, nf.TransferInitiated)
			}
			l.settle()
			wantAll(l, "reported", l.outcomes, c.reported...)
		})
	}
}

func TestReleaseOnAnAccessThatTheSessionHasLeftEndsNothing(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession(onBothAccesses)
	l.sendOver(r, nas.AccessNon3GPP, nas.SMEstablishmentRequest, nas.ExistingPDUSession)
	l.transfer(r, accept(), nf.TransferInitiated)
	l.sendOver(r, nas.Access3GPP, nas.SMReleaseComplete, nas.NoRequestType)
	l.settle()
	l.wantSession(lifecycle.Active, nas.AccessNon3GPP)
}

func TestMASessionRegainsAnAccessWithItsResources(t *testing.T) {
	l := newLab(t)
	r := l.withAcceptedSession(onBothAccesses)
	l.sendOver(r, nas.AccessNon3GPP, nas.SMEstablishmentRequest, nas.MAPDURequest)
	l.transfer(r, accept(), nf.TransferInitiated)
	l.sendOver(r, nas.Access3GPP, nas.SMReleaseComplete, nas.NoRequestType)
	l.must(l.report(r, n2Report(nf.N2SetupResponse, 0)).Err)
	l.sendOver(r, nas.AccessNon3GPP, nas.SMReleaseComplete, nas.NoRequestType)
	l.settle()
	wantAll(l, "sessions", l.sessions(alice), 5)
}

func TestReleaseAssistanceEndsWithItsConnection(t *testing.T) {
	for _, ddx := range []nas.DDX{nas.DDXNoFurtherData, nas.DDXSingleDownlink} {
		l := newLab(t)
		r := l.withAcceptedSession()
		data := nas.ULNASTransport{PayloadContainerType: nas.CIoTUserData, Payload: []byte{1}, PDUSessionID: 5, HasPDUSessionID: true, DDX: ddx}
		queued := &relay.Uplink{UE: alice, Payloads: data.AppendPayloads(nil)}
		r.Admit(l.Context(), queued, true)
		l.put(r, alice, idle)
		l.put(r, alice)
		_, err := r.SendUplink(l.Context(), queued)
		l.must(err)
		l.transfer(r, &nf.Transfer{UE: alice, Session: 5, PayloadType: nas.CIoTUserData, Payload: []byte{2}}, nf.TransferInitiated)
		wantAll(l, "events on the next connection", kinds(l.events(node)), uectx.Downlink)
	}
}
