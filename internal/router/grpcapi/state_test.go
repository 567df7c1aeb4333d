package grpcapi_test

import (
	"bytes"
	"context"
	"errors"
	"testing"

	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
)

func goIdle(supi string) *pb.UpdateUERequest {
	return &pb.UpdateUERequest{
		UeId: supi, Ue: &pb.UE{ThreeGpp: &pb.AccessState{CmState: pb.CmState_CM_STATE_IDLE}},
		UpdateMask: &fieldmaskpb.FieldMask{Paths: []string{"three_gpp.cm_state"}},
	}
}

func registerAnew(supi string) *pb.PutUERequest {
	return &pb.PutUERequest{Ue: apitest.UE(supi, ""), FreshRegistration: true}
}

// stateChanger is the part of a node that changes a UE's state.
type stateChanger interface {
	PutUE(context.Context, *pb.PutUERequest) error
	UpdateUE(context.Context, *pb.UpdateUERequest) error
	DeleteUE(context.Context, *pb.DeleteUERequest) error
}

type singleCalls struct{ c *client.Client }

func (s singleCalls) PutUE(ctx context.Context, r *pb.PutUERequest) error {
	return errOf(s.c.PutUE(ctx, r))
}
func (s singleCalls) UpdateUE(ctx context.Context, r *pb.UpdateUERequest) error {
	return errOf(s.c.UpdateUE(ctx, r))
}

func (s singleCalls) DeleteUE(ctx context.Context, r *pb.DeleteUERequest) error {
	return errOf(s.c.DeleteUE(ctx, r))
}

func errOf[T any](_ T, err error) error { return err }

// stalled is a node whose UE alice has one uplink at a hung SMF, and another behind it.
type stalled struct {
	core   *apitest.Core
	c      *client.Client
	node   *apitest.Node
	change stateChanger
	queued *client.Pending[*pb.SendUplinkResponse]
}

// finish lets the SMF answer, and returns what became of the queued uplink.
func (s stalled) finish(t *testing.T) error {
	s.core.NFs.Release(alice)
	return errOf(s.queued.Wait(t.Context()))
}

// onEachPath runs a test for each way in which a change of state can come.
func onEachPath(t *testing.T, queued *pb.SendUplinkRequest, test func(*testing.T, stalled)) {
	for _, path := range []string{"stream", "in process", "single call", "another replica"} {
		t.Run(path, func(t *testing.T) {
			core, replica, c := start(t, grpcapi.Limits{})
			if path == "in process" {
				c = client.New(replica.Conn())
			}
			s := stalled{core: core, c: c, node: apitest.RunNode(t, c, client.NodeOptions{})}
			core.NFs.Hold(alice)
			_, err := s.node.StartUplink(t.Context(), apitest.Numbered(alice, 1))
			testenv.Must(t, err)
			apitest.Receive(t, core.NFs.Held)
			s.queued, err = s.node.StartUplink(t.Context(), queued)
			testenv.Must(t, err)

			s.change = s.node
			switch path {
			case "another replica":
				c = core.Serve(grpcapi.Options{}).Dial()
				fallthrough
			case "single call":
				s.change = singleCalls{c}
				// Its answer shows that the uplink has arrived.
				testenv.Must(t, errOf(s.node.SyncSessions(t.Context(), &pb.SyncSessionsRequest{UeId: alice, PduSessionIds: []uint32{apitest.Session}})))
			}
			test(t, s)
		})
	}
}

func TestAnUplinkFromBeforeTheUEWentIdleWakesNobody(t *testing.T) {
	onEachPath(t, apitest.Numbered(alice, 2), func(t *testing.T, s stalled) {
		testenv.Must(t, s.change.UpdateUE(t.Context(), goIdle(alice)))
		testenv.Must(t, s.finish(t))
		if got := s.core.NFs.Numbers(alice); !bytes.Equal(got, []byte{1, 2}) {
			t.Errorf("the SMF got %v, want both uplinks", got)
		}
		s.core.Transfer(alice, 7)
		if event := apitest.Receive(t, s.node.Events); event.GetPage() == nil {
			t.Fatalf("got %v, want a page", event)
		}

		testenv.Must(t, errOf(s.node.SendUplink(t.Context(), apitest.Numbered(alice, 3))))
		if event := apitest.Receive(t, s.node.Events); apitest.NumberOf(event) != 7 {
			t.Errorf("a later uplink brought %v, want what had waited", event)
		}
	})
}

