package service_test

import (
	"runtime"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// These tests measure no time. With this time-out a hung SMF holds its requests
// until the test lets them go, so an answer that comes before that has not waited.
const neverTimesOut = "timeout: 1h"

var hung, cured = sim.Fault{Hang: true}, sim.Fault{}

// stallNew has that many new UEs wait for the sick SMF.
func (r *rig) stallNew(ues int, marks *pb.Marks) (stalled []pending) {
	r.Helper()
	for range ues {
		stalled = append(stalled, r.stall(r.register(marks), establishment(onlySick)))
	}
	return stalled
}

// expectBackOffs checks that new UEs get #22, and are not all told to come back together.
func (r *rig) expectBackOffs(dnn nas.DNN) {
	r.Helper()
	seen := map[time.Duration]bool{}
	for range 20 {
		result := r.returned(r.start(r.register(nil), establishment(dnn)), nas.CauseCongestion)
		backOff := nas.GPRSTimer3(result.Downlink.Fields.GetBackOffTimer()).Duration()
		if seen[backOff] = true; backOff < 10*time.Second || backOff > time.Minute {
			r.Errorf("the UE is told to back off for %v", backOff)
		}
	}
	if len(seen) < 3 {
		r.Errorf("the back-offs have no jitter: %v", seen)
	}
}

func TestOverloadShedsOrdinaryUEsFirst(t *testing.T) {
	r := newRig(t, neverTimesOut, "uplinks_in_flight: 8")
	ordinary, important := r.withSession(onlyHealthy, nil), r.withSession(onlyHealthy, highPriority)
	r.sick.SetFault(hung)

	stalled := r.stallNew(6, nil) // three quarters
	r.expectBackOffs(onlyHealthy)
	r.returned(r.start(ordinary, modification), nas.CauseCongestion)
	r.exhausted(r.start(ordinary, completion))
	r.forwarded(r.start(important, modification))

	stalled = append(stalled, r.stallNew(2, highPriority)...) // the limit
	r.exhausted(r.start(ordinary, modification))
	r.exhausted(r.start(important, modification))
	stalled = append(stalled, r.stall(r.register(nil), emergency))

	r.sick.SetFault(cured)
	r.forwarded(stalled...)
	r.forwarded(r.start(ordinary, modification))
}

func TestBusySMFKeepsRoomForPriority(t *testing.T) {
	r := newRig(t, neverTimesOut+", max_requests_per_nf: 16", "")
	ordinary, important, inEmergency := r.withSession(onlySick, nil), r.withSession(onlySick, highPriority), r.register(nil)
	r.forwarded(r.start(inEmergency, emergency))
	r.sick.SetFault(hung)

	stalled := r.stallNew(16, nil)
	r.expectBackOffs(onlySick)
	r.returned(r.start(ordinary, modification), nas.CauseCongestion)
	r.returned(r.start(ordinary, completion), nas.CausePayloadNotForwarded)
	if result := r.result(r.start(r.register(nil), establishment(shared))); result.Target != "healthy" {
		t.Errorf("a session that another SMF can serve: %v", result)
	}

	stalled = append(stalled, // a quarter more
		r.stall(important, modification), r.stall(inEmergency, completion),
		r.stall(r.register(highPriority), establishment(onlySick)), r.stall(r.register(nil), emergency))
	r.returned(r.start(r.register(highPriority), establishment(onlySick)), nas.CausePayloadNotForwarded)
	r.sick.SetFault(cured)
	r.forwarded(stalled...)
}

func TestHungSMFSlowsNoOtherSMFsUEs(t *testing.T) {
	r := newRig(t, neverTimesOut, "")
	bystander := r.withSession(onlyHealthy, nil)
	r.sick.SetFault(hung)
	var stalled []pending
	for range sbi.DefaultMaxInFlight { // as many as it may be sent
		stalled = append(stalled, r.start(r.register(nil), establishment(onlySick)))
	}
	testenv.Eventually(t, "the hung SMF to hold them all", func() bool { return r.atSick.Load() == sbi.DefaultMaxInFlight })

	r.forwarded(r.start(bystander, modification))
	_, err := r.calls.DeleteUE(t.Context(), &pb.DeleteUERequest{UeId: r.withSession(onlyHealthy, nil)})
	r.Must(err)
	r.sick.SetFault(cured)
	r.forwarded(stalled...)
}

func TestHungSMFTripsItsBreaker(t *testing.T) {
	r := newRig(t, "timeout: 2s", "")
	r.sick.SetFault(hung)
	for _, p := range r.stallNew(sbi.BreakerThreshold, nil) {
		r.returned(p, nas.CausePayloadNotForwarded)
	}
	// A probe goes through now and then, and waits for the time-out.
	inABurst := func(dnn nas.DNN, wanted func(*pb.Result) bool) (found bool) {
		var burst []pending
		for _, ue := range []string{r.register(nil), r.register(nil), r.register(nil)} {
			burst = append(burst, r.start(ue, establishment(dnn)))
		}
		for _, p := range burst {
			found = wanted(r.result(p)) || found
		}
		return found
	}
	testenv.Eventually(t, "a refusal without a call", func() bool {
		return inABurst(onlySick, func(result *pb.Result) bool { return strings.Contains(result.Reason, sbi.ErrBreakerOpen.Error()) })
	})
	forwardedTo := func(smf string) func(*pb.Result) bool {
		return func(result *pb.Result) bool {
			return result.Outcome == pb.Outcome_OUTCOME_FORWARDED && result.Target == smf
		}
	}
	testenv.Eventually(t, "the second choice to get sessions", func() bool { return inABurst(shared, forwardedTo("healthy")) })
	r.sick.SetFault(cured)
	testenv.Eventually(t, "the breaker to close", func() bool { return inABurst(shared, forwardedTo("sick")) })
}

// A node that floods the router behind a hung SMF is refused, and nothing of the
// flood is kept. The test runs alone, since it weighs the whole process.
func TestFloodIsRefusedAndNotKept(t *testing.T) {
	const flood, size = 2000, 60_000 // 120 MB
	r := newSoleRig(t, neverTimesOut, "uplinks_in_flight: 64")
	var ues []string
	for range 40 {
		ues = append(ues, r.withSession(onlySick, nil))
	}
	r.sick.SetFault(hung)
	large := completion
	large.Payload = append(large.Payload, make([]byte, size)...)

	before := liveHeap()
	var sent []pending
	for i := range flood {
		sent = append(sent, r.start(ues[i%len(ues)], large))
	}
	r.exhausted(sent[flood-1]) // so the router has read them all
	if grown := liveHeap() - before; grown > flood*size/10 {
		t.Errorf("the heap has grown by %d bytes", grown)
	}

	r.sick.SetFault(cured)
	taken := 0
	for _, p := range sent {
		if _, err := r.wait(p); status.Code(err) != codes.ResourceExhausted {
			r.forwarded(p)
			taken++
		}
	}
	// A stream's budget is twice the limit, and each 4 KiB count as one more uplink.
	if want := 2 * 64 / (1 + size/4096); taken != want {
		t.Errorf("%d uplinks were taken, want %d", taken, want)
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // empties the pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestSingleCallsAreBoundedButNotTheOperators(t *testing.T) {
	r := newRig(t, neverTimesOut, "uplinks_in_flight: 2")
	var ues []string
	for range 2*2 + 1 {
		ues = append(ues, r.withSession(onlySick, nil))
	}
	r.sick.SetFault(hung)
	before, deleted := r.atSick.Load(), make(chan error)
	deleteUE := func(id string) error {
		_, err := r.calls.DeleteUE(t.Context(), &pb.DeleteUERequest{UeId: id})
		return err
	}
	for _, id := range ues[1:] {
		go func() { deleted <- deleteUE(id) }()
	}
	testenv.Eventually(t, "the releases to reach the hung SMF", func() bool { return r.atSick.Load() == before+4 })
	if err := deleteUE(ues[0]); status.Code(err) != codes.ResourceExhausted {
		t.Errorf("one call too many: got %v", err)
	}
	_, err := r.calls.Admin.ListSessions(t.Context(), &pb.ListSessionsRequest{UeId: ues[0]})
	r.Must(err)
	r.sick.SetFault(cured)
	for range ues[1:] {
		r.Must(<-deleted)
	}
}
