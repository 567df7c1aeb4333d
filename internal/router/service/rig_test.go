package service_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// The DNNs of a rig. The sick SMF is the first choice for shared.
const (
	onlySick    = "sick"
	onlyHealthy = "healthy"
	shared      = "shared"
)

// rig is a running service, a node, and two SMFs, of which tests make one hang.
type rig struct {
	*testing.T
	service       *service.Service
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
	r := &rig{T: t}
	r.healthy = r.startSMF(sim.Options{ID: "healthy"})
	r.sick = r.startSMF(sim.Options{ID: "sick", Wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
			r.atSick.Add(1)
			next.ServeHTTP(w, request)
		})
	}})
	cfg, err := routerconfig.Parse("rig.yaml", fmt.Appendf(nil, `
plmn: {mcc: "001", mnc: "01"}
grpc: {listen: "127.0.0.1:0"}
metrics: {listen: "127.0.0.1:0"}
sbi: {listen: "127.0.0.1:0", %s}
limits: {%s}
policy: {emergency: {dnn: sick, snssai: 1}}
smfs:
  - {id: sick, url: %q, priority: 1, slices: [{snssai: 1, dnns: [sick, shared]}]}
  - {id: healthy, url: %q, priority: 2, slices: [{snssai: 1, dnns: [healthy, shared]}]}
%s
`, sbi, limits, r.sick.URL(), r.healthy.URL(), strings.Join(sections, "\n")))
	r.must(err)
	r.service, err = service.Start(t.Context(), cfg, service.Options{})
	r.must(err)
	r.calls, err = client.Dial(r.service.GRPCAddr())
	r.must(err)
	r.node = r.calls.NewNode(client.NodeOptions{Handle: func(context.Context, *pb.Event) error { return nil }})
	var attached sync.WaitGroup
	attached.Go(func() { _ = r.node.Run(t.Context()) }) // if it gives up, every request says so
	t.Cleanup(func() {
		r.sick.Kill()
		attached.Wait()
		r.must(r.calls.Close())
		r.must(r.service.Shutdown(context.Background()))
	})
	return r
}

// startSMF starts one that knows no router, and so sends no accepts.
func (r *rig) startSMF(o sim.Options) *sim.SMF {
	smf, err := sim.StartSMF(o, sim.SMFPolicy{})
	r.must(err)
	r.Cleanup(smf.Kill)
	return smf
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) register(marks *pb.Marks) (id string) {
	r.Helper()
	r.ues++
	id, slice := fmt.Sprintf("imsi-00101%010d", r.ues), &pb.Snssai{Sst: 1}
	_, err := r.calls.PutUE(r.Context(), &pb.PutUERequest{Ue: &pb.UE{
		Supi: id, Marks: marks, ThreeGpp: &pb.AccessState{AllowedNssai: []*pb.AllowedSlice{{Snssai: slice}}},
		Subscription: &pb.Subscription{Slices: []*pb.SubscribedSlice{{Snssai: slice, IsDefault: true, Dnns: []string{"*"}}}},
	}})
	r.must(err)
	return id
}

// withSession registers a UE, and establishes its session.
func (r *rig) withSession(dnn nas.DNN, marks *pb.Marks) string {
	r.Helper()
	id := r.register(marks)
	r.forwarded(r.start(id, establishment(dnn)))
	return id
}

func smUplink(t nas.SMMessageType, request nas.RequestType, dnn nas.DNN) nas.ULNASTransport {
	const session = 5
	return nas.ULNASTransport{
		PayloadContainerType: nas.N1SM, PDUSessionID: session, HasPDUSessionID: true, RequestType: request, DNN: dnn,
		Payload: payload.SM{SMHeader: nas.SMHeader{PDUSessionID: session, PTI: 1, MessageType: t}}.Encode(),
	}
}

func establishment(dnn nas.DNN) nas.ULNASTransport {
	return smUplink(nas.SMEstablishmentRequest, nas.InitialRequest, dnn)
}

var (
	emergency    = smUplink(nas.SMEstablishmentRequest, nas.InitialEmergencyRequest, "")
	modification = smUplink(nas.SMModificationRequest, nas.ModificationRequest, "")
	// completion is a message for which the rules have no #22.
	completion   = smUplink(nas.SMModificationComplete, nas.NoRequestType, "")
	highPriority = &pb.Marks{HighPriority: true}
)

type pending = *client.Pending[*pb.SendUplinkResponse]

func (r *rig) start(ue string, m nas.ULNASTransport) pending {
	r.Helper()
	p, err := r.node.StartUplink(r.Context(), &pb.SendUplinkRequest{UeId: ue, Message: &pb.SendUplinkRequest_Octets{Octets: m.Encode()}})
	r.must(err)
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
	r.must(err)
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
