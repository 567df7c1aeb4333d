package client_test

import (
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	. "github.com/amf-router/amf-router/internal/router/grpcapi/apitest" //nolint:revive // the tests read as prose this way
)

func TestThenGetsEachAnswerOnceAndInOrder(t *testing.T) {
	c := NewCore(t).Serve(grpcapi.Options{}).Dial()
	node := RunNode(t, c, client.NodeOptions{})
	Establish(t, c, SUPI(1))
	const uplinks = 8
	answered := make(chan byte, 2*uplinks)
	for n := range byte(uplinks) {
		pending, err := node.StartUplink(t.Context(), Numbered(SUPI(1), n))
		testenv.Must(t, err)
		if n%4 == 3 { // the answer comes first
			_, err = pending.Wait(t.Context())
			testenv.Must(t, err)
		}
		pending.Then(func(response *pb.SendUplinkResponse, err error) {
			if err == nil && len(response.Results) == 1 {
				answered <- n
			}
		})
	}
	for n := range byte(uplinks) {
		if got := Receive(t, answered); got != n {
			t.Fatalf("answer %d is that of uplink %d", n, got)
		}
	}
}

func TestABusyNodeStillWantsTheStepsOfATracedUE(t *testing.T) {
	c := NewCore(t).Serve(grpcapi.Options{}).Dial()
	node := RunNode(t, c, client.NodeOptions{})
	_, err := c.Admin.StartTrace(t.Context(), &pb.StartTraceRequest{UeId: SUPI(1), Duration: durationpb.New(time.Hour)})
	testenv.Must(t, err)
	testenv.Eventually(t, "only the traced UE's steps are wanted", func() bool {
		for node.WantsSteps(SUPI(2)) {
			node.RecordSteps(SUPI(2), &pb.TraceStep{Message: "step"})
		}
		once := node.WantsSteps(SUPI(1)) // which may be a sample
		return once && node.WantsSteps(SUPI(1)) && !node.WantsSteps(SUPI(2))
	})
}
