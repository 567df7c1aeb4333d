package relay_test

import (
	"context"
	"path"
	"sync"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

const notForwarded = nas.CausePayloadNotForwarded

func fails(err error) func() error { return func() error { return err } }

func n2Report(t nf.N2Type, generation uint64) []relay.SessionUpdate {
	return []relay.SessionUpdate{{Session: 5, Generation: generation, Report: nf.RANReport{N2: nf.N2Info{Type: t, Data: []byte{3}}}}}
}

func (l *lab) report(r *relay.Relay, updates []relay.SessionUpdate) relay.SessionResult {
	l.Helper()
	results, err := r.UpdateSessions(l.Context(), alice, node, nas.Access3GPP, updates)
	l.must(err)
	return results[0]
}

func TestContextIsStoredBeforeEachSMFHearsOfIt(t *testing.T) {
	l := newLab(t)
	r := l.replica()
	l.put(r, alice)
	var stored []string
	look := func(err error) func() error {
		return func() error {
			stored = append(stored, l.record(alice).Session(5).SMF)
			return err
		}
	}
	l.core.once("create smf-a", look(nf.ErrNotSent))
	l.core.once("create smf-b", look(nil))
	want(l, "target", l.send(r, alice, establishment(5), 0).Decision.Target, "smf-b")
	wantAll(l, "the SMF stored at each create", stored, "smf-a", "smf-b")
}

func TestCreateThatMayHaveArrivedIsNotRepeated(t *testing.T) {
	l := newLab(t)
	r := l.replica()
	l.put(r, alice)
	l.core.once("create smf-a", fails(context.DeadlineExceeded))
	l.send(r, alice, establishment(5), notForwarded)
	wantAll(l, "calls", l.core.takeCalls(), "create smf-a")
	wantAll(l, "sessions", l.sessions(alice))
	want(l, "possible orphans", l.count(lifecycle.PossibleOrphan), 1)
}

func TestAcceptAndItsAnswerOvertakeTheCreate(t *testing.T) {
	l := newLab(t)
	r, other := l.replica(), l.replica()
	l.put(r, alice)
	var ran sync.WaitGroup
	var results []relay.SessionResult
	var err error
	l.core.once("create smf-a", func() error {
		l.transfer(other, accept(), nf.TransferInitiated)
		ran.Go(func() {
			results, err = other.UpdateSessions(l.Context(), alice, node, nas.Access3GPP, n2Report(nf.N2SetupResponse, 0))
		})
		time.Sleep(20 * time.Millisecond) // so that the report most likely has to wait
		return nil
	})
	l.send(r, alice, establishment(5), 0)
	ran.Wait()
	l.must(err)
	l.must(results[0].Err)
	wantAll(l, "calls", l.core.takeCalls(), "create smf-a", "update")
	want(l, "the slice of the accept", l.events(node)[0].SNSSAI, slice1)
}

func TestAnAcceptIsNotHeldForAUEWhileItsCreateIsUnanswered(t *testing.T) {
	moves := func(f *uectx.MMContext) { f.Node = "node-2" }
	for name, meanwhile := range map[string]func(*lab, *relay.Relay){
		"it comes back": func(l *lab, r *relay.Relay) {
			l.transfer(r, accept(), nf.TransferInitiated)
			l.put(r, alice, moves)
			l.must(r.NotDelivered(l.Context(), node, l.events(node)[0]))
		},
		"it has waited": func(l *lab, r *relay.Relay) {
			l.put(r, alice, func(f *uectx.MMContext) { f.Accesses[nas.Access3GPP].CM = uectx.Idle })
			l.transfer(r, accept(), nf.AttemptingToReachUE)
			l.put(r, alice, moves)
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			r, other := l.replica(), l.replica()
			l.put(r, alice)
			l.core.once("create smf-a", func() error { meanwhile(l, other); return nil })
			request := establishment(5)
			_, _ = r.SendUplink(l.Context(), &relay.Uplink{UE: alice, Payloads: request.AppendPayloads(nil)}) // whose node is no longer the UE's
			l.settle()
			want(l, "sessions", len(l.record(alice).Sessions), 0)
			for _, e := range l.events("node-2") {
				want(l, "the event", e.Kind, uectx.SessionReleased)
			}
		})
	}
}

