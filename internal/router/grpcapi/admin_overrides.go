package grpcapi

import (
	"context"
	"fmt"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

func (s adminService) SetCongestion(ctx context.Context, request *pb.SetCongestionRequest) (*pb.SetCongestionResponse, error) {
	var r convert.Reader
	m := request.Congestion
	congestion := uectx.Congestion{
		DNN: r.DNN("congestion.dnn", m.GetDnn()), SNSSAI: r.SNSSAI("congestion.snssai", m.GetSnssai()),
		BackOff: r.Duration("congestion.back_off", m.GetBackOff()),
	}
	if lasts := r.Duration("duration", request.Duration); lasts > 0 {
		congestion.Until = time.Now().Add(lasts)
	}
	if congestion.BackOff > nas.MaxGPRSTimer3 {
		r.Fail("congestion.back_off", "a UE can be told no more than %v", nas.MaxGPRSTimer3)
	}
	if congestion.DNN == nas.WildcardDNN {
		r.Fail("congestion.dnn", "takes no wildcard; give only a slice to cover all its DNNs")
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	response := &pb.SetCongestionResponse{Congestion: congestionToProto(congestion)}
	if congestion.DNN != "" && !s.relay.KnowsDNN(ctx, congestion.DNN) {
		response.Warnings = []string{fmt.Sprintf("no SMF lists the DNN %q, and the policy does not name it: check its spelling", congestion.DNN)}
	}
	return response, s.relay.SetCongestion(ctx, congestion)
}

func (s adminService) ClearCongestion(ctx context.Context, request *pb.ClearCongestionRequest) (*pb.ClearCongestionResponse, error) {
	var r convert.Reader
	dnn, snssai := r.DNN("dnn", request.Dnn), r.SNSSAI("snssai", request.Snssai)
	if namesNone := dnn == "" && snssai.IsZero(); namesNone != request.All {
		r.Fail("all", "give either this, or a DNN, a slice or both")
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	cleared, err := s.relay.ClearCongestion(ctx, dnn, snssai)
	return &pb.ClearCongestionResponse{Cleared: uint32(cleared)}, err
}

func (s adminService) ListCongestion(ctx context.Context, _ *pb.ListCongestionRequest) (*pb.ListCongestionResponse, error) {
	configured, atRunTime, err := s.relay.Congestion(ctx)
	return &pb.ListCongestionResponse{Configured: convert.Each(configured, congestionToProto), AtRunTime: convert.Each(atRunTime, congestionToProto)}, err
}

func congestionToProto(c uectx.Congestion) *pb.Congestion {
	return &pb.Congestion{Dnn: string(c.DNN), Snssai: convert.SNSSAIToProto(c.SNSSAI), BackOff: convert.DurationToProto(c.BackOff), EndTime: convert.TimeToProto(c.Until)}
}
