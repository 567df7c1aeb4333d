package service_test

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// probe returns the status and the body of a page of the metrics listener.
func (r *rig) probe(path string) (int, string) {
	r.Helper()
	request, err := http.NewRequestWithContext(r.Context(), http.MethodGet, "http://"+r.Router.MetricsAddr()+path, nil)
	r.Must(err)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	r.Must(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	r.Must(err)
	return response.StatusCode, string(body)
}

func (r *rig) says(what string, err error, text string) {
	r.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		r.Errorf("%s: got %v, want a refusal that says %q", what, err, text)
	}
}

func TestFullRedisRefusesOnlyNewWork(t *testing.T) {
	t.Parallel()
	ctx, redis := t.Context(), redistest.New(t, redistest.Config{ACL: true})
	section, err := redis.Section(testenv.Timeout)
	testenv.Must(t, err)
	r := newSoleRig(t, neverTimesOut, "", "redis: "+string(section))
	r.Must(r.healthy.SetRouters(r.Router.SBIURL()))
	put := func(id, node string) error {
		_, err := r.calls.PutUE(ctx, &pb.PutUERequest{Ue: &pb.UE{Supi: id, Node: node, ThreeGpp: &pb.AccessState{CmState: pb.CmState_CM_STATE_CONNECTED}}})
		return err
	}
	transfer := func(id nf.UEID) error {
		_, err := r.healthy.Transfer(ctx, nf.Transfer{UE: id, PayloadType: nas.SMS, Payload: make([]byte, 1000)})
		return err
	}
	r.Must(errors.Join(put("imsi-00101", "returns"), put("imsi-00102", "gone"), transfer("imsi-00101"), transfer("imsi-00102")))
	deleted, retried, without := r.withSession(onlyHealthy, nil), r.withSession(onlySick, nil), r.register(nil)
	r.Must(redis.SetMaxMemory(ctx, 1))

	r.says("a new UE", put("imsi-00103", "gone"), "Redis is full")
	r.says("a downlink", transfer("imsi-00101"), "Redis is full")
	_, err = r.wait(r.start(without, establishment(onlyHealthy)))
	r.says("a new session", err, "Redis is full")
	r.forwarded(r.start(deleted, modification))
	if status, body := r.probe("/readyz"); status != http.StatusOK {
		t.Errorf("/readyz: %d %s", status, body)
	}
	if _, metrics := r.probe("/metrics"); !strings.Contains(metrics, "\namf_router_store_memory_ratio ") {
		t.Error("no metric shows it")
	}

	apitest.RunNode(t, r.calls, client.NodeOptions{Name: "returns"})
	_, err = r.calls.ResetNode(ctx, &pb.ResetNodeRequest{Node: "gone"})
	r.Must(err)
	r.sick.SetFault(sim.Fault{Status: http.StatusServiceUnavailable, Count: 1}) // which leaves the release to the sweeper
	_, err = r.calls.DeleteUE(ctx, &pb.DeleteUERequest{UeId: retried})
	r.Must(err)
	_, err = r.calls.DeleteUE(ctx, &pb.DeleteUERequest{UeId: deleted, ByOperator: true})
	r.Must(err)
	testenv.Eventually(t, "the records and the events to go", func() bool {
		left, err := redis.KeysWith(ctx, ":ue:")
		r.Must(err)
		_, metrics := r.probe("/metrics")
		return len(left) == 2 && strings.Contains(metrics, "\namf_router_queued_events 0\n")
	})
}

func TestExpiredEventsOfANodeThatIsAwayAreRemoved(t *testing.T) {
	t.Parallel()
	ctx, redis := t.Context(), redistest.New(t, redistest.Config{ACL: true})
	section, err := redis.Section(testenv.Timeout)
	testenv.Must(t, err)
	r := newSoleRig(t, neverTimesOut, "event_age: 200ms", "redis: "+string(section))
	r.Must(r.healthy.SetRouters(r.Router.SBIURL()))
	_, err = r.calls.PutUE(ctx, &pb.PutUERequest{Ue: &pb.UE{Supi: "imsi-00101", Node: "away", ThreeGpp: &pb.AccessState{CmState: pb.CmState_CM_STATE_CONNECTED}}})
	r.Must(err)
	_, err = r.healthy.Transfer(ctx, nf.Transfer{UE: "imsi-00101", PayloadType: nas.SMS, Payload: []byte{1}})
	r.Must(err)
	r.Must(redis.SetMaxMemory(ctx, 1))
	testenv.Eventually(t, "the event to go", func() bool {
		_, metrics := r.probe("/metrics")
		return strings.Contains(metrics, "\namf_router_queued_events 0\n")
	})
}

func TestTooFewReplicasRefuseAndSayWhy(t *testing.T) {
	t.Parallel()
	ctx, redis := t.Context(), redistest.New(t, redistest.Config{Setup: redistest.Sentinel, ACL: true})
	section, err := redis.DurableSection(3*time.Second, redisconn.Durability{Replicas: 1})
	testenv.Must(t, err)
	r := newSoleRig(t, neverTimesOut, "", "redis: "+string(section))
	awaitReadiness := func(want int, says string) {
		testenv.Eventually(t, "/readyz to say "+says, func() bool {
			status, body := r.probe("/readyz")
			return status == want && strings.Contains(body, says)
		})
	}
	awaitReadiness(http.StatusOK, "")
	r.withSession(onlyHealthy, nil)

	relink, err := redis.CutReplicas(ctx)
	r.Must(err)
	awaitReadiness(http.StatusServiceUnavailable, "too few replicas")
	_, err = r.calls.PutUE(ctx, &pb.PutUERequest{Ue: &pb.UE{Supi: "imsi-00199"}})
	r.says("a new UE", err, "too few replicas: 0 of the 1 required")
	if _, metrics := r.probe("/metrics"); !strings.Contains(metrics, "\namf_router_store_durable 0\n") || !strings.Contains(metrics, "\namf_router_store_up 1\n") {
		t.Error("the metrics do not show it")
	}

	r.Must(relink())
	awaitReadiness(http.StatusOK, "")
	if left, err := redis.KeysWith(ctx, "imsi-00199"); err != nil || len(left) > 0 {
		t.Errorf("the refused request has left %q (%v)", left, err)
	}
	r.withSession(onlyHealthy, nil)
}