func TestCreateThatOutlivesItsContextLeavesNothing(t *testing.T) {
	for name, meanwhile := range map[string]func(*lab){
		"deleted": func(l *lab) { l.must(l.replica().DeleteUE(l.Context(), alice, node)) },
		"put again": func(l *lab) {
			l.must(l.replica().DeleteUE(l.Context(), alice, node))
			l.put(l.replica(), alice)
		},
		"expired": (*lab).settle,
		"deleted long ago": func(l *lab) {
			l.must(l.replica().DeleteUE(l.Context(), alice, node))
			l.settle()
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			r := l.replica()
			l.put(r, alice)
			l.core.once("create smf-a", func() error {
				meanwhile(l)
				return nil
			})
			l.send(r, alice, establishment(5), 0)
			want(l, "SM contexts", len(l.core.contexts), 0)
			l.put(r, alice)
			wantAll(l, "sessions", l.sessions(alice))
			l.checkNothingIsLeft()
		})
	}
}

func TestConcurrentRequestsDecideAgain(t *testing.T) {
	l := newLab(t)
	l.put(l.replica(), alice)
	var requests sync.WaitGroup
	for id := range nas.MaxPDUSessionID {
		requests.Go(func() {
			if _, err := l.trySend(l.replica(), alice, establishment(id+1)); err != nil {
				t.Error(err)
			}
		})
	}
	requests.Wait()
	want(l, "sessions", len(l.sessions(alice)), 15)
	want(l, "creates", creates(l.core.takeCalls()), 15)
	l.settle()
	l.checkAgreement()
}

func TestDuplicateID(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	old := l.record(alice).Key(l.record(alice).Session(5))
	l.core.takeCalls()
	l.core.once("create smf-a", func() error {
		l.transfer(r, accept(), nf.TransferInitiated)
		return nil
	})
	current := l.send(r, alice, establishment(5), 0)
	wantAll(l, "calls", l.core.takeCalls(), "update with release", "create smf-a")
	events := l.events(node)
	wantAll(l, "N2 for the RAN", []nf.N2Type{events[0].N2.Type, events[1].N2.Type}, nf.N2ReleaseCommand, nf.N2SetupRequest)

	// Nothing that comes late for the old session touches the new one.
	l.must(l.report(r, n2Report(nf.N2ReleaseResponse, 0)).Err)
	l.wantError(l.report(r, n2Report(nf.N2SetupFailure, old.Generation)).Err, relay.ErrUnknownSession)
	l.must(r.SMContextStatus(l.Context(), nf.SMContextStatus{Key: old, Released: true}))
	l.must(r.NotDelivered(l.Context(), node, uectx.Event{Kind: uectx.Downlink, UE: alice, Session: 5, Generation: old.Generation, NAS: events[1].NAS}))
	s := l.record(alice).Session(5)
	want(l, "generation", s.Generation, current.Generation)
	want(l, "user plane", s.UserPlane, true)
}

func TestFailedReleaseOfDuplicateIsTriedAgainLater(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.core.once("update with release", fails(context.DeadlineExceeded))
	l.send(r, alice, establishment(5), 0)
	want(l, "SM contexts", len(l.core.contexts), 2)
	l.settle()
	want(l, "SM contexts", len(l.core.contexts), 1)
	l.checkAgreement()
}

func TestReleaseThatNeverWorksIsCounted(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.core.always("release", fails(nf.ErrNotSent))
	l.must(r.DeleteUE(l.Context(), alice, node))
	l.settle()
	want(l, "possible orphans", l.count(lifecycle.PossibleOrphan), 1)
	l.put(r, alice)
	l.checkNothingIsLeft()
}

