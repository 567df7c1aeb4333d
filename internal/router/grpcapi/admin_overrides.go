package grpcapi

import (
	"cmp"
	"context"
	"maps"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

func (s adminService) SetCongestion(ctx context.Context, request *pb.SetCongestionRequest) (*pb.SetCongestionResponse, error) {
	var r convert.Reader
	m := request.Congestion
	congestion := uectx.Congestion{
		DNN: r.DNN("congestion.dnn", m.GetDnn()), SNSSAI: r.SNSSAI("congestion.snssai", m.GetSnssai()),
		BackOff: r.Duration("congestion.back_off", m.GetBackOff()),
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
	return &pb.SetCongestionResponse{}, s.relay.SetCongestion(ctx, congestion)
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
	return &pb.Congestion{Dnn: string(c.DNN), Snssai: convert.SNSSAIToProto(c.SNSSAI), BackOff: convert.DurationToProto(c.BackOff)}
}

var nfSources = map[nf.Source]pb.NFSource{
	nf.Configured: pb.NFSource_NF_SOURCE_CONFIGURED,
	nf.Discovered: pb.NFSource_NF_SOURCE_DISCOVERED,
	nf.Delegated:  pb.NFSource_NF_SOURCE_DELEGATED,
}

func (s adminService) ListSMFs(ctx context.Context, _ *pb.ListSMFsRequest) (*pb.ListSMFsResponse, error) {
	known, sessions, err := s.relay.SMFs(ctx)
	smfs := convert.Each(known, func(smf *nf.Instance) *pb.SMF {
		return &pb.SMF{
			Id: convert.Text(smf.ID), InstanceId: convert.Text(smf.InstanceID), Url: convert.Text(smf.URL), Source: nfSources[smf.Source],
			Priority: uint32(smf.Priority), Capacity: uint32(cmp.Or(smf.Capacity, nf.DefaultCapacity)),
			Drained: smf.Drained, Sessions: uint64(max(0, sessions[smf.ID])),
		}
	})
	for _, id := range slices.Sorted(maps.Keys(sessions)) {
		if sessions[id] > 0 && nf.Find(known, id) == nil {
			smfs = append(smfs, &pb.SMF{Id: convert.Text(id), Source: pb.NFSource_NF_SOURCE_SESSIONS, Sessions: uint64(sessions[id])})
		}
	}
	return &pb.ListSMFsResponse{Smfs: smfs}, err
}

func (s adminService) DrainSMF(ctx context.Context, request *pb.DrainSMFRequest) (*pb.DrainSMFResponse, error) {
	return &pb.DrainSMFResponse{}, changeSMF(ctx, request.Smf, s.relay.DrainSMF)
}

func (s adminService) ResumeSMF(ctx context.Context, request *pb.ResumeSMFRequest) (*pb.ResumeSMFResponse, error) {
	return &pb.ResumeSMFResponse{}, changeSMF(ctx, request.Smf, s.relay.ResumeSMF)
}

func changeSMF(ctx context.Context, name string, change func(context.Context, string) error) error {
	var r convert.Reader
	if r.Required("smf", name); r.Err() != nil {
		return r.Err()
	}
	return change(ctx, name)
}
