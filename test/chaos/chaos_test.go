package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/node/store"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// built builds amf-router once.
var built func() (string, error)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "chaos")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	built = sync.OnceValues(func() (string, error) { return testenv.Build(dir, false) })
	m.Run()
}

// small returns the settings of a run that suits a busy machine.
func small(t *testing.T, timeout time.Duration, p plan) settings {
	if testing.Short() {
		t.Skip("runs real processes for many seconds")
	}
	testenv.Program(t, "redis-server")
	t.Parallel()
	path, err := built()
	testenv.Must(t, err)
	return settings{
		binary: path, dir: t.TempDir(), out: t.Output(), seed: 1, stages: []stage{{setup: redistest.Sentinel, plan: p}},
		ues: 30, pace: time.Second, timeout: timeout, patience: recoveryTimeout,
	}
}

func runWithoutViolations(t *testing.T, s settings) ledger.Verdict {
	v, err := run(t.Context(), s)
	testenv.Must(t, err)
	printReport(s, v)
	if len(v.Violations) > 0 {
		t.Errorf("%d violations", len(v.Violations))
	}
	if v.SessionsConfirmed < s.ues*maxSessionID || v.DownlinksAccepted == 0 || v.UplinksForwarded == 0 || v.ProtectedDownlinks == 0 {
		t.Error("there was too little load to prove anything")
	}
	return v
}

func TestShortRun(t *testing.T) {
	counts := map[faultKind]int{
		killRouter: 3, stopRouter: 1, killNode: 2, stopNode: 1, cutNode: 2, cutGNB: 2, restartRedis: 1, failOverRedis: 1,
		partition: 1, restartSMF: 1, hangSMF: 1, failUDM: 1, failAUSF: 1,
	}
	if v := runWithoutViolations(t, small(t, time.Second, newPlan(1, counts, 7*time.Second))); v.RequestsFailed == 0 {
		t.Error("no fault hit a request")
	}
}

func TestRollingRestartFailsNoRequest(t *testing.T) {
	var twoRounds plan
	for i := range 2 * routerCount {
		twoRounds = append(twoRounds, fault{kind: stopRouter, track: routerTrack, target: i % routerCount, at: time.Duration(i+1) * time.Second})
	}
	if v := runWithoutViolations(t, small(t, testenv.Timeout, twoRounds)); v.RequestsFailed > 0 {
		t.Errorf("%d requests failed, the first with: %v", v.RequestsFailed, v.FirstFailure)
	}
}

// The checks that rest on what the UEs see, or that the ledger leaves to the run, must fire too.
func TestEachCheckSeesWhatIsWrong(t *testing.T) {
	s := small(t, testenv.Timeout, nil)
	s.ues, s.patience = 4, time.Millisecond
	v, err := runStage(t.Context(), s, s.stages[0], func(w *world, ctx context.Context) error {
		for _, u := range w.everyUE {
			if !u.attach(ctx) || !u.establish(ctx, 1) || !u.sendData(ctx, u.sessions[1], 1) {
				return u.lastFailure
			}
		}
		setBack, forgotten, misled, stranded := w.everyUE[0], w.everyUE[1], w.everyUE[2], w.everyUE[3]
		err := setRecordBack(ctx, t, setBack)

		record, _ := idleRecord(ctx, t, forgotten)
		err = errors.Join(err, w.redis.Masters(ctx)[0].Do(ctx, "del", record).Err())
		forgotten.connect(ctx)

		smf := misled.smfOf(misled.sessions[1])
		err = errors.Join(err, smf.SetRouters())
		_ = smf.Drop(ctx, misled.id, 1) // which it can tell nobody
		w.checkSessions(ctx, ledger.DeadSession, isDead)

		stranded.campOn(w.gnbs[0])
		testenv.Eventually(t, "a user plane to nowhere", func() bool {
			w.checkSessions(ctx, ledger.UserPlaneLeft, hasLostItsTunnel)
			return has(w.ledger.Audit(), ledger.UserPlaneLeft)
		})
		w.awaitNewEpoch(ctx, []string{*w.nodes[0].epoch.Load()}, time.Now())

		for _, smf := range w.smfs {
			smf.Kill()
		}
		misled.tryEverything(ctx)
		w.routers[2].running.Load().Kill()
		return errors.Join(err, w.enterLeftovers(ctx))
	})
	testenv.Must(t, err)
	for _, check := range []ledger.Check{
		ledger.CountReused, ledger.ProtocolBroken, ledger.RegistrationLost, ledger.SessionLost, ledger.DeadSession, ledger.UserPlaneLeft,
		ledger.Unannounced, ledger.IDBlocked, ledger.NotServed, ledger.KeyLeft, ledger.ProcessFailed,
	} {
		if !has(v, check) {
			t.Errorf("%q is not among %v", check, v.Violations)
		}
	}
}

