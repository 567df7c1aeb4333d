package grpcapi

import (
	"cmp"
	"context"
	"slices"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
)

// The sizes of a page of UEs.
const defaultPageSize, maxPageSize = 100, 1000

// adminService is AdminService. The interceptors turn its errors into statuses.
type adminService struct {
	pb.UnsafeAdminServiceServer // so that a method that is missing does not compile
	*Server
}

func ueID(text string) (nf.UEID, error) {
	var r convert.Reader
	id := r.UEID(text)
	return id, r.Err()
}

func (s adminService) ExplainUplink(ctx context.Context, request *pb.ExplainUplinkRequest) (*pb.ExplainUplinkResponse, error) {
	uplink := &pb.SendUplinkRequest{UeId: request.UeId, Access: request.Access, Message: &pb.SendUplinkRequest_Octets{Octets: request.GetOctets()}}
	if fields := request.GetFields(); fields != nil {
		uplink.Message = &pb.SendUplinkRequest_Fields{Fields: fields}
	}
	var w uplinkWork
	if err := w.read(callerOf(ctx), uplink); err != nil {
		return nil, err
	}
	results, err := s.relay.Explain(ctx, &w.uplink)
	var answer uplinkAnswer
	answer.fill(results, true)
	return &pb.ExplainUplinkResponse{Results: answer.response.Results}, err
}

func (s adminService) ListUEs(ctx context.Context, request *pb.ListUEsRequest) (*pb.ListUEsResponse, error) {
	var r convert.Reader
	node, cursor := r.Name("node", request.Node), readCursor(&r, "page_token", request.PageToken)
	if err := r.Err(); err != nil {
		return nil, err
	}
	ues, next, err := s.relay.ListUEs(ctx, node, cursor, int(min(cmp.Or(request.PageSize, defaultPageSize), maxPageSize)))
	return &pb.ListUEsResponse{Ues: convert.Each(ues, summaryToProto), NextPageToken: cursorToProto(next)}, blameCursor(cursor, err)
}

func summaryToProto(ue *uectx.UE) *pb.UESummary {
	return &pb.UESummary{
		UeId: string(ue.ID()), Node: ue.Node, Location: convert.LocationToProto(ue.Location),
		CmState:       pb.CmState(max(ue.Accesses[0].CM, ue.Accesses[1].CM)),
		PduSessionIds: convert.Each(ue.Sessions, func(s uectx.Session) uint32 { return uint32(s.ID) }),
	}
}

func (s adminService) record(ctx context.Context, text string) (*pb.UERecord, error) {
	id, err := ueID(text)
	if err != nil {
		return nil, err
	}
	return recordToProto(s.relay.UE(ctx, id, relay.AnyNode))
}

func recordToProto(ue *uectx.UE, err error) (*pb.UERecord, error) {
	if err != nil {
		return nil, err
	}
	return &pb.UERecord{
		Ue: convert.MMContextToProto(&ue.MMContext, time.Now()), Sessions: convert.Each(ue.Sessions, convert.SessionToProto),
		UdmSubscription: convert.SubscriptionToProto(ue.UDM.Subscription), UdmReadTime: convert.TimeToProto(ue.UDM.SubscriptionAt),
		WaitingDownlinks: uint32(len(ue.Waiting)), UasRevoked: ue.UAS.Revoked,
	}, nil
}

func (s adminService) GetUE(ctx context.Context, request *pb.GetUERequest) (*pb.GetUEResponse, error) {
	record, err := s.record(ctx, request.UeId)
	return &pb.GetUEResponse{Record: record}, err
}

func (s adminService) RefreshUE(ctx context.Context, request *pb.RefreshUERequest) (*pb.RefreshUEResponse, error) {
	id, err := ueID(request.UeId)
	if err != nil {
		return nil, err
	}
	record, err := recordToProto(s.relay.RefreshUE(ctx, id))
	return &pb.RefreshUEResponse{Record: record}, orElse(errNFFailed, err)
}

func (s adminService) DeleteUE(ctx context.Context, request *pb.AdminServiceDeleteUERequest) (*pb.AdminServiceDeleteUEResponse, error) {
	id, err := ueID(request.UeId)
	if err != nil {
		return nil, err
	}
	return &pb.AdminServiceDeleteUEResponse{}, s.relay.DeleteByOperator(ctx, id, relay.AnyNode)
}

func (s adminService) DeregisterUE(ctx context.Context, request *pb.DeregisterUERequest) (*pb.DeregisterUEResponse, error) {
	id, err := ueID(request.UeId)
	if err != nil {
		return nil, err
	}
	node, err := s.relay.Deregister(ctx, id, request.ReregistrationRequired)
	return &pb.DeregisterUEResponse{Node: convert.Text(node)}, err
}

func (s adminService) ListSessions(ctx context.Context, request *pb.ListSessionsRequest) (_ *pb.ListSessionsResponse, err error) {
	var smf string
	if request.Smf != "" {
		if smf, err = s.smfID(ctx, request.Smf); err != nil {
			return nil, err
		}
		if request.UeId == "" {
			return s.sessionsAt(ctx, smf, request.PageToken)
		}
	}
	record, err := s.record(ctx, request.UeId)
	return &pb.ListSessionsResponse{Sessions: slices.DeleteFunc(record.GetSessions(), func(m *pb.Session) bool { return smf != "" && m.Smf != smf })}, err
}

func (s adminService) ReleaseSession(ctx context.Context, request *pb.ReleaseSessionRequest) (*pb.ReleaseSessionResponse, error) {
	var r convert.Reader
	id, session := r.UEID(request.UeId), r.SessionID("pdu_session_id", request.PduSessionId)
	if err := r.Err(); err != nil {
		return nil, err
	}
	return &pb.ReleaseSessionResponse{}, s.relay.ReleaseSession(ctx, id, session)
}

func (s adminService) GetStatus(ctx context.Context, _ *pb.GetStatusRequest) (*pb.GetStatusResponse, error) {
	if s.status == nil {
		return &pb.GetStatusResponse{}, nil
	}
	return s.status(ctx), nil
}
