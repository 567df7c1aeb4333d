package report

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

func sampleFlow(reason string) Flow {
	at := func(ms int) *timestamppb.Timestamp {
		return timestamppb.New(time.Date(2026, 1, 1, 12, 0, 0, ms*1e6, time.Local))
	}
	return FlowFromProto([]*pb.TraceStep{
		{Time: at(3), Replica: "b", From: "SMF", To: "amf-router", Message: "N1N2MessageTransfer"}, // recorded first
		{Time: at(1), Replica: "a", From: "UE", To: "amf-router", Message: "request"},
		{Time: at(2), Replica: "a", From: "amf-router", To: "SMF", Target: "smf-a", Message: "CreateSMContext", Took: durationpb.New(1234567)},
		{Time: at(4), Replica: "b", From: "amf-router", To: "amf-router", Outcome: "returned", Cause: 22, Code: "dnn_congested", Reason: reason, Hints: []string{"wait"}},
		{Time: at(5), Replica: "b", From: "amf-router", To: "UE", Message: "answer"},
	})
}

func TestAFlowIsShownInTheOrderOfTime(t *testing.T) {
	var text strings.Builder
	if err := NewPrinter(&text, false).Flow(sampleFlow("DNN \x1b[2J\n")); err != nil {
		t.Fatal(err)
	}
	want := `on replica a
12:00:00.001  UE ──▶ router             request
12:00:00.002         router ──▶ SMF     CreateSMContext (smf-a, 1.23ms)
on replica b
12:00:00.003         router ◀── SMF     N1N2MessageTransfer
12:00:00.004         router             RETURNED #22 congestion (dnn_congested)
                                        DNN \x1b[2J\n
                                        hint: wait
12:00:00.005  UE ◀── router             answer
`
	if diff := cmp.Diff(want, text.String()); diff != "" {
		t.Error(diff)
	}
}

func TestAUEsTextStaysTextInADiagram(t *testing.T) {
	want := `sequenceDiagram
  participant p0 as UE
  participant p1 as amf-router
  participant p2 as SMF smf-a
  p0->>p1: request
  p1->>p2: CreateSMContext (smf-a, 1.23ms)
  p2->>p1: N1N2MessageTransfer (smf-a)
  Note over p1: RETURNED #35;22 congestion (dnn_congested)<br/>#60;b#62;#59; #37;#37;#92;n<br/>hint#58; wait
  p1->>p0: answer
`
	if diff := cmp.Diff(want, sampleFlow("<b>; %%\n").Mermaid()); diff != "" {
		t.Error(diff)
	}
}
