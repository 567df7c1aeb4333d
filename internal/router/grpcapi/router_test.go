package grpcapi_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
)

func TestFieldsAndOctetsAreRoutedAlike(t *testing.T) {
	_, _, c := start(t, grpcapi.Limits{})
	payload := []byte{0x2e, 5, 1, 0xc1, 0xff, 0xff, 0x91, 0xa1}
	byOctets, err := c.SendUplink(t.Context(), apitest.Establishment(alice, "internat"))
	testenv.Must(t, err)
	byFields, err := c.SendUplink(t.Context(), &pb.SendUplinkRequest{UeId: bob, Message: &pb.SendUplinkRequest_Fields{Fields: &pb.UlNasTransport{
		PayloadContainerType: pb.PayloadContainerType_PAYLOAD_CONTAINER_TYPE_N1_SM, Payload: payload,
		PduSessionId: new(uint32(5)), RequestType: pb.RequestType_REQUEST_TYPE_INITIAL, Dnn: "internat",
	}}})
	testenv.Must(t, err)
	result := byOctets.Results[0]
	returned := result.Downlink.Fields
	if !proto.Equal(byOctets, byFields) || result.Outcome != pb.Outcome_OUTCOME_RETURNED || len(result.Hints) == 0 ||
		!slices.Equal(result.Released, []uint32{5}) || returned.Cause != 91 || returned.GetPduSessionId() != 5 || !bytes.Equal(returned.Payload, payload) {
		t.Errorf("by octets %v\nby fields %v", byOctets, byFields)
	}
}

func TestBadRequestsSayWhatIsWrong(t *testing.T) {
	_, _, c := start(t, grpcapi.Limits{})
	ctx := t.Context()
	octets := func(message ...byte) error {
		return failure(c.SendUplink(ctx, pb.NewUplink(alice, message)))
	}
	update := func(updates ...*pb.SessionUpdate) error {
		return failure(c.UpdateSessions(ctx, &pb.UpdateSessionsRequest{UeId: alice, Updates: updates}))
	}
	for want, err := range map[string]error{
		"ue.supi: is required":       failure(c.PutUE(ctx, &pb.PutUERequest{})),
		"control character":          failure(c.DeleteUE(ctx, &pb.DeleteUERequest{UeId: "imsi-1\n"})),
		"node: has 256 octets":       failure(c.ResetNode(ctx, &pb.ResetNodeRequest{Node: strings.Repeat("n", 256)})),
		"name of a node":             failure(c.ResetNode(ctx, &pb.ResetNodeRequest{})),
		"names no field":             failure(c.UpdateUE(ctx, &pb.UpdateUERequest{UeId: alice})),
		"needs octets or fields":     octets(),
		"not a 5GMM message":         octets(0x2e, 5, 1, 0xc1),
		"octets: has 70000 octets":   octets(make([]byte, 70000)...),
		"access: 9":                  failure(c.SyncSessions(ctx, &pb.SyncSessionsRequest{UeId: alice, Access: 9})),
		"261 is no PDU session ID":   failure(c.SyncSessions(ctx, &pb.SyncSessionsRequest{UeId: alice, PduSessionIds: []uint32{261}})),
		"updates: is required":       update(),
		"says nothing":               update(&pb.SessionUpdate{PduSessionId: 5}),
		"n2.type: is required":       update(&pb.SessionUpdate{PduSessionId: 5, N2: &pb.N2Information{Data: []byte{1}}}),
		"gnb_id_bits":                update(&pb.SessionUpdate{PduSessionId: 5, Target: &pb.HandoverTarget{GnbId: 1 << 22, GnbIdBits: 22}}),
		"handover: -1":               update(&pb.SessionUpdate{PduSessionId: 5, Handover: -1}),
		"comes from an NF":           failure(c.SendDownlink(ctx, &pb.SendDownlinkRequest{UeId: alice, PayloadContainerType: 2, Payload: []byte{1}})),
		"pdu: is required":           failure(c.SendNRPPa(ctx, &pb.SendNRPPaRequest{UeId: alice})),
		"page_token":                 failure(c.Admin.ListUEs(ctx, &pb.ListUEsRequest{PageToken: "?"})),
		"not a cursor":               failure(c.Admin.ListUEs(ctx, &pb.ListUEsRequest{PageToken: "eHl6"})),
		"all: give either":           failure(c.Admin.ClearCongestion(ctx, &pb.ClearCongestionRequest{})),
		"needs a DNN, an S-NSSAI or": failure(c.Admin.SetCongestion(ctx, &pb.SetCongestionRequest{})),
		"duration: -1ns":             failure(c.Admin.StartTrace(ctx, &pb.StartTraceRequest{UeId: alice, Duration: durationpb.New(-1)})),
	} {
		if pb.ReasonOf(err) != invalid || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an invalid request with %q", err, want)
		}
	}
	expectReason(t, "a protected message", octets(0x7e, 2, 0, 0, 0, 0, 0, 0x7e, 0, 0x67), pb.ErrorReason_ERROR_REASON_PROTECTED_MESSAGE)
}

