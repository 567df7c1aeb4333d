package scenario

import (
	"context"
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
)

// unrestricted returns the UE as it was when it made its sessions: connected,
// exempt from what it can be, and with each session's SMF stored at the UDM.
func unrestricted(ue *uectx.UE) uectx.MMContext {
	mm := uectx.MMContext{
		Identity: ue.Identity, HomePLMN: ue.HomePLMN, PCF: ue.PCF, Flags: uectx.HighPriority | ue.Flags&uectx.EmergencyRegistered,
		Subscription: new(nf.Subscription), HasStoredSMFs: true,
	}
	var allowed []uectx.AllowedSlice
	for _, s := range ue.Sessions {
		mm.StoredSMFs = append(mm.StoredSMFs, nf.StoredSMF{SMF: s.SMF, Session: s.ID, DNN: s.DNN, SNSSAI: s.SNSSAI, Emergency: s.Emergency})
		if !s.SNSSAI.IsZero() {
			allowed = append(allowed, uectx.AllowedSlice{SNSSAI: s.SNSSAI, Mapped: s.MappedSNSSAI})
		}
		if s.ControlPlaneOnly {
			mm.Supports |= uectx.ControlPlaneCIoT
		}
		if !s.AlternativeSNSSAI.IsZero() {
			mm.Supports |= uectx.SliceReplacement
		}
	}
	for access := range mm.Accesses {
		mm.Accesses[access] = uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: allowed}
	}
	return mm
}

// establish makes one of the sessions that a case assumes, as if it came from another AMF.
func (r *liveRouter) establish(ctx context.Context, ue *ran.UE, s *uectx.Session) error {
	request := ran.Request{ID: s.ID, Type: nas.ExistingPDUSession, Access: s.Access, SNSSAI: s.SNSSAI, DNN: s.DNN}
	if s.Emergency {
		request.Type = nas.ExistingEmergencyPDUSession
	}
	_, err := ue.Establish(ctx, request)
	if err == nil && s.MultiAccess {
		request.Type, request.Access = nas.MAPDURequest, s.Access.Other()
		_, err = ue.Establish(ctx, request)
	}
	if ran.CauseOf(err) != 0 {
		return fmt.Errorf("%w: session %d cannot be established: %w", errors.ErrUnsupported, s.ID, err)
	}
	if err == nil && s.Reallocation != 0 {
		command := payload.SM{SMHeader: nas.SMHeader{PDUSessionID: s.ID, MessageType: nas.SMModificationCommand}}
		_, err = ue.Await(ctx, ran.IsSM(command.MessageType), func() error {
			_, err := r.SMFOf(ue.ID(), s.ID).Transfer(ctx, nf.Transfer{
				UE: ue.ID(), Session: s.ID, PayloadType: nas.N1SM, Payload: command.Encode(), Reallocation: s.Reallocation,
			})
			return err
		})
	}
	if err == nil && !s.UserPlane {
		_, err = r.Client.UpdateSessions(ctx, &pb.UpdateSessionsRequest{
			UeId: r.ueID, Node: lab.NodeName, Access: convert.AccessToProto(s.Access),
			Updates: []*pb.SessionUpdate{{PduSessionId: uint32(s.ID), UserPlane: pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED}},
		})
	}
	return err
}

// checkSessions skips a case whose sessions the service does not keep as they are given.
func (r *liveRouter) checkSessions(ctx context.Context, assumed []uectx.Session) error {
	response, err := r.Client.Admin.ListSessions(ctx, &pb.ListSessionsRequest{UeId: r.ueID})
	if err != nil {
		return err
	}
	for _, s := range response.Sessions {
		s.SmContext = ""
	}
	if want := (&pb.ListSessionsResponse{Sessions: convert.Each(assumed, convert.SessionToProto)}); !proto.Equal(response, want) {
		return fmt.Errorf("%w: the service has {%v} where the case assumes {%v}", errors.ErrUnsupported, response, want)
	}
	return nil
}
