package main

import (
	"os"
	"strings"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestWhatANodeReportsIsShown(t *testing.T) {
	const known, stranger = "imsi-001010000000001", "imsi-001010000000099"
	serveLab(t)
	c, err := client.Dial(os.Getenv("AMF_ROUTER_ADDR"))
	testenv.Must(t, err)
	defer c.Close()
	runSteps(t, step{args: "gnb list -o json", out: `{"gnbs":[]}`})

	_, err = c.ReportGNBs(t.Context(), &pb.ReportGNBsRequest{Gnbs: []*pb.GNB{
		{Name: "roof", State: pb.GNBState_GNB_STATE_CONNECTED},
		{Name: "cellar\x1b[2J", State: pb.GNBState_GNB_STATE_REFUSED, Code: "unknown_plmn", Reason: "it has PLMN 999-70"},
	}})
	testenv.Must(t, err)
	_, err = c.RecordSteps(t.Context(), &pb.RecordStepsRequest{Ues: []*pb.UESteps{
		{UeId: known, Steps: []*pb.TraceStep{{From: "gNB", Message: "INITIAL UE MESSAGE"}}},
		{UeId: stranger, Steps: []*pb.TraceStep{{Message: "registration", Outcome: "refused", Code: "unknown_supi"}}},
	}})
	testenv.Must(t, err)
	events := background(t, "watch -o json")
	runSteps(t,
		step{args: "gnb list -o json", out: `{"name":"roof","state":"connected"`},
		step{args: "gnb list -o json", out: `"code":"unknown_plmn","reason":"it has PLMN 999-70"`},
		step{args: "gnb list", out: "it has PLMN 999-70"},
		step{args: "gnb list --node other", out: "No gNB"},
		step{args: "send" + supi + internet, out: "FORWARDED"},
		step{args: "ue deregister --reregister" + supi, out: `Node "default"`},
		step{args: "ue deregister --supi " + stranger, err: "unknown UE"},
	)
	events.await(t, `"reregistration_required":true`)
	for ue, want := range map[string][]string{known: {"gNB ─▶ router", "CreateSMContext"}, stranger: {"registration: REFUSED (unknown_supi)"}} {
		for _, text := range want {
			testenv.Eventually(t, text, func() bool {
				var out strings.Builder
				return execute(t.Context(), "trace --supi "+ue, &out) == nil && strings.Contains(out.String(), text)
			})
		}
	}
}
