package grpcapi

import (
	"context"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

func (routerService) RecordSteps(ctx context.Context, r *pb.RecordStepsRequest) (*pb.RecordStepsResponse, error) {
	return pb.UnimplementedRouterServiceServer{}.RecordSteps(ctx, r)
}

func (routerService) ReportGNBs(ctx context.Context, r *pb.ReportGNBsRequest) (*pb.ReportGNBsResponse, error) {
	return pb.UnimplementedRouterServiceServer{}.ReportGNBs(ctx, r)
}

func (adminService) ListGNBs(ctx context.Context, r *pb.ListGNBsRequest) (*pb.ListGNBsResponse, error) {
	return pb.UnimplementedAdminServiceServer{}.ListGNBs(ctx, r)
}