func TestAnUplinkEndsWithItsRegistration(t *testing.T) {
	for name, end := range map[string]func(context.Context, stateChanger) error{
		"fresh registration": func(ctx context.Context, c stateChanger) error { return c.PutUE(ctx, registerAnew(alice)) },
		"deleted and put again": func(ctx context.Context, c stateChanger) error {
			if err := c.DeleteUE(ctx, &pb.DeleteUERequest{UeId: alice}); err != nil {
				return err
			}
			return c.PutUE(ctx, &pb.PutUERequest{Ue: apitest.UE(alice, "")})
		},
	} {
		t.Run(name, func(t *testing.T) {
			onEachPath(t, apitest.Establishment(alice, "internet"), func(t *testing.T, s stalled) {
				testenv.Must(t, end(t.Context(), s.change))
				expectReason(t, "the queued establishment", s.finish(t), pb.ErrorReason_ERROR_REASON_REGISTRATION_ENDED)
				if list, err := s.c.Admin.ListSessions(t.Context(), &pb.ListSessionsRequest{UeId: alice}); err != nil || len(list.Sessions) > 0 {
					t.Errorf("the new registration has %v, %v, want no session", list, err)
				}
			})
		})
	}
}

func TestAnUplinkOutlivesARegistrationUpdate(t *testing.T) {
	onEachPath(t, apitest.Numbered(alice, 2), func(t *testing.T, s stalled) {
		testenv.Must(t, s.change.PutUE(t.Context(), &pb.PutUERequest{Ue: apitest.UE(alice, "")}))
		testenv.Must(t, s.finish(t))
	})
}

func TestAnUplinkSeesTheChangesSentBeforeIt(t *testing.T) {
	_, _, c := start(t, grpcapi.Limits{})
	node := apitest.RunNode(t, c, client.NodeOptions{})
	for n := 10; n < 60; n++ {
		testenv.Must(t, errOf(node.StartPutUE(t.Context(), registerAnew(apitest.SUPI(n)))))
		testenv.Must(t, errOf(node.SendUplink(t.Context(), apitest.Establishment(apitest.SUPI(n), "internet"))))
	}
}

