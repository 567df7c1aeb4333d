package grpcapi_test

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
)

func TestANodesStepsAreMendedAndCut(t *testing.T) {
	recorded := make(chan []uectx.Step, 8)
	c := apitest.NewCore(t).Serve(grpcapi.Options{RecordSteps: func(_ nf.UEID, steps []uectx.Step) { recorded <- steps }}).Dial()
	node := apitest.RunNode(t, c, client.NodeOptions{Name: "n1"})
	node.RecordSteps("", &pb.TraceStep{Message: "of nobody, which must not cost others their steps"})
	node.RecordSteps(alice, &pb.TraceStep{Message: "gNB \xff", Reason: strings.Repeat("€", 1000), Hints: []string{"\xfe"}})
	step := apitest.Receive(t, recorded)[0]
	if step.Message != "gNB \uFFFD" || step.Reason != strings.Repeat("€", 170) || step.Replica != "n1" || step.From != uectx.PartyRouter || step.At.IsZero() {
		t.Errorf("recorded %+v", step)
	}
}

func TestANodesGNBsShowOnEveryReplicaWhileItRuns(t *testing.T) {
	core := apitest.NewCore(t)
	c, other := core.Serve(grpcapi.Options{}).Dial(), core.Serve(grpcapi.Options{}).Dial()
	var state atomic.Int32
	state.Store(int32(pb.GNBState_GNB_STATE_REFUSED))
	node := apitest.RunNode(t, c, client.NodeOptions{Name: "n1", GNBs: func() []*pb.GNB {
		return []*pb.GNB{{Name: "gnb-1", State: pb.GNBState(state.Load()), Node: "somebody else"}}
	}})
	await := func(ofNode string, want ...*pb.GNB) {
		t.Helper()
		testenv.Eventually(t, "the list of gNBs", func() bool {
			list, err := other.Admin.ListGNBs(t.Context(), &pb.ListGNBsRequest{Node: ofNode})
			return err == nil && proto.Equal(list, &pb.ListGNBsResponse{Gnbs: want})
		})
	}
	await("", &pb.GNB{Name: "gnb-1", State: pb.GNBState_GNB_STATE_REFUSED, Node: "n1"})
	state.Store(int32(pb.GNBState_GNB_STATE_CONNECTED))
	node.GNBsChanged()
	await("n1", &pb.GNB{Name: "gnb-1", State: pb.GNBState_GNB_STATE_CONNECTED, Node: "n1"})
	await("n2")
	testenv.Must(t, node.Stop())
	await("")
	expectReason(t, "no state", errOf(c.ReportGNBs(t.Context(), &pb.ReportGNBsRequest{Gnbs: []*pb.GNB{{}}})), invalid)
}

func TestAnOperatorsDeregistrationReachesTheNodeOfAnIdleUE(t *testing.T) {
	_, _, c := start(t, grpcapi.Limits{})
	node := apitest.RunNode(t, c, client.NodeOptions{})
	testenv.Must(t, node.UpdateUE(t.Context(), goIdle(alice)))
	testenv.Must(t, errOf(c.Admin.DeregisterUE(t.Context(), &pb.DeregisterUERequest{UeId: alice, ReregistrationRequired: true})))
	if event := apitest.Receive(t, node.Events); event.UeId != alice || !proto.Equal(event.GetDeregister(), &pb.Deregister{ReregistrationRequired: true}) {
		t.Errorf("got %v", event)
	}
	expectReason(t, "the UE, until its node deletes it", errOf(c.Admin.GetUE(t.Context(), &pb.GetUERequest{UeId: alice})), noError)
	expectReason(t, "a stranger", errOf(c.Admin.DeregisterUE(t.Context(), &pb.DeregisterUERequest{UeId: apitest.SUPI(9)})), unknownUE)
}

func TestOnlyANodeThatAsksHearsOfADeletion(t *testing.T) {
	for _, asks := range []bool{true, false} {
		core, _, c := start(t, grpcapi.Limits{})
		testenv.Must(t, errOf(c.Admin.DeleteUE(t.Context(), &pb.AdminServiceDeleteUERequest{UeId: alice})))
		core.Transfer(bob, 1)
		node := apitest.RunNode(t, c, client.NodeOptions{Deletions: asks})
		core.AwaitBacklog(0)
		heard := false
		for range len(node.Events) {
			heard = (<-node.Events).GetDeregister().GetDeleted() || heard
		}
		if heard != asks {
			t.Errorf("asked: %t, heard: %t", asks, heard)
		}
	}
}

func TestALocalNodeNeedsNoCredentialAndIsDrained(t *testing.T) {
	core := apitest.NewCore(t)
	replica := core.Serve(grpcapi.Options{AdminTokens: []string{"secret"}})
	c := client.New(replica.Conn())
	expectReason(t, "over the network", errOf(replica.Dial().PutUE(t.Context(), registerAnew(alice))), noCredential)
	apitest.Establish(t, c, alice)
	detached := make(chan error, 64)
	node := apitest.RunNode(t, c, client.NodeOptions{OnDetach: func(err error) { detached <- err }})
	core.NFs.Hold(alice)
	pending, err := node.StartUplink(t.Context(), apitest.Numbered(alice, 1))
	testenv.Must(t, err)
	apitest.Receive(t, core.NFs.Held)

	stopped := make(chan error, 1)
	go func() { stopped <- replica.Shutdown(context.WithoutCancel(t.Context())) }()
	expectReason(t, "the stream", apitest.Receive(t, detached), pb.ErrorReason_ERROR_REASON_DRAINING)
	core.NFs.Release(alice)
	testenv.Must(t, errOf(pending.Wait(t.Context())))
	testenv.Must(t, apitest.Receive(t, stopped))
	expectReason(t, "a later call", errOf(c.PutUE(t.Context(), registerAnew(bob))), pb.ErrorReason_ERROR_REASON_DRAINING)
}
