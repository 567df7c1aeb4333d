package restarts_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// afterCreate runs a hook between the SMF's answer to the next create and its storing.
type afterCreate struct {
	relay.NFs
	hook atomic.Pointer[func() error]
}

func (a *afterCreate) install(o *relay.Options) { a.NFs, o.NFs = o.NFs, a }

func (a *afterCreate) once(hook func() error) { a.hook.Store(&hook) }

func (a *afterCreate) CreateSMContext(ctx context.Context, smf *nf.Instance, request *nf.CreateSMContext) (nf.SMAnswer, error) {
	answer, err := a.NFs.CreateSMContext(ctx, smf, request)
	if err != nil {
		return answer, err
	}
	if hook := a.hook.Swap(nil); hook != nil {
		err = (*hook)()
	}
	return answer, err
}

// loseAnswer has a UE's create reach the SMF, and its 201 go missing.
func (r *rig) loseAnswer(n int, changes ...func(*relay.Options)) {
	r.Helper()
	var nfs afterCreate
	at := r.replica(append(changes, nfs.install)...)
	nfs.once(func() error { return context.DeadlineExceeded })
	r.put(at, n, uectx.Connected)
	r.eventually("the create", func() bool {
		_, err := r.try(at, n, nas.SMEstablishmentRequest, nas.InitialRequest)
		r.must(err)
		return nfs.hook.Load() == nil
	})
}

func TestAnOldReferenceIsNotUsedThoughTheAnswerThatReusesItIsLost(t *testing.T) {
	r := newRig(t)
	old := r.replica()
	r.establish(old, 1, 3)
	r.must(r.smf.Restart())
	r.loseAnswer(4)

	want(r, "a message at a replica that was there", r.modify(old, 1), "smf_not_found")
	want(r, "a message at a new replica", r.modify(r.replica(), 2), "smf_not_found")
	r.must(old.DeleteUE(t.Context(), ue(3), relay.AnyNode))
	want(r, "messages to the wrong UE", r.strays(), 0)
	want(r, "contexts at the SMF", len(r.smf.Contexts()), 1)
	want(r, "restarts", r.count(lifecycle.SMFRestart), 1)
}

// The check of the test above fires.
func TestWithoutProbesTheOldReferenceReachesAnotherUE(t *testing.T) {
	r := newRig(t)
	r.establish(r.replica(asReleased), 1, 1)
	r.must(r.smf.Restart())
	r.loseAnswer(2, asReleased)
	r.modify(r.replica(asReleased), 1)
	want(r, "messages to the wrong UE", r.strays(), 1)
}

func TestARestartIsNoticedWithoutARequestAndEachUEIsTold(t *testing.T) {
	r := newRig(t)
	a, b := r.replica(), r.replica()
	r.establish(a, 1, 2)
	r.put(b, 2, uectx.Idle)
	r.must(r.smf.Restart())
	r.eventually("the sessions to end", func() bool {
		r.tend(a)
		r.tend(b)
		return r.count(lifecycle.SessionsEnded) > 0
	})
	r.wantSessions(2)
	want(r, "restarts", r.count(lifecycle.SMFRestart), 1)
	want(r, "the connected UE", r.told(1), "smf_restarted release")
	want(r, "the idle UE", r.told(2), "smf_restarted page")
	for range 2 {
		r.put(b, 1, uectx.Idle)
		r.put(b, 1, uectx.Connected)
	}
	want(r, "that UE once it was idle", r.told(1), "smf_restarted release page")
	owners, _, err := r.store.Owners(t.Context(), 0)
	r.must(err)
	want(r, "claims", len(owners), 0)
}

func TestBySettingTheUEIsDeregistered(t *testing.T) {
	r := newRig(t)
	at := r.replica(func(o *relay.Options) { o.Settings.DeregisterOnLoss = true })
	r.establish(at, 1, 1)
	r.must(r.smf.Restart())
	r.modify(at, 1)
	r.put(at, 1, uectx.Idle)
	want(r, "the UE", r.told(1), "smf_restarted deregister")
	r.must(at.DeleteUE(r.Context(), ue(1), "node")) // before it has acknowledged the events
	want(r, "dropped events", r.count(lifecycle.EventDropped), 0)
}

