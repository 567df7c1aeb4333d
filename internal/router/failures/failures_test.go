package failures_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/failures"
)

var (
	now        = time.Now()
	unknownDNN = failures.Kind{Source: failures.Router, Procedure: "uplink", Cause: 91, Code: "dnn_not_subscribed"}
	stranger   = failures.Kind{Source: failures.Node, Procedure: "registration", Cause: 7, Code: "unknown_subscriber"}
)

func list(t *testing.T, log *failures.Log, since time.Duration) []failures.Group {
	t.Helper()
	groups, err := log.List(t.Context(), now.Add(-since))
	testenv.Must(t, err)
	return groups
}

func TestGroupsByKindAndReason(t *testing.T) {
	log := failures.New("a", nil)
	for i, ue := range []string{"imsi-1", "imsi-2", "imsi-1"} {
		log.Add(failures.Failure{Kind: stranger, At: now.Add(time.Duration(i-2) * time.Hour), UE: ue, Reason: "the UDM does not know " + ue})
	}
	log.Add(failures.Failure{Kind: unknownDNN, At: now, UE: "imsi-3", Reason: "video"})
	log.Add(failures.Failure{Kind: unknownDNN, At: now.Add(-time.Second), UE: "imsi-3", Reason: "ims"})
	describe := func(groups []failures.Group) (lines []string) {
		for _, g := range groups {
			lines = append(lines, fmt.Sprint(g.Times.Count(), " ", g.Reason, g.UEs.Names()))
		}
		slices.Sort(lines[1:])
		return lines
	}
	for since, want := range map[time.Duration][]string{
		3 * time.Hour:    {"3 the UDM does not know the UE[imsi-1 imsi-2]", "1 ims[imsi-3]", "1 video[imsi-3]"},
		90 * time.Minute: {"2 the UDM does not know the UE[imsi-1 imsi-2]", "1 ims[imsi-3]", "1 video[imsi-3]"},
	} {
		if got := describe(list(t, log, since)); !slices.Equal(got, want) {
			t.Errorf("since %v: got %q, want %q", since, got, want)
		}
	}
	if got := list(t, log, -time.Second); len(got) > 0 {
		t.Errorf("got %v from the future", got)
	}
}

func TestFloodLosesNoCountAndHidesNothing(t *testing.T) {
	log := failures.New("a", nil)
	log.Add(failures.Failure{Kind: stranger, At: now})
	const flood = 5000
	for i := range flood {
		log.Add(failures.Failure{Kind: unknownDNN, At: now, UE: fmt.Sprint("imsi-", i), Reason: fmt.Sprint("DNN ", i)})
	}
	groups := list(t, log, time.Minute)
	if len(groups) != failures.MaxReasons+2 || !groups[0].Mixed || groups[0].Times.Count() != flood-failures.MaxReasons ||
		len(groups[0].UEs) != failures.MaxExamples || !slices.ContainsFunc(groups, func(g failures.Group) bool { return g.Kind == stranger }) {
		t.Errorf("got %+v", groups)
	}
	for i := range 2 * failures.MaxGroups {
		log.Add(failures.Failure{Kind: failures.Kind{Code: fmt.Sprint(i)}, At: now})
	}
	if got := len(list(t, log, time.Minute)); got != failures.MaxGroups {
		t.Errorf("got %d groups, want %d", got, failures.MaxGroups)
	}
}

func TestSteadyFailuresAreCountedForAnyPeriod(t *testing.T) {
	log := failures.New("a", nil)
	for age := failures.MaxAge; age > 0; age -= time.Second {
		log.Add(failures.Failure{Kind: stranger, At: now.Add(-age)})
	}
	for _, since := range []time.Duration{10 * time.Second, 10 * time.Minute, 5 * time.Hour} {
		times := list(t, log, since)[0].Times
		if got, want := float64(times.Count()), since.Seconds(); got < want-1 || got > want+1 || len(times) > 32 {
			t.Errorf("since %v: got %v in %d spans, want %v", since, got, len(times), want)
		}
	}
}

func TestFailuresOutliveTheirReplica(t *testing.T) {
	t.Run("miniredis", func(t *testing.T) { testReplicas(t, redistest.Mini(t)) })
	t.Run("redis", func(t *testing.T) { testReplicas(t, redistest.New(t, redistest.Config{ACL: true}).Options()) })
}

func testReplicas(t *testing.T, options redisconn.Options) {
	conn := redistest.Open(t, redistest.Fresh(options))
	stopped, stop := context.WithCancel(t.Context())
	stop()
	var last *failures.Log
	for i := range failures.MaxTables + 3 {
		last = failures.New(fmt.Sprint("replica-", i%2), conn)
		last.Add(failures.Failure{Kind: stranger, At: now, UE: "imsi-1"})
		last.Run(stopped)
	}
	for _, reader := range []*failures.Log{last, failures.New("new", conn)} {
		groups := list(t, reader, time.Minute)
		if len(groups) != 1 || groups[0].Times.Count()-failures.MaxTables > 1 || len(groups[0].Replicas) != 2 || len(groups[0].UEs) != 1 {
			t.Errorf("got %+v", groups)
		}
	}
}
