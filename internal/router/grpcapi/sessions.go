package grpcapi

import (
	"context"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
)

const maxSessions = int(nas.MaxPDUSessionID)

func (s *Server) updateSessions(ctx context.Context, who caller, request *pb.UpdateSessionsRequest) (*pb.UpdateSessionsResponse, error) {
	var r convert.Reader
	access, location := r.Access(request.Access), r.Location("location", request.Location)
	if len(request.Updates) == 0 {
		r.Fail("updates", "is required")
	}
	updates := convert.List(&r, "updates", request.Updates, maxSessions, func(m *pb.SessionUpdate) relay.SessionUpdate {
		return relay.SessionUpdate{
			Session: r.SessionID("updates.pdu_session_id", m.PduSessionId), Generation: m.Generation,
			Report: r.RANReport(m), Move: m.MoveAccess,
		}
	})
	id, node, err := who.subject(&r, request)
	if err == nil && request.Location != nil {
		err = s.relay.UpdateUE(ctx, id, node, func(facts *uectx.MMContext) error {
			facts.Location = location
			return nil
		})
	}
	if err != nil {
		return nil, err
	}
	results, err := s.relay.UpdateSessions(ctx, id, node, access, updates)
	return &pb.UpdateSessionsResponse{Results: convert.Each(results, s.sessionResultToProto)}, err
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

func (s routerService) SyncSessions(ctx context.Context, request *pb.SyncSessionsRequest) (*pb.SyncSessionsResponse, error) {
	var r convert.Reader
	var inUE relay.SessionSet
	for _, id := range request.PduSessionIds {
		inUE = inUE.With(r.SessionID("pdu_session_ids", id))
	}
	access := r.Access(request.Access)
	id, node, err := callerOf(ctx).subject(&r, request)
	if err != nil {
		return nil, err
	}
	active, released, err := s.relay.SyncSessions(ctx, id, node, access, inUE)
	return &pb.SyncSessionsResponse{Active: members(active), Released: members(released)}, err
}

func members(set relay.SessionSet) (ids []uint32) {
	for id := range nas.MaxPDUSessionID + 1 {
		if set.Has(id) {
			ids = append(ids, uint32(id))
		}
	}
	return ids
}
