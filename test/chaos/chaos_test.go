package main

import (
	"context"
	"reflect"
	"slices"
	"testing"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// small returns the settings of a run that suits a busy machine.
func small(t *testing.T, timeout time.Duration, p plan) settings {
	if testing.Short() {
		t.Skip("runs real processes for many seconds")
	}
	testenv.Program(t, "redis-server")
	t.Parallel()
	return settings{binary: testenv.Binary(t), dir: t.TempDir(), out: t.Output(), seed: 1, plan: p, ues: 60, pace: time.Second, timeout: timeout}
}

func runWithoutViolations(t *testing.T, s settings) ledger.Verdict {
	v, err := run(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	printReport(s, v)
	if len(v.Violations) > 0 {
		t.Errorf("%d violations", len(v.Violations))
	}
	if v.SessionsConfirmed < s.ues*maxSessionID || v.DownlinksAccepted == 0 {
		t.Error("there was too little load to prove anything")
	}
	return v
}

func TestShortRun(t *testing.T) {
	counts := map[faultKind]int{killReplica: 4, stopReplica: 2, restartRedis: 1, failOverRedis: 1, restartSMF: 2, hangSMF: 1, cutNode: 4}
	if v := runWithoutViolations(t, small(t, time.Second, newPlan(1, counts, 10*time.Second))); v.RequestsFailed == 0 {
		t.Error("no fault hit a request")
	}
}

func TestRollingRestartFailsNoRequest(t *testing.T) {
	var twoRounds plan
	for i := range 2 * replicaCount {
		twoRounds = append(twoRounds, fault{kind: stopReplica, target: i % replicaCount, at: time.Duration(i+1) * time.Second})
	}
	if v := runWithoutViolations(t, small(t, testenv.Timeout, twoRounds)); v.RequestsFailed > 0 {
		t.Errorf("%d requests failed, the first with: %v", v.RequestsFailed, v.FirstFailure)
	}
}

// The checks that the ledger leaves to the run must fire too.
func TestInspectionSeesWhatIsWrong(t *testing.T) {
	s := small(t, testenv.Timeout, nil)
	s.ues = 1
	w := &world{settings: s, ledger: ledger.New()}
	defer w.close()
	if err := w.start(t.Context()); err != nil {
		t.Fatal(err)
	}
	err := w.withNodesAttached(t.Context(), func(ctx context.Context) error {
		u, admin := w.everyUE[0], w.nodes[0].calls.Admin
		u.register(ctx)
		u.establish(ctx, 1)
		if _, err := admin.ReleaseSession(ctx, &pb.ReleaseSessionRequest{UeId: string(u.id), PduSessionId: 1}); err != nil {
			return err
		}
		for _, smf := range w.smfs {
			smf.Kill()
		}
		u.tryEverything(ctx)
		w.replicas[2].running.Kill()
		w.replicas[2].kill()
		return w.enterLeftovers(ctx)
	})
	if err != nil {
		t.Fatal(err)
	}
	violations := w.ledger.Audit().Violations
	for _, check := range []ledger.Check{ledger.SessionLost, ledger.IDBlocked, ledger.KeyLeft, ledger.ReplicaFailed} {
		if !slices.ContainsFunc(violations, func(v ledger.Violation) bool { return v.Check == check }) {
			t.Errorf("%q is not among %v", check, violations)
		}
	}
}

func TestFullRunHasEveryKindOfFault(t *testing.T) {
	p := newPlan(7, fullRun, time.Minute)
	if len(p) < 100 || slices.ContainsFunc(faultKinds, func(kind faultKind) bool { return p.count(kind) == 0 }) {
		t.Errorf("the plan is %v", p)
	}
	if !reflect.DeepEqual(p, newPlan(7, fullRun, time.Minute)) || reflect.DeepEqual(p, newPlan(8, fullRun, time.Minute)) {
		t.Error("the seed does not decide the plan")
	}
}
