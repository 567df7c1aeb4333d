package grpcapi

import (
	"context"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
)

const maxSessions = int(nas.MaxPDUSessionID)

func (s routerService) UpdateSessions(ctx context.Context, request *pb.UpdateSessionsRequest) (*pb.UpdateSessionsResponse, error) {
	var r convert.Reader
	access, location := r.Access(request.Access), r.Location("location", request.Location)
	if len(request.Updates) == 0 && !request.DeactivateOthers {
		r.Fail("updates", "is required")
	}
	updates := convert.List(&r, "updates", request.Updates, maxSessions, func(m *pb.SessionUpdate) relay.SessionUpdate {
		return relay.SessionUpdate{
			Session: r.SessionID("updates.pdu_session_id", m.PduSessionId), Generation: m.Generation,
			Report: r.RANReport(m), Move: m.MoveAccess,
		}
	})
	id, node, err := callerOf(ctx).subject(&r, request)
	if err == nil && request.Location != nil {
		err = s.relay.UpdateUE(ctx, id, node, func(mm *uectx.MMContext) error {
			mm.Location = location
			return nil
		})
	}
	if err == nil && request.DeactivateOthers {
		var ue *uectx.UE
		if ue, err = s.relay.UE(ctx, id, node); err == nil {
			updates = appendDeactivations(updates, ue, access, r.RANReport(&pb.SessionUpdate{UserPlane: pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED, Cause: request.Cause}))
		}
	}
	if err != nil || len(updates) == 0 {
		return &pb.UpdateSessionsResponse{}, err
	}
	results, err := s.relay.UpdateSessions(ctx, id, node, access, updates)
	return &pb.UpdateSessionsResponse{Results: convert.Each(results, s.sessionResultToProto)}, err
}

// appendDeactivations gives report to each session with a user plane on the
// access, unless it has an update.
func appendDeactivations(updates []relay.SessionUpdate, ue *uectx.UE, access nas.Access, report nf.RANReport) []relay.SessionUpdate {
	for _, s := range ue.Sessions {
		named := slices.ContainsFunc(updates, func(u relay.SessionUpdate) bool { return u.Session == s.ID })
		if !named && s.UserPlane && (s.Access == access || s.MultiAccess) {
			updates = append(updates, relay.SessionUpdate{Session: s.ID, Generation: s.Generation, Report: report})
		}
	}
	return updates
}

func (s *Server) sessionResultToProto(r relay.SessionResult) *pb.SessionResult {
	m := &pb.SessionResult{
		Session:  convert.SessionRefToProto(r.Session, r.Generation, r.SNSSAI),
		Downlink: convert.DownlinkToProto(r.Downlink), N2: convert.N2ToProto(r.N2),
		UserPlane: convert.UserPlaneToProto(r.UserPlane), Handover: convert.HandoverToProto(r.Handover),
	}
	if r.Err != nil {
		m.Error = s.fail(pb.RouterService_UpdateSessions_FullMethodName, orElse(errNFFailed, r.Err))
	}
	return m
}
