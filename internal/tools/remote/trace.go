package remote

import (
	"context"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// followPause is the wait before a follower tries another replica.
const followPause = 500 * time.Millisecond

// Trace is the recording of one UE's steps.
type Trace struct {
	Admin pb.AdminServiceClient
	UE    string
	// Length is how long it stays on after a start.
	Length time.Duration
}

// Start switches the trace on, and returns when it will end.
func (t Trace) Start(ctx context.Context) (time.Time, error) {
	response, err := t.Admin.StartTrace(ctx, &pb.StartTraceRequest{UeId: t.UE, Duration: durationpb.New(t.Length)})
	return response.GetEndTime().AsTime().Local(), err
}

// Stop switches the trace off.
func (t Trace) Stop(ctx context.Context) error {
	_, err := t.Admin.StopTrace(ctx, &pb.StopTraceRequest{UeId: t.UE})
	return err
}

// History returns what is recorded.
func (t Trace) History(ctx context.Context) (*pb.StreamTraceResponse, error) {
	stream, err := t.Admin.StreamTrace(ctx, &pb.StreamTraceRequest{UeId: t.UE})
	if err != nil {
		return nil, err
	}
	return stream.Recv()
}

// Follow shows the history and then each new step, until ctx ends. It outlasts
// replicas, and meanwhile keeps the trace from ending.
func (t Trace) Follow(ctx context.Context, show func([]*pb.TraceStep) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go t.renew(ctx)
	request := &pb.StreamTraceRequest{UeId: t.UE, Follow: true}
	for {
		err := t.stream(ctx, request, show)
		if ctx.Err() == nil && status.Code(err) != codes.Unavailable {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(followPause):
		}
	}
}

// stream reads one stream to its end, and leaves in request where the next goes on.
func (t Trace) stream(ctx context.Context, request *pb.StreamTraceRequest, show func([]*pb.TraceStep) error) error {
	stream, err := t.Admin.StreamTrace(ctx, request, grpc.WaitForReady(true))
	for err == nil {
		var response *pb.StreamTraceResponse
		if response, err = stream.Recv(); err == nil {
			request.Cursor, err = response.Cursor, show(response.Steps)
		}
	}
	return err
}

func (t Trace) renew(ctx context.Context) {
	for ticks := time.Tick(t.Length / 3); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			_, _ = t.Start(ctx) // after a failure, the next tick is still in time
		}
	}
}