func TestABrokenConnectionEndsNoSessionThatIsAlive(t *testing.T) {
	r := newRig(t, asOpen5GS)
	at := r.replica()
	r.establish(at, 1, 100)
	for n := 1; n < 100; n++ {
		r.must(r.smf.DropSilently(ue(n), sessionID))
	}
	reopen, err := r.smf.ClosePort(t.Context())
	r.must(err)
	r.must(reopen())
	want(r, "a message of the one live session", r.modify(at, 100), "")
	want(r, "restarts", r.count(lifecycle.SMFRestart), 0)
}

func TestANewConnectionCostsOneProbeAndAMessageNone(t *testing.T) {
	r := newRig(t)
	r.establish(r.replica(), 1, 10)
	at := r.replica()
	for n := 1; n <= 10; n++ {
		want(r, "a message", r.modify(at, n), "")
	}
	want(r, "probes", r.probes(), 1)
}

func TestAReusedReferenceEndsOnlyItsOwnSession(t *testing.T) {
	r := newRig(t, asOpen5GS, func(o *sim.Options, _ *sim.SMFPolicy) { o.Capacity = 3 })
	at := r.replica()
	r.establish(at, 1, 3)
	r.must(r.smf.DropSilently(ue(2), sessionID))
	r.establish(at, 4, 4)
	r.tend(at)
	r.wantSessions(4, 1, 3, 4)
	want(r, "its UE", r.told(2), "reference_reused release")
	want(r, "restarts", r.count(lifecycle.SMFRestart), 0)
}

func TestACreateThatCrossesAnotherReplicasSearchIsKept(t *testing.T) {
	r := newRig(t)
	var nfs afterCreate
	a, b := r.replica(nfs.install), r.replica()
	nfs.once(func() error { r.establish(b, 2, 2); return nil }) // b finds no context, and begins an incarnation
	r.establish(a, 1, 1)
	r.tend(a)
	for _, at := range []*relay.Relay{a, b, r.replica()} {
		want(r, "the first session", r.modify(at, 1), "")
		want(r, "the second session", r.modify(at, 2), "")
	}
}

func TestALateAnswerFromBeforeARestartDisplacesNobody(t *testing.T) {
	r := newRig(t)
	var nfs afterCreate
	a, b := r.replica(nfs.install), r.replica()
	nfs.once(func() error {
		r.must(r.smf.Restart())
		r.establish(b, 2, 2)
		return nil
	})
	r.put(a, 1, uectx.Connected)
	want(r, "the late create", r.send(a, 1, nas.SMEstablishmentRequest, nas.InitialRequest), "smf_not_found")
	r.wantSessions(2, 2)
	want(r, "contexts at the SMF", len(r.smf.Contexts()), 1)
}

func TestTheSessionsOfTheReleasedVersionEndWithARestartToo(t *testing.T) {
	r := newRig(t)
	r.establish(r.replica(asReleased), 1, 3)
	at := r.replica()
	want(r, "a message", r.modify(at, 1), "")
	r.must(r.smf.Restart())
	r.loseAnswer(4)
	want(r, "a message after the restart", r.modify(at, 1), "smf_not_found")
	r.establish(r.replica(asReleased), 5, 5) // it takes the reference of the second
	r.tend(at)
	r.wantSessions(5, 5)
	want(r, "messages to the wrong UE", r.strays(), 0)
}

func TestReferencesMayNameAnotherOriginThanCreatesGoTo(t *testing.T) {
	r := newRig(t)
	r.listed.URL = strings.Replace(r.listed.URL, "127.0.0.1", "localhost", 1)
	at := r.replica()
	r.establish(at, 1, 3)
	r.must(r.smf.Restart())
	r.loseAnswer(4)
	r.tend(at)
	r.wantSessions(4)
	r.establish(at, 5, 5)
	want(r, "a new session", r.modify(r.replica(), 5), "")
	want(r, "restarts", r.count(lifecycle.SMFRestart), 1)
}