func TestUpdateSessionsAnswersForEachSession(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	session := apitest.Establish(t, c, apitest.SUPI(3))
	n2 := &pb.N2Information{Type: "HANDOVER_REQUIRED", Data: []byte{1, 2}}
	response, err := c.UpdateSessions(t.Context(), &pb.UpdateSessionsRequest{UeId: apitest.SUPI(3), Location: &pb.Location{Tac: new(uint32(7))}, Updates: []*pb.SessionUpdate{
		{
			PduSessionId: 5, Generation: session.Generation, N2: n2, Handover: pb.HandoverState_HANDOVER_STATE_PREPARING,
			Target: &pb.HandoverTarget{Tac: 8, GnbId: 9, GnbIdBits: 32},
		},
		{PduSessionId: 6, N2: n2},
	}})
	testenv.Must(t, err)
	want := &pb.SessionResult{Session: session, N2: n2, Handover: pb.HandoverState_HANDOVER_STATE_PREPARING}
	if !proto.Equal(response.Results[0], want) || response.Results[1].Error.GetReason() != pb.ErrorReason_ERROR_REASON_UNKNOWN_SESSION {
		t.Errorf("got %v", response)
	}
	if got := apitest.Receive(t, core.NFs.Reports); got.Subscriber.Location.TAC != 7 || got.Report.Target != (nf.HandoverTarget{TAC: 8, GNBID: 9, GNBIDBits: 32}) {
		t.Errorf("the SMF got %+v", got)
	}
}

func TestSyncSessionsAndResetNodeReleaseAtTheSMF(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	for _, step := range []struct {
		inUE []uint32
		want *pb.SyncSessionsResponse
	}{{[]uint32{5, 6}, &pb.SyncSessionsResponse{Active: []uint32{5}}}, {nil, &pb.SyncSessionsResponse{Released: []uint32{5}}}} {
		if got, err := c.SyncSessions(t.Context(), &pb.SyncSessionsRequest{UeId: alice, PduSessionIds: step.inUE}); !proto.Equal(got, step.want) {
			t.Errorf("for %v got %v, %v", step.inUE, got, err)
		}
	}
	apitest.Receive(t, core.NFs.Releases)
	if got, err := c.ResetNode(t.Context(), &pb.ResetNodeRequest{Node: uectx.DefaultNode}); got.GetDeletedUes() != 2 {
		t.Errorf("got %v, %v", got, err)
	}
	apitest.Receive(t, core.NFs.Releases)
}