func TestChangesOfStateDoNotWaitForAHungSMF(t *testing.T) {
	withoutSlice := apitest.UE(alice, "")
	withoutSlice.ThreeGpp.AllowedNssai = nil
	for name, change := range map[string]func(context.Context, *apitest.Node) error{
		"PutUE": func(ctx context.Context, n *apitest.Node) error { return n.PutUE(ctx, registerAnew(alice)) },
		"UpdateUE": func(ctx context.Context, n *apitest.Node) error {
			return n.UpdateUE(ctx, &pb.UpdateUERequest{UeId: alice, Ue: withoutSlice, UpdateMask: &fieldmaskpb.FieldMask{Paths: []string{"three_gpp"}}})
		},
		"DeleteUE": func(ctx context.Context, n *apitest.Node) error {
			return n.DeleteUE(ctx, &pb.DeleteUERequest{UeId: alice})
		},
		"SyncSessions": func(ctx context.Context, n *apitest.Node) error {
			return errOf(n.SyncSessions(ctx, &pb.SyncSessionsRequest{UeId: alice}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			core, _, c := start(t, grpcapi.Limits{})
			core.NFs.Hold(apitest.AllReleases)
			ctx, cancel := context.WithTimeout(t.Context(), testenv.Timeout)
			defer cancel()
			testenv.Must(t, change(ctx, apitest.RunNode(t, c, client.NodeOptions{})))
			apitest.Receive(t, core.NFs.Held)
			core.NFs.Release(apitest.AllReleases)
			apitest.Receive(t, core.NFs.Releases)
		})
	}
}

func TestACreateWaitsForTheReleaseOfItsID(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	node := apitest.RunNode(t, c, client.NodeOptions{})
	core.NFs.Hold(apitest.AllReleases)
	testenv.Must(t, node.PutUE(t.Context(), registerAnew(alice)))
	establishment, err := node.StartUplink(t.Context(), apitest.Establishment(alice, "internet"))
	testenv.Must(t, err)
	pending := func() bool {
		list, _ := c.Admin.ListSessions(t.Context(), &pb.ListSessionsRequest{UeId: alice})
		return len(list.GetSessions()) == 1 && list.Sessions[0].Pending
	}
	testenv.Eventually(t, "the new session to be stored", pending)
	if apitest.Establish(t, c, apitest.SUPI(3)); !pending() {
		t.Error("the create has overtaken the release")
	}
	core.NFs.Release(apitest.AllReleases)
	testenv.Must(t, errOf(establishment.Wait(t.Context())))
}

func TestAnANReleaseNeedNotNameTheSessions(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	update := func(request *pb.UpdateSessionsRequest) []*pb.SessionResult {
		request.UeId = alice
		response, err := c.UpdateSessions(t.Context(), request)
		testenv.Must(t, err)
		return response.Results
	}
	update(&pb.UpdateSessionsRequest{Updates: []*pb.SessionUpdate{{PduSessionId: apitest.Session, N2: &pb.N2Information{Type: "PDU_RES_SETUP_RSP", Data: []byte{1}}}}})
	apitest.Receive(t, core.NFs.Reports)
	if results := update(&pb.UpdateSessionsRequest{DeactivateOthers: true, Cause: &pb.NgapCause{Value: 20}}); len(results) != 1 {
		t.Fatalf("got %v, want the one session", results)
	}
	if report := apitest.Receive(t, core.NFs.Reports).Report; report.UserPlane != "DEACTIVATED" || report.Cause.Value != 20 {
		t.Errorf("the SMF got %+v", report)
	}
	if results := update(&pb.UpdateSessionsRequest{DeactivateOthers: true}); len(results) != 0 {
		t.Errorf("got %v for a UE without a user plane", results)
	}
}

func TestChangesOfStateOutrankAQueuedSessionUpdate(t *testing.T) {
	for _, fresh := range []bool{false, true} {
		core, _, c := start(t, grpcapi.Limits{})
		node := apitest.RunNode(t, c, client.NodeOptions{})
		request := &pb.UpdateSessionsRequest{
			UeId: alice, Location: &pb.Location{Tac: new(uint32(2))},
			Updates: []*pb.SessionUpdate{{PduSessionId: apitest.Session, UserPlane: pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED}},
		}
		core.NFs.Hold(apitest.AllReports)
		testenv.Must(t, errOf(node.StartUpdateSessions(t.Context(), request)))
		apitest.Receive(t, core.NFs.Held)
		queued, err := node.StartUpdateSessions(t.Context(), request)
		testenv.Must(t, err)
		testenv.Must(t, node.PutUE(t.Context(), &pb.PutUERequest{Ue: apitest.UE(alice, ""), FreshRegistration: fresh}))
		core.NFs.Release(apitest.AllReports)
		if _, err = queued.Wait(t.Context()); fresh {
			expectReason(t, "the queued update", err, pb.ErrorReason_ERROR_REASON_REGISTRATION_ENDED)
		} else {
			testenv.Must(t, err)
		}
		ue, err := core.Store.Load(t.Context(), nf.UEID(alice))
		if testenv.Must(t, err); ue.Location.TAC != 1 {
			t.Errorf("the UE is in TAC %v, want that of the later PutUE", ue.Location.TAC)
		}
	}
}

func TestAnUndeliveredReportFollowsTheChangesSentBeforeIt(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	core.NFs.Hold(apitest.AllReleases) // which makes the sync slow
	nodes, paged := make(chan *apitest.Node, 1), make(chan bool, 1)
	nodes <- apitest.RunNode(t, c, client.NodeOptions{Handle: func(ctx context.Context, event *pb.Event) error {
		if event.GetPage() != nil {
			paged <- true
			return nil
		}
		node := <-nodes
		return errors.Join(errors.New("the UE has gone"),
			errOf(node.StartSyncSessions(ctx, &pb.SyncSessionsRequest{UeId: alice})), errOf(node.StartUpdateUE(ctx, goIdle(alice))))
	}})
	core.Transfer(alice, 7)
	select {
	case <-paged:
	case failure := <-core.NFs.Failures:
		t.Errorf("got %+v, want a page", failure)
	}
}
