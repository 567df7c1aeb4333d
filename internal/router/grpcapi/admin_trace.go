package grpcapi

import (
	"cmp"
	"context"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

const (
	defaultTraceDuration = 15 * time.Minute
	// tracePoll is how often a follower looks for the steps of all replicas.
	tracePoll = 200 * time.Millisecond
)

func (s adminService) StartTrace(ctx context.Context, request *pb.StartTraceRequest) (*pb.StartTraceResponse, error) {
	var r convert.Reader
	id, duration := r.UEID(request.UeId), r.Duration("duration", request.Duration)
	if err := r.Err(); err != nil {
		return nil, err
	}
	until, err := s.relay.Trace(ctx, id, cmp.Or(duration, defaultTraceDuration))
	return &pb.StartTraceResponse{EndTime: convert.TimeToProto(until)}, err
}

func (s adminService) StopTrace(ctx context.Context, request *pb.StopTraceRequest) (*pb.StopTraceResponse, error) {
	id, err := ueID(request.UeId)
	if err == nil {
		_, err = s.relay.Trace(ctx, id, 0)
	}
	return &pb.StopTraceResponse{}, err
}

func (s adminService) StreamTrace(request *pb.StreamTraceRequest, stream pb.AdminService_StreamTraceServer) error {
	var r convert.Reader
	id, cursor := r.UEID(request.UeId), readCursor(&r, "cursor", request.Cursor)
	if err := r.Err(); err != nil {
		return err
	}
	err := s.streamSteps(stream, id, cursor, request.Follow)
	if err != nil && s.draining.Err() != nil {
		return errDraining
	}
	return err
}

// streamSteps sends the history, and then to a follower each new step and each
// change of the trace's end.
func (s adminService) streamSteps(stream pb.AdminService_StreamTraceServer, id nf.UEID, cursor string, follow bool) error {
	ctx := stream.Context()
	var toldEnd time.Time
	for first, ticks := true, time.Tick(tracePoll); ; first = false {
		steps, next, err := s.relay.Steps(ctx, id, cursor)
		if err != nil {
			return blameCursor(cursor, err)
		}
		if end := s.relay.TracedUntil(id); first || len(steps) > 0 || !end.Equal(toldEnd) {
			toldEnd = end
			err = stream.Send(&pb.StreamTraceResponse{Steps: convert.Each(steps, convert.StepToProto), Cursor: cursorToProto(next), EndTime: convert.TimeToProto(end)})
		}
		if cursor = next; err != nil || !follow {
			return err
		}
		select {
		case <-ticks:
		case <-ctx.Done():
			return context.Canceled // whatever the cause, it is the follower's way to stop
		}
	}
}