func TestADownlinkForAnIdleUEWaitsForPaging(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	s := attach(t, c, &pb.Hello{})
	setState := func(state pb.CmState) {
		testenv.Must(t, failure(c.UpdateUE(t.Context(), &pb.UpdateUERequest{
			UeId: alice, Ue: &pb.UE{ThreeGpp: &pb.AccessState{CmState: state}}, UpdateMask: &fieldmaskpb.FieldMask{Paths: []string{"three_gpp.cm_state"}},
		})))
	}
	expectPage := func() {
		if event := s.next().GetEvent(); event.GetPage() == nil {
			t.Fatalf("got %v, want a page", event)
		}
	}
	setState(pb.CmState_CM_STATE_IDLE)
	core.Transfer(alice, 1)
	expectPage()
	testenv.Must(t, failure(c.ReportPagingFailure(t.Context(), &pb.ReportPagingFailureRequest{UeId: alice})))
	if got := apitest.Receive(t, core.NFs.Failures); got.Cause != nf.UENotResponding {
		t.Errorf("the sender got %+v", got)
	}

	response, err := c.SendDownlink(t.Context(), &pb.SendDownlinkRequest{UeId: alice, PayloadContainerType: pb.PayloadContainerType_PAYLOAD_CONTAINER_TYPE_SOR, Payload: []byte{2}})
	if !response.GetWaiting() {
		t.Fatalf("got %v, %v", response, err)
	}
	expectPage()
	setState(pb.CmState_CM_STATE_CONNECTED)
	if event := s.next().GetEvent(); !bytes.Equal(event.GetDownlink().GetNas().GetOctets(), []byte{0x7e, 0, 0x68, byte(nas.SOR), 0, 1, 2}) {
		t.Errorf("got %v", event)
	}
}

func TestNRPPaGoesToTheLMFThatSubscribed(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	request := &pb.SendNRPPaRequest{UeId: alice, Pdu: []byte{1}}
	expectReason(t, "without an LMF", failure(c.SendNRPPa(t.Context(), request)), pb.ErrorReason_ERROR_REASON_UNKNOWN_NF)
	testenv.Must(t, failure(core.Relay.Subscribe(t.Context(), nf.UEID(alice), nf.N1N2Subscription{N2Class: nf.N2NRPPa, N2URI: "http://lmf.invalid"})))
	testenv.Must(t, failure(c.SendNRPPa(t.Context(), request)))
	if got := apitest.Receive(t, core.NFs.Notified); !bytes.Equal(got.N2.Data, request.Pdu) {
		t.Errorf("the LMF got %+v", got)
	}
}

func TestATraceGivesItsHistoryAndThenFollows(t *testing.T) {
	core, replica, c := start(t, grpcapi.Limits{})
	record := func(message string) {
		testenv.Must(t, core.Store.Record(t.Context(), nf.UEID(alice), []uectx.Step{{Message: message}}, uectx.Retention{Steps: 10, Age: 1 << 50}))
	}
	record("old")
	testenv.Must(t, failure(c.Admin.StartTrace(t.Context(), &pb.StartTraceRequest{UeId: alice})))
	stream, err := c.Admin.StreamTrace(t.Context(), &pb.StreamTraceRequest{UeId: alice, Follow: true})
	testenv.Must(t, err)
	expect := func(want string, on bool) {
		t.Helper()
		got, err := stream.Recv()
		testenv.Must(t, err)
		var messages string
		for _, step := range got.Steps {
			messages += step.Message
		}
		if messages != want || (got.EndTime != nil) != on {
			t.Fatalf("got %v, want %q", got, want)
		}
	}
	expect("old", true)
	record("not UTF-8: \xff")
	expect("not UTF-8: \uFFFD", true)
	testenv.Must(t, failure(c.Admin.StopTrace(t.Context(), &pb.StopTraceRequest{UeId: alice})))
	expect("", false)
	testenv.Must(t, replica.Shutdown(t.Context()))
	expectReason(t, "a follower at shutdown", failure(stream.Recv()), pb.ErrorReason_ERROR_REASON_DRAINING)
}