// serving has serve take the requests whose path has that end.
func serving(end string, serve func(http.ResponseWriter, *http.Request, http.Handler)) func(*sim.Options, *sim.SMFPolicy) {
	return func(o *sim.Options, _ *sim.SMFPolicy) {
		o.Wrap = func(smf http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if strings.HasSuffix(r.URL.Path, end) {
					serve(w, r, smf)
				} else {
					smf.ServeHTTP(w, r)
				}
			})
		}
	}
}

func TestDoubtIsBounded(t *testing.T) {
	for name, fault := range map[string]func(*sim.Options, *sim.SMFPolicy){
		"every probe gets 500": serving("/modify", func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
			w.WriteHeader(http.StatusInternalServerError)
		}),
		"the one context has no answer": serving("/1/modify", func(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }),
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, fault)
			r.establish(r.replica(), 1, 1)
			r.establish(r.replica(func(o *relay.Options) { o.Limits.SMFDoubt = 50 * time.Millisecond }), 2, 2)
			r.wantSessions(2, 1, 2)
			want(r, "unresolved doubts", r.count(lifecycle.SMFDoubtUnresolved), 1)
		})
	}
}

func TestTheNRFsWordSparesTheProbingOfAllSessions(t *testing.T) {
	const ues = 250
	r := newRig(t)
	r.listed.InstanceID = "first"
	at := r.replica()
	r.establish(at, 1, ues)
	r.tend(at)
	r.smf.Kill()
	r.locked(func() { r.listed.InstanceID = "second" })
	r.tend(at)
	r.must(r.smf.Restart())
	want(r, "a message", r.modify(at, 1), "smf_not_found")
	r.eventually("the sessions to end", func() bool { r.tend(at); return len(r.withSessions(ues)) == 0 })
	want(r, "restarts", r.count(lifecycle.SMFRestart), 1)
	if probes := r.probes(); probes >= ues {
		t.Errorf("%d probes for %d sessions", probes, ues)
	}
}

func TestARecoveryTimeInTheAnswerToACreateShowsARestart(t *testing.T) {
	var year atomic.Int64
	r := newRig(t, withUUIDs, serving("/sm-contexts", func(w http.ResponseWriter, r *http.Request, smf http.Handler) {
		answer := httptest.NewRecorder()
		smf.ServeHTTP(answer, r)
		w.Header().Set("Location", answer.Header().Get("Location"))
		sbi.Write(w, answer.Code, sbi.MediaJSON, fmt.Appendf(nil, `{"recoveryTime":"%d-01-01T00:00:00Z"}`, 2000+year.Load()))
	}))
	at := r.replica()
	r.establish(at, 1, 2)
	r.must(r.smf.Restart())
	year.Add(1)
	r.establish(at, 3, 4)
	r.tend(at)
	r.wantSessions(4, 3, 4)
	want(r, "restarts", r.count(lifecycle.SMFRestart), 1)
}

// countingStore counts what only the noticing of restarts asks for.
type countingStore struct {
	uectx.Store
	calls *atomic.Int64
}

func (s countingStore) ChangeSMFs(ctx context.Context, change func(*uectx.SMFs) bool) (*uectx.SMFs, error) {
	s.calls.Add(1)
	return s.Store.ChangeSMFs(ctx, change)
}

func TestUUIDsCostNothingAfterAReplicasFirstCreate(t *testing.T) {
	r := newRig(t, withUUIDs)
	var calls atomic.Int64
	at := r.replica(func(o *relay.Options) { o.Store = countingStore{o.Store, &calls} })
	r.establish(at, 1, 1)
	calls.Store(0)
	reopen, err := r.smf.ClosePort(t.Context())
	r.must(err)
	r.must(reopen())
	r.establish(at, 2, 3)
	want(r, "a message", r.modify(at, 1), "")
	want(r, "calls to the store", calls.Load(), 0)
	want(r, "probes", r.probes(), 0)
}

