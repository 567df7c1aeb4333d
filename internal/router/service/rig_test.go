package service_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// The DNNs of a rig. The sick SMF is the first choice for shared.
const (
	onlySick    = "sick"
	onlyHealthy = "healthy"
	shared      = "shared"
)

// rig is a site with a node and two SMFs, of which tests make one hang. They
// know no router, and so send no accepts.
type rig struct {
	*labtest.Site
	calls         *client.Client
	node          *client.Node
	sick, healthy *sim.SMF
	atSick        atomic.Int64 // requests that have reached it
	ues           int
}

// newRig takes the further keys of sbi, and those of limits.
func newRig(t *testing.T, sbi, limits string) *rig {
	t.Parallel()
	return newSoleRig(t, sbi, limits)
}

// newSoleRig is newRig without t.Parallel, and with further sections.
func newSoleRig(t *testing.T, sbi, limits string, sections ...string) *rig {
	r := &rig{Site: labtest.NewSite(t)}
	r.healthy = r.StartSMF(sim.Options{ID: "healthy"})
	r.sick = r.StartSMF(sim.Options{ID: "sick", Wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
			r.atSick.Add(1)
			next.ServeHTTP(w, request)
		})
	}})
	r.StartRouter(r.Configure(`
sbi: {%s}
limits: {%s}
policy: {emergency: {dnn: sick, snssai: 1}}
smfs:
  - {id: sick, url: %q, priority: 1, slices: [{snssai: 1, dnns: [sick, shared]}]}
  - {id: healthy, url: %q, priority: 2, slices: [{snssai: 1, dnns: [healthy, shared]}]}
%s
`, sbi, limits, r.sick.URL(), r.healthy.URL(), strings.Join(sections, "\n")), service.Options{})
	r.calls = r.Dial()
	r.node = apitest.RunNode(t, r.calls, client.NodeOptions{}).Node
	t.Cleanup(r.sick.Kill) // before the node waits for its last replies
	return r
}

func (r *rig) register(marks *pb.Marks) (id string) {
	r.Helper()
	r.ues++
	id, slice := fmt.Sprintf("imsi-00101%010d", r.ues), &pb.Snssai{Sst: 1}
	_, err := r.calls.PutUE(r.Context(), &pb.PutUERequest{Ue: &pb.UE{
		Supi: id, Marks: marks, ThreeGpp: &pb.AccessState{AllowedNssai: []*pb.AllowedSlice{{Snssai: slice}}},
		Subscription: &pb.Subscription{Slices: []*pb.SubscribedSlice{{Snssai: slice, IsDefault: true, Dnns: []string{"*"}}}},
	}})
	r.Must(err)
	return id
}

// withSession registers a UE, and establishes its session.
func (r *rig) withSession(dnn nas.DNN, marks *pb.Marks) string {
	r.Helper()
	id := r.register(marks)
	r.forwarded(r.start(id, establishment(dnn)))
	return id
}

const session = 5

func establishment(dnn nas.DNN) nas.ULNASTransport {
	return payload.Establishment(session, dnn)
}

var (
	emergency    = payload.NewSM(session, nas.SMEstablishmentRequest).Uplink(nas.InitialEmergencyRequest, "")
	modification = payload.NewSM(session, nas.SMModificationRequest).Uplink(nas.ModificationRequest, "")
	// completion is a message for which the rules have no #22.
	completion   = payload.NewSM(session, nas.SMModificationComplete).Uplink(nas.NoRequestType, "")
	highPriority = &pb.Marks{HighPriority: true}
)

type pending = *client.Pending[*pb.SendUplinkResponse]

func (r *rig) start(ue string, m nas.ULNASTransport) pending {
	r.Helper()
	p, err := r.node.StartUplink(r.Context(), pb.NewUplink(ue, m.Encode()))
	r.Must(err)
	return p
}

// stall returns when an uplink has reached the sick SMF, which must be hung.
func (r *rig) stall(ue string, m nas.ULNASTransport) pending {
	r.Helper()
	before := r.atSick.Load()
	p := r.start(ue, m)
	testenv.Eventually(r, "an uplink to reach the hung SMF", func() bool { return r.atSick.Load() > before })
	return p
}

func (r *rig) wait(p pending) (*pb.SendUplinkResponse, error) {
	ctx, cancel := context.WithTimeout(r.Context(), testenv.Timeout)
	defer cancel()
	return p.Wait(ctx)
}

func (r *rig) result(p pending) *pb.Result {
	r.Helper()
	response, err := r.wait(p)
	r.Must(err)
	return response.Results[0]
}

func (r *rig) forwarded(all ...pending) {
	r.Helper()
	for _, p := range all {
		if result := r.result(p); result.Outcome != pb.Outcome_OUTCOME_FORWARDED {
			r.Fatalf("not forwarded: %v", result)
		}
	}
}

func (r *rig) returned(p pending, cause nas.Cause) *pb.Result {
	r.Helper()
	result := r.result(p)
	if nas.Cause(result.Cause) != cause {
		r.Fatalf("got %v, want cause #%d", result, cause)
	}
	return result
}

func (r *rig) exhausted(p pending) {
	r.Helper()
	if response, err := r.wait(p); status.Code(err) != codes.ResourceExhausted {
		r.Fatalf("got %v, %v, want RESOURCE_EXHAUSTED", response, err)
	}
}