func TestRestartedSMFHandsOutAnOldReference(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.core.restart()
	l.put(r, bob)
	l.send(r, bob, establishment(5), 0)
	l.core.takeCalls()
	l.send(r, alice, modification(5), notForwarded)
	wantAll(l, "calls", l.core.takeCalls())
	want(l, "the node's reason", l.events(node)[0].Reason, string(lifecycle.ReferenceReused))
	l.send(r, bob, modification(5), 0)
}

func TestOutstandingReleaseSparesTheNewOwnerOfItsReference(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.core.once("release", fails(nf.ErrNotSent))
	l.must(r.DeleteUE(l.Context(), alice, node))
	l.core.restart()
	l.put(r, bob)
	l.send(r, bob, establishment(5), 0)
	l.settle()
	l.send(r, bob, modification(5), 0)
	want(l, "possible orphans", l.count(lifecycle.PossibleOrphan), 0)
}

func TestOnlyA404RemovesAContext(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.core.once("update", fails(context.DeadlineExceeded))
	l.send(r, alice, modification(5), notForwarded)
	wantAll(l, "sessions after a time-out", l.sessions(alice), 5)
	l.core.restart()
	l.send(r, alice, modification(5), notForwarded)
	wantAll(l, "sessions after a 404", l.sessions(alice))
	l.checkNothingIsLeft()
}

func TestContextLastsUntilTheSMFEndsIt(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.send(r, alice, smUplink(5, nas.SMReleaseComplete, nas.NoRequestType), 0)
	l.pass(30 * time.Second)
	l.must(l.report(r, n2Report(nf.N2ReleaseResponse, 0)).Err)
	wantAll(l, "sessions", l.sessions(alice), 5)

	l.settle() // the notification never comes
	wantAll(l, "sessions", l.sessions(alice))
	want(l, "SM contexts", len(l.core.contexts), 0)
}

func TestRejectByCallbackFreesTheID(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.transfer(r, &nf.Transfer{UE: alice, Session: 5, PayloadType: nas.N1SM, Payload: smMessage(5, nas.SMEstablishmentReject)}, nf.TransferInitiated)
	wantAll(l, "sessions", l.sessions(alice))
	wantAll(l, "events", kinds(l.events(node)), uectx.Downlink)
}

func TestSyncSessions(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.send(r, alice, establishment(6), 0)
	active, released, err := r.SyncSessions(l.Context(), alice, node, nas.Access3GPP, nas.SessionsOf(6).With(7))
	l.must(err)
	want(l, "active", active, nas.SessionsOf(6))
	want(l, "released", released, nas.SessionsOf(5))
	_, released, err = r.SyncSessions(l.Context(), alice, node, nas.AccessNon3GPP, 0)
	l.must(err)
	want(l, "released on the other access", released, 0)
	want(l, "SM contexts", len(l.core.contexts), 1)
}

func TestRegistrationsThatEndSessions(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.put(r, alice)
	wantAll(l, "sessions after a plain put", l.sessions(alice), 5)
	l.must(r.PutUE(l.Context(), mm(alice), true))
	wantAll(l, "sessions after a fresh registration", l.sessions(alice))

	l.send(r, alice, establishment(5), 0)
	l.send(r, alice, smUplink(6, nas.SMEstablishmentRequest, nas.InitialEmergencyRequest), 0)
	l.put(r, alice, func(f *uectx.MMContext) { f.Accesses[nas.Access3GPP].AllowedNSSAI = nil })
	wantAll(l, "sessions without their slice", l.sessions(alice), 6)
	want(l, "the node's reason", l.events(node)[0].Reason, string(lifecycle.SliceNotAllowed))
	want(l, "SM contexts", len(l.core.contexts), 1)
}