func TestSignsOfARestartEndOnlyTheSessionsThatAreGone(t *testing.T) {
	signs := map[string]func(*rig, *relay.Relay){
		"a new instance":      func(r *rig, _ *relay.Relay) { r.locked(func() { r.listed.InstanceID = "second" }) },
		"a new recovery time": func(r *rig, _ *relay.Relay) { r.locked(func() { r.listed.RecoveryTime = time.Unix(2000, 0) }) },
		"a 404":               func(r *rig, at *relay.Relay) { want(r, "a message", r.modify(at, 1), "smf_not_found") },
	}
	for name, sign := range signs {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, withUUIDs)
			r.listed.InstanceID, r.listed.RecoveryTime = "first", time.Unix(1000, 0)
			a, b := r.replica(), r.replica()
			r.establish(a, 1, 3)
			r.tend(a)
			r.must(r.smf.Restart())
			r.establish(a, 4, 4) // before the news
			sign(r, a)
			for _, at := range []*relay.Relay{a, b, a, b} {
				r.tend(at)
			}
			r.wantSessions(4, 4)
			want(r, "walks", r.count(lifecycle.SessionsEnded), 1)
		})
	}
}

func TestASuspicionThatIsWrongSoonEnds(t *testing.T) {
	r := newRig(t, withUUIDs)
	at := r.replica()
	r.establish(at, 1, 199)
	r.advance(time.Second)
	r.establish(at, 200, 200)
	r.must(r.smf.DropSilently(ue(200), sessionID))
	r.modify(at, 200)
	r.tend(at)
	if probes := r.probes(); len(r.withSessions(200)) != 199 || probes < 1 || probes > 100 {
		t.Errorf("%d sessions are left after %d probes", len(r.withSessions(200)), probes)
	}
}

func TestNewSessionsDoNotRefuteASuspicion(t *testing.T) {
	r := newRig(t, withUUIDs)
	at := r.replica()
	r.establish(at, 195, 200)
	r.must(r.smf.Restart())
	r.advance(time.Second)
	r.eventually("a sign", func() bool { return r.modify(at, 200) == "smf_not_found" })
	r.establish(at, 1, 194)
	r.tend(at)
	want(r, "sessions", len(r.withSessions(200)), 194)
}

func TestASuspicionSoonAfterAWalkIsKept(t *testing.T) {
	r := newRig(t, withUUIDs)
	at := r.replica()
	r.establish(at, 1, 3)
	for n := 1; n <= 2; n++ {
		r.must(r.smf.DropSilently(ue(n), sessionID))
		r.modify(at, n)
		r.tend(at)
	}
	r.must(r.smf.DropSilently(ue(3), sessionID))
	r.tend(at)
	r.wantSessions(3, 3)
	r.advance(time.Minute)
	r.tend(at)
	r.tend(at)
	r.wantSessions(3)
}

func TestBehindAnSCPAnOldReferenceIsProbedBeforeItsUse(t *testing.T) {
	r := newRig(t, asOpen5GS)
	r.listed.InstanceID = r.smf.InstanceID()
	at := r.replica(behindSCP)
	r.establish(at, 1, 3)
	r.tend(at)
	r.must(r.smf.Restart())
	r.locked(func() { r.listed.InstanceID = r.smf.InstanceID() })
	r.loseAnswer(4, behindSCP)
	r.tend(at)
	want(r, "a message ahead of the walk", r.modify(at, 1), "smf_not_found")
	r.tend(at)
	r.wantSessions(4)
	want(r, "messages to the wrong UE", r.strays(), 0)
	want(r, "restarts", r.count(lifecycle.SMFRestart), 1)
}

func TestAWalkOutlastsProbesThatShowNothing(t *testing.T) {
	for name, failures := range map[string]int{"the dead connections of an SCP": 1, "errors for a while": 5} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, asOpen5GS)
			r.listed.InstanceID = r.smf.InstanceID()
			at := r.replica(behindSCP)
			r.establish(at, 1, 1)
			r.tend(at)
			r.must(r.smf.Restart())
			r.locked(func() { r.listed.InstanceID = r.smf.InstanceID() })
			r.smf.SetFault(sim.Fault{Status: http.StatusInternalServerError, Count: failures})
			for range 4 { // the first begins the walk
				r.tend(at)
				r.advance(time.Minute)
			}
			r.wantSessions(1)
		})
	}
}

