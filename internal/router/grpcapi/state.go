package grpcapi

import (
	"context"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

// The changes of state. Each serves a single call and a request on a stream.

func (s routerService) PutUE(ctx context.Context, request *pb.PutUERequest) (*pb.PutUEResponse, error) {
	mm, err := convert.MMContext(request.Ue, time.Now())
	if err != nil {
		return nil, err
	}
	if mm.Node, err = callerOf(ctx).actingAs(mm.Node); err != nil {
		return nil, err
	}
	return &pb.PutUEResponse{}, s.relay.PutUE(ctx, mm, request.FreshRegistration)
}

func (s routerService) UpdateUE(ctx context.Context, request *pb.UpdateUERequest) (*pb.UpdateUEResponse, error) {
	who := callerOf(ctx)
	id, node, err := who.subject(new(convert.Reader), request)
	if err != nil {
		return nil, err
	}
	update, err := convert.Update(request.Ue, request.UpdateMask, time.Now())
	if err != nil {
		return nil, err
	}
	return &pb.UpdateUEResponse{}, s.relay.UpdateUE(ctx, id, node, func(mm *uectx.MMContext) (err error) {
		if err = update(mm); err == nil {
			mm.Node, err = who.actingAs(mm.Node) // a node may take a UE, but not give one away
		}
		return err
	})
}

func (s routerService) DeleteUE(ctx context.Context, request *pb.DeleteUERequest) (*pb.DeleteUEResponse, error) {
	id, node, err := callerOf(ctx).subject(new(convert.Reader), request)
	if err != nil {
		return nil, err
	}
	switch {
	case request.ByOperator:
		err = s.relay.DeleteByOperator(ctx, id, node)
	case request.KeepSteps:
		err = s.relay.DeleteUEKeepingJournal(ctx, id, node)
	default:
		err = s.relay.DeleteUE(ctx, id, node)
	}
	return &pb.DeleteUEResponse{}, err
}

func (s routerService) SyncSessions(ctx context.Context, request *pb.SyncSessionsRequest) (*pb.SyncSessionsResponse, error) {
	var r convert.Reader
	var inUE nas.SessionSet
	for _, id := range request.PduSessionIds {
		inUE = inUE.With(r.SessionID("pdu_session_ids", id))
	}
	access := r.Access(request.Access)
	id, node, err := callerOf(ctx).subject(&r, request)
	if err != nil {
		return nil, err
	}
	active, released, err := s.relay.SyncSessions(ctx, id, node, access, inUE)
	return &pb.SyncSessionsResponse{Active: convert.SessionIDs(active), Released: convert.SessionIDs(released)}, err
}
