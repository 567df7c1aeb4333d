package grpcapi

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/gnblist"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

// StepRecorder takes a node's steps of one UE. It must not block.
type StepRecorder func(ue nf.UEID, steps []uectx.Step)

// RecordSteps keeps what is well formed, and reports the first fault in the rest.
func (s routerService) RecordSteps(ctx context.Context, request *pb.RecordStepsRequest) (*pb.RecordStepsResponse, error) {
	node, err := callerOf(ctx).nodeNamed(request.Node)
	if err != nil {
		return nil, err
	}
	if len(request.Ues) > pb.MaxUEsWithSteps {
		return nil, &convert.FieldError{Field: "ues", Problem: fmt.Sprintf("has more than %d members", pb.MaxUEsWithSteps)}
	}
	now := time.Now()
	for _, ue := range request.Ues {
		var r convert.Reader
		id := r.UEID(ue.UeId)
		steps := convert.List(&r, "ues.steps", ue.Steps, pb.MaxSteps, func(m *pb.TraceStep) uectx.Step { return r.NodeStep(m, node, now) })
		for i := range steps {
			if isLocal(ctx) {
				steps[i].Replica = "" // one process has one name: the recorder's
			}
		}
		if r.Err() == nil && s.recordSteps != nil {
			s.recordSteps(id, steps)
		}
		err = cmp.Or(err, r.Err())
	}
	return &pb.RecordStepsResponse{TracedUeIds: convert.Each(s.relay.TracedUEs(), func(id nf.UEID) string { return string(id) })}, err
}

func (s routerService) ReportGNBs(ctx context.Context, request *pb.ReportGNBsRequest) (*pb.ReportGNBsResponse, error) {
	node, err := callerOf(ctx).nodeNamed(request.Node)
	if err != nil {
		return nil, err
	}
	var r convert.Reader
	gnbs := convert.List(&r, "gnbs", request.Gnbs, pb.MaxGNBs, r.GNB)
	if err := r.Err(); err != nil {
		return nil, err
	}
	encoded, err := proto.Marshal(&pb.ListGNBsResponse{Gnbs: gnbs})
	if err != nil {
		return nil, err
	}
	now := time.Now()
	report := gnblist.Report{Node: cmp.Or(node, uectx.DefaultNode), GNBs: string(encoded), Expires: now.Add(pb.GNBReportLifetime)}
	if request.SharesUes {
		connectedUntil := now
		if slices.ContainsFunc(gnbs, func(gnb *pb.GNB) bool { return gnb.State == pb.GNBState_GNB_STATE_CONNECTED }) {
			connectedUntil = report.Expires
		}
		if err := s.gnbs.Share(ctx, report.Node, connectedUntil); err != nil {
			return nil, err
		}
	}
	refusals, err := s.newlyRefused(ctx, report.Node, gnbs)
	if err == nil {
		err = s.gnbs.Put(ctx, report, now)
	}
	if err != nil {
		return nil, err
	}
	for _, refusal := range refusals {
		s.failures.Add(refusal)
	}
	return &pb.ReportGNBsResponse{}, nil
}

func (s adminService) ListGNBs(ctx context.Context, request *pb.ListGNBsRequest) (*pb.ListGNBsResponse, error) {
	node, err := caller{}.nodeNamed(request.Node)
	if err != nil {
		return nil, err
	}
	gnbs, err := s.reportedGNBs(ctx, node)
	return &pb.ListGNBsResponse{Gnbs: gnbs}, err
}

// reportedGNBs returns those of a node, or without one, of all.
func (s *Server) reportedGNBs(ctx context.Context, node string) (all []*pb.GNB, err error) {
	reports, err := s.gnbs.Reports(ctx, time.Now())
	for _, report := range reports {
		if node != "" && node != report.Node {
			continue
		}
		var list pb.ListGNBsResponse
		if err := proto.Unmarshal([]byte(report.GNBs), &list); err != nil {
			return nil, fmt.Errorf("the stored gNBs of node %q: %w", report.Node, err)
		}
		for _, gnb := range list.Gnbs {
			gnb.Node = report.Node
		}
		all = append(all, list.Gnbs...)
	}
	return all, err
}