func TestMovedUEIsSafeFromItsOldNode(t *testing.T) {
	l := newLab(t)
	r := l.withSession()
	l.put(r, bob)
	l.put(r, alice, func(f *uectx.MMContext) { f.Node = "node-2" })
	l.wantError(r.DeleteUE(l.Context(), alice, node), relay.ErrWrongNode)
	deleted, err := r.ResetNode(l.Context(), node)
	l.must(err)
	want(l, "UEs deleted", deleted, 1)
	wantAll(l, "sessions", l.sessions(alice), 5)
}

func TestLaterPayloadsStopWhenTheUEHasGone(t *testing.T) {
	for gone, meanwhile := range map[error]func(*lab){
		relay.ErrUnknownUE: func(l *lab) {
			l.core.once("release", fails(nf.ErrNotSent)) // so that a tombstone stays
			l.must(l.replica().DeleteUE(l.Context(), alice, node))
		},
		relay.ErrWrongNode: func(l *lab) { l.put(l.replica(), alice, func(f *uectx.MMContext) { f.Node = "node-2" }) },
	} {
		t.Run(gone.Error(), func(t *testing.T) {
			l := newLab(t)
			r := l.replica()
			l.put(r, alice)
			l.core.once("create smf-a", func() error {
				meanwhile(l)
				return nil
			})
			first, second := establishment(5), smUplink(6, nas.SMEstablishmentRequest, nas.InitialEmergencyRequest)
			_, err := r.SendUplink(l.Context(), &relay.Uplink{UE: alice, Node: node, Payloads: second.AppendPayloads(first.AppendPayloads(nil))})
			l.wantError(err, gone)
			want(l, "creates", creates(l.core.takeCalls()), 1)
		})
	}
}

// The reference is stored and not yet claimed, so its next owner displaces nobody.
func TestReleaseAsksWhoOwnsTheReference(t *testing.T) {
	const afterStoringTheReference = 6 // moments: two commits and the create
	l := newLab(t)
	r := l.replica()
	l.put(r, alice)
	l.put(r, bob)
	_, _ = l.trySend(l.mortalReplica(&mortal{diesAt: afterStoringTheReference}), alice, establishment(5))
	l.core.restart()
	l.send(r, bob, establishment(5), 0)
	want(l, "the reference", l.record(bob).Session(5).Reference, l.record(alice).Session(5).Reference)
	l.settle()
	l.send(r, bob, modification(5), 0)
}

func TestFormOfTheReferenceThatWorksIsRemembered(t *testing.T) {
	l := newLab(t)
	l.core.uuids = true
	r := l.withSession()
	l.core.workingForm = "http://smf-a/sm-contexts/urn:uuid:" + nf.Reference(path.Base(string(l.record(alice).Session(5).Reference)))
	l.send(r, alice, modification(5), 0)
	want(l, "the stored reference", l.record(alice).Session(5).Reference, l.core.workingForm)
}

func TestForwardingCostsOneReadAndNoWrite(t *testing.T) {
	l, life := newLab(t), new(mortal)
	l.withSession()
	l.send(l.mortalReplica(life), alice, modification(5), 0)
	want(l, "reads", life.reads.Load(), 1)
	want(l, "moments, of which the call to the SMF has two", life.moments, 2)
}

func TestConflictDecidesAgain(t *testing.T) {
	l := newLab(t)
	l.nfs[nf.PCF] = []*nf.Instance{{ID: "pcf"}}
	r := l.replica()
	l.put(r, alice)
	l.core.once("associate", func() error { // between the read and the commit
		l.put(l.replica(), alice, func(f *uectx.MMContext) { f.Flags = uectx.NonAllowedArea })
		return nf.ErrNotSent
	})
	l.send(r, alice, establishment(5), nas.CauseRestrictedServiceArea)
	want(l, "creates", creates(l.core.takeCalls()), 0)
}
