package grpcapi

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/router/failures"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

func (s adminService) ListFailures(ctx context.Context, request *pb.ListFailuresRequest) (*pb.ListFailuresResponse, error) {
	var r convert.Reader
	period := r.Duration("period", request.Period)
	if period > failures.MaxAge {
		r.Fail("period", "failures are kept for %.0fh", failures.MaxAge.Hours())
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	groups, err := s.failures.List(ctx, time.Now().Add(-cmp.Or(period, failures.MaxAge)))
	response := &pb.ListFailuresResponse{Groups: convert.Each(groups, failureGroupToProto)}
	if err != nil { // what this replica has seen may be why it is asked
		response.Incomplete = err.Error()
	}
	return response, nil
}

func failureGroupToProto(g failures.Group) *pb.FailureGroup {
	return &pb.FailureGroup{
		Source: string(g.Source), Procedure: g.Procedure, Cause: uint32(g.Cause), Code: g.Code, Rule: g.Rule,
		Reason: g.Reason, Hints: g.Hints, MixedReasons: g.Mixed,
		Count: g.Times.Count(), FirstTime: convert.TimeToProto(g.Times.First()), LastTime: convert.TimeToProto(g.Times.Last()),
		UeIds: g.UEs.Names(), Gnbs: g.GNBs.Names(), Replicas: g.Replicas.Names(),
	}
}

// newlyRefused returns the refusals in a node's report that its last report lacks.
func (s *Server) newlyRefused(ctx context.Context, node string, gnbs []*pb.GNB) ([]failures.Failure, error) {
	refused := slices.DeleteFunc(slices.Clone(gnbs), func(gnb *pb.GNB) bool { return gnb.State != pb.GNBState_GNB_STATE_REFUSED })
	if len(refused) == 0 {
		return nil, nil
	}
	known, err := s.reportedGNBs(ctx, node)
	type refusal struct {
		gnb, code string
		at        time.Time
	}
	refusalOf := func(gnb *pb.GNB) refusal {
		return refusal{cmp.Or(strings.TrimSpace(gnb.Name+" "+gnb.Id), gnb.Address), gnb.Code, gnb.Time.AsTime()}
	}
	counted := map[refusal]bool{}
	for _, gnb := range known {
		counted[refusalOf(gnb)] = true
	}
	var fresh []failures.Failure
	for _, gnb := range refused {
		if r := refusalOf(gnb); !counted[r] {
			kind := failures.Kind{Source: failures.Node, Procedure: "NG Setup", Code: gnb.Code, Rule: gnb.Rule}
			fresh = append(fresh, failures.Failure{Kind: kind, At: time.Now(), GNB: r.gnb, Reason: gnb.Reason, Hints: gnb.Hints})
		}
	}
	return fresh, err
}