func has(v ledger.Verdict, check ledger.Check) bool {
	return slices.ContainsFunc(v.Violations, func(v ledger.Violation) bool { return v.Check == check })
}

// idleRecord returns the node's record of a UE, and its key, once it has stored the UE as idle.
func idleRecord(ctx context.Context, t *testing.T, u *ue) (key, value string) {
	u.goIdle(ctx)
	conn := redistest.Open(t, u.redis.Options())
	records, err := store.New(conn, storageKey)
	testenv.Must(t, err)
	testenv.Eventually(t, "the UE to be stored as idle", func() bool {
		record, _ := records.Load(ctx, u.id)
		return record != nil && !record.Connected
	})
	key = conn.Key(redisconn.ShardOf(string(u.id)), "mm") + ":" + string(u.id)
	value, err = u.redis.Masters(ctx)[0].Do(ctx, "get", key).Text()
	testenv.Must(t, err)
	return key, value
}

// setRecordBack undoes writes behind the AMF's back, so that it uses a NAS COUNT again.
func setRecordBack(ctx context.Context, t *testing.T, u *ue) error {
	key, old := idleRecord(ctx, t, u)
	u.connect(ctx)
	idleRecord(ctx, t, u)
	err := u.redis.Masters(ctx)[0].Do(ctx, "set", key, old).Err()
	ctx, giveUp := context.WithCancel(ctx)
	var request sync.WaitGroup
	defer request.Wait()
	defer giveUp()
	request.Go(func() { u.connect(ctx) }) // whose accept the UE discards
	testenv.Eventually(t, "a COUNT to be used again", func() bool { return has(u.ledger.Audit(), ledger.CountReused) })
	return err
}

func TestFullRunHasEveryKindOfFault(t *testing.T) {
	var all plan
	for _, st := range fullRun(7, time.Minute) {
		all = append(all, st.plan...)
	}
	if len(all) < 340 || slices.ContainsFunc(faultShapes, func(s faultShape) bool { return all.count(s.kind) == 0 }) {
		t.Errorf("the plan is %v", all)
	}
	if p := fullRun(7, time.Minute); !reflect.DeepEqual(p, fullRun(7, time.Minute)) || reflect.DeepEqual(p, fullRun(8, time.Minute)) {
		t.Error("the seed does not decide the plan")
	}
}

func TestTheLastLineIsForPrograms(t *testing.T) {
	var out strings.Builder
	printReport(settings{out: &out, stages: []stage{{plan: lastRestart, atRest: lastRestart}}}, ledger.Verdict{
		Counts: ledger.Counts{SessionsLostWithSMF: 3, OrphansCounted: 4}, Violations: []ledger.Violation{{Check: ledger.KeyLeft}},
	})
	if want := fmt.Sprintln("\n" + `{"faults":2,"violations":1,"excused":{"lost_by_its_smf":3,"counted_orphan":4}}`); !strings.HasSuffix(out.String(), want) {
		t.Errorf("got %s", &out)
	}
}
