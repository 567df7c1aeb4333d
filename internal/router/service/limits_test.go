package service_test

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

func TestConfiguredLimitsAreInForce(t *testing.T) {
	r := newRig(t, neverTimesOut, "max_ues: 3, waiting_downlinks: 2, waiting_bytes: 100, node_queue: 4, node_queue_bytes: 500")
	r.Must(r.healthy.SetRouters(r.Router.SBIURL()))
	put := func(id string, state pb.CmState) error { // of a node that never attaches
		_, err := r.calls.PutUE(t.Context(), &pb.PutUERequest{Ue: &pb.UE{Supi: id, Node: "away", ThreeGpp: &pb.AccessState{CmState: state}}})
		return err
	}
	r.Must(errors.Join(put("imsi-00101", pb.CmState_CM_STATE_IDLE), put("imsi-00102", pb.CmState_CM_STATE_IDLE), put("imsi-00103", pb.CmState_CM_STATE_CONNECTED)))
	if err := put("imsi-00104", 0); client.ReasonOf(err) != pb.ErrorReason_ERROR_REASON_LIMIT_REACHED {
		t.Errorf("one UE too many: got %v", err)
	}

	for _, c := range []struct {
		ue        nf.UEID
		size, fit int
		says      string
	}{
		{"imsi-00101", 1, 2, "limits.waiting_downlinks"},
		{"imsi-00102", 60, 1, "limits.waiting_bytes"},
		{"imsi-00103", 500, 0, "queue is full"},
		{"imsi-00103", 1, 2, "queue is full"}, // behind two pages
	} {
		transfer := nf.Transfer{UE: c.ue, PayloadType: nas.SMS, Payload: make([]byte, c.size)}
		for range c.fit {
			_, err := r.healthy.Transfer(t.Context(), transfer)
			r.Must(err)
		}
		_, err := r.healthy.Transfer(t.Context(), transfer)
		refusal, _ := errors.AsType[*nf.Refusal](err)
		if refusal == nil || refusal.Status != http.StatusServiceUnavailable || !strings.Contains(refusal.Detail, c.says) {
			t.Errorf("got %v, want a 503 that says %q", err, c.says)
		}
	}
}

func TestOversizedRequestsAreRefused(t *testing.T) {
	r := newRig(t, neverTimesOut, "")
	_, err := r.calls.SendNRPPa(t.Context(), &pb.SendNRPPaRequest{UeId: "imsi-00101", Pdu: make([]byte, pb.MaxRequestSize)})
	if status.Code(err) != codes.ResourceExhausted {
		t.Errorf("a large gRPC request: got %v", err)
	}

	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, r.Router.SBIURL(), nil)
	r.Must(err)
	request.Close = true
	request.Header.Set("Padding", strings.Repeat("x", sbi.MaxHeaderSize+8<<10))
	response, err := http.DefaultClient.Do(request)
	r.Must(err)
	defer response.Body.Close()
	if response.StatusCode != http.StatusRequestHeaderFieldsTooLarge {
		t.Errorf("large SBI headers: got %s", response.Status)
	}
}

func TestOversizedFieldsAreNamed(t *testing.T) {
	const id = "imsi-00101"
	r, ctx, slice := newRig(t, neverTimesOut, ""), t.Context(), &pb.Snssai{Sst: 1}
	put := func(ue *pb.UE) error {
		ue.Supi = id
		_, err := r.calls.PutUE(ctx, &pb.PutUERequest{Ue: ue})
		return err
	}
	failure := func(_ any, err error) error { return err }
	for field, err := range map[string]error{
		"ue.node":          put(&pb.UE{Node: strings.Repeat("n", 256)}),
		"ue.nssaa_pending": put(&pb.UE{NssaaPending: slices.Repeat([]*pb.Snssai{slice}, 65)}),
		"ue.subscription.slices.dnns": put(&pb.UE{Subscription: &pb.Subscription{
			Slices: []*pb.SubscribedSlice{{Snssai: slice, Dnns: slices.Repeat([]string{"ims"}, 257)}},
		}}),
		"ue.partially_allowed_nssai.tacs": put(&pb.UE{PartiallyAllowedNssai: []*pb.PartiallyAllowedSlice{{Snssai: slice, Tacs: make([]uint32, 257)}}}),
		"ue.stored_smfs.entries":          put(&pb.UE{StoredSmfs: &pb.StoredSmfs{Entries: slices.Repeat([]*pb.StoredSmf{{Smf: "sick"}}, 33)}}),
		"update_mask": failure(r.calls.UpdateUE(ctx, &pb.UpdateUERequest{
			UeId: id, UpdateMask: &fieldmaskpb.FieldMask{Paths: slices.Repeat([]string{"smsf"}, 65)},
		})),
		"octets": failure(r.calls.SendUplink(ctx, pb.NewUplink(id, make([]byte, 66_560)))),
		"fields.payload": failure(r.calls.SendUplink(ctx, &pb.SendUplinkRequest{
			UeId: id, Message: &pb.SendUplinkRequest_Fields{Fields: &pb.UlNasTransport{PayloadContainerType: 1, Payload: make([]byte, 65_536)}},
		})),
		"n2.data": failure(r.calls.UpdateSessions(ctx, &pb.UpdateSessionsRequest{
			UeId: id, Updates: []*pb.SessionUpdate{{PduSessionId: 5, N2: &pb.N2Information{Type: "PDU_RES_SETUP_RSP", Data: make([]byte, 65_536)}}},
		})),
	} {
		if status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), field+": has ") {
			t.Errorf("got %v, want a refusal of the size of %s", err, field)
		}
	}
}
