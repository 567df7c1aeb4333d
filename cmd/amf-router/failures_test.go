package main

import (
	"os"
	"testing"

	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestFailures(t *testing.T) {
	serveLab(t)
	c, err := client.Dial(os.Getenv("AMF_ROUTER_ADDR"))
	testenv.Must(t, err)
	defer c.Close()
	runSteps(t, step{args: "failures -o json", out: `{"failures":[]}`}, step{args: "failures --since 10m", out: "Nothing has failed"})

	refused := &pb.GNB{Name: "cellar\x1b[2J", State: pb.GNBState_GNB_STATE_REFUSED, Time: timestamppb.Now(), Code: "unknown_plmn", Reason: "it has PLMN 999-70"}
	for range 2 { // a node repeats its list
		_, err = c.ReportGNBs(t.Context(), &pb.ReportGNBsRequest{Gnbs: []*pb.GNB{refused}})
		testenv.Must(t, err)
	}
	_, err = c.RecordSteps(t.Context(), &pb.RecordStepsRequest{Ues: []*pb.UESteps{{UeId: "imsi-001010000000099", Steps: []*pb.TraceStep{
		{Message: "registration", Outcome: "refused", Code: "unknown_supi", Cause: 7},
	}}}})
	testenv.Must(t, err)
	runSteps(t,
		step{args: "send" + supi + video, out: "#91"},
		step{args: "send" + supi + video, out: "#91"},
		step{args: "send" + supi + internet, out: "FORWARDED"},
		step{args: "ue delete" + supi},
		step{args: "failures -o json", out: `{"failures":[{"source":"router","procedure":"NAS transport","cause":91,"code":"dnn_not_subscribed"`},
		step{args: "failures --since 10m", out: "2 ×  NAS transport, at the router: #91"},
		step{args: "failures", out: "imsi-001010000000001"},
		step{args: "failures", out: "1 ×  registration, at the node: #7"},
		step{args: "failures", out: "1 ×  NG Setup, at the node"},
		step{args: "failures", out: `cellar\x1b[2J`},
		step{args: "failures --since 25h", err: "kept for 24h"},
		step{args: "failures --since 0s", err: "more than 0"},
	)
}
