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

// updateWork is an UpdateSessions request that has been read.
type updateWork struct {
	ue        nf.UEID
	node      string
	access    nas.Access
	updates   []relay.SessionUpdate
	forOthers *nf.RANReport // for the sessions without an update
	arrivedAt *uectx.UE     // the record when the request arrived, if it has had to wait
}

func (s routerService) UpdateSessions(ctx context.Context, request *pb.UpdateSessionsRequest) (*pb.UpdateSessionsResponse, error) {
	work, err := s.acceptUpdate(ctx, request, false)
	if err != nil {
		return nil, err
	}
	return s.sendUpdate(ctx, work)
}

// acceptUpdate does what belongs to the moment when a request arrives, so that later
// changes of state outrank it: it stores the location, and notes the registration.
func (s *Server) acceptUpdate(ctx context.Context, request *pb.UpdateSessionsRequest, willWait bool) (*updateWork, error) {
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
	work := &updateWork{ue: id, node: node, access: access, updates: updates}
	if request.DeactivateOthers {
		work.forOthers = new(r.RANReport(&pb.SessionUpdate{UserPlane: pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED, Cause: request.Cause}))
	}
	if err == nil && willWait {
		work.arrivedAt, err = s.relay.UE(ctx, id, node)
	}
	return work, err
}

func (s *Server) sendUpdate(ctx context.Context, w *updateWork) (*pb.UpdateSessionsResponse, error) {
	if w.forOthers != nil || w.arrivedAt != nil {
		ue, err := s.relay.UE(ctx, w.ue, w.node)
		switch {
		case err != nil:
			return nil, err
		case w.arrivedAt != nil && relay.RegisteredAnew(ue, w.arrivedAt.Registration):
			return nil, relay.ErrRegistrationEnded
		case w.forOthers != nil:
			w.updates = appendDeactivations(w.updates, ue, w.access, *w.forOthers)
		}
	}
	if len(w.updates) == 0 {
		return &pb.UpdateSessionsResponse{}, nil
	}
	results, err := s.relay.UpdateSessions(ctx, w.ue, w.node, w.access, w.updates)
	return &pb.UpdateSessionsResponse{Results: convert.Each(results, s.sessionResultToProto)}, err
}

// appendDeactivations gives report to each session with a user plane on the
// access, unless it has an update. Which of its accesses an MA PDU session uses is not stored.
func appendDeactivations(updates []relay.SessionUpdate, ue *uectx.UE, access nas.Access, report nf.RANReport) []relay.SessionUpdate {
	for _, s := range ue.Sessions {
		named := slices.ContainsFunc(updates, func(u relay.SessionUpdate) bool { return u.Session == s.ID })
		if !named && (s.UserPlane && s.Access == access || s.MultiAccess) {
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