func TestSessionsUnderAFormerInstanceIDAreListedAndDrainedWithThePresentOne(t *testing.T) {
	r := newRig(t, asOpen5GS)
	r.listed.ID, r.listed.InstanceID = "former", "former"
	at := r.replica()
	r.tend(at)
	r.establish(at, 1, 2) // at the new process, which the NRF has yet to list
	r.locked(func() { r.listed.ID, r.listed.InstanceID = "present", "present" })
	r.establish(at, 3, 3)
	r.tend(at)
	r.tend(at)
	smfs, err := at.SMFs(r.Context(), false)
	r.must(err)
	want(r, "SMFs", len(smfs), 1)
	want(r, "its sessions", smfs[0].Sessions, 3)
	_, _, err = at.DrainSMF(r.Context(), "present", true)
	r.must(err)
	r.advance(time.Minute)
	r.tend(at)
	r.wantSessions(3)
}

// dyingStore lets so many commits through.
type dyingStore struct {
	uectx.Store
	left *atomic.Int64
}

func (s dyingStore) Commit(ctx context.Context, before, after *uectx.UE) error {
	if s.left.Add(-1) < 0 {
		return recordstore.ErrUnavailable
	}
	return s.Store.Commit(ctx, before, after)
}

func TestAnotherReplicaFinishesAWalkAtTheRateAndTellsEachUEOnce(t *testing.T) {
	const ues, rate = 40, 200
	r := newRig(t)
	at := r.replica(func(o *relay.Options) { o.Limits.SessionEndRate = rate })
	r.establish(at, 1, ues)
	r.must(r.smf.Restart())
	r.modify(at, 1)
	var commits atomic.Int64
	commits.Store(10)
	r.tend(r.replica(func(o *relay.Options) { o.Store = dyingStore{o.Store, &commits} }))
	left := len(r.withSessions(ues))
	r.tend(at)
	if left == ues-1 || left == 0 || len(r.withSessions(ues)) != left {
		t.Fatalf("%d sessions were left by the dead replica, and %d before its lease ended", left, len(r.withSessions(ues)))
	}
	r.advance(10 * time.Second)
	start := time.Now()
	r.tend(at)
	if took := time.Since(start); took < time.Duration(left)*time.Second/rate {
		t.Errorf("%d UEs were told in %v", left, took)
	}
	r.wantSessions(ues)
	for n := 1; n <= ues; n++ {
		if told := r.told(n); told != "" && told != "smf_restarted release" { // the sweeper sends what is still in a record
			t.Errorf("UE %d was told %q", n, told)
		}
	}
}

func TestNoMessageStraysWhileTheSMFAndTheReplicasRestart(t *testing.T) {
	const workers, uesEach, restarts = 6, 5, 25
	r := newRig(t)
	var replicas [3]atomic.Pointer[relay.Relay]
	for i := range replicas {
		replicas[i].Store(r.replica())
	}
	var sent atomic.Int64
	var over atomic.Bool
	var working sync.WaitGroup
	for worker := range workers {
		for i := range uesEach {
			r.put(replicas[0].Load(), 1+worker*uesEach+i, uectx.Connected)
		}
		working.Go(func() {
			for random := rand.New(rand.NewPCG(1, uint64(worker))); !over.Load(); sent.Add(1) {
				at, n := replicas[random.IntN(len(replicas))].Load(), 1+worker*uesEach+random.IntN(uesEach)
				if random.IntN(3) == 0 {
					_, _ = r.try(at, n, nas.SMEstablishmentRequest, nas.InitialRequest)
				} else {
					_, _ = r.try(at, n, nas.SMModificationComplete, 0)
				}
			}
		})
	}
	for i := range restarts {
		goal := sent.Load() + 100
		r.eventually("traffic", func() bool { return sent.Load() >= goal })
		replicas[i%len(replicas)].Store(r.replica())
		r.must(r.smf.Restart())
	}
	over.Store(true)
	working.Wait()
	want(r, "messages to the wrong UE", r.strays(), 0)
}
