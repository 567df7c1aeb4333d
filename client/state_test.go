package client_test

import (
	"context"
	"testing"

	"google.golang.org/grpc"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	. "github.com/amf-router/amf-router/internal/router/grpcapi/apitest" //nolint:revive // the tests read as prose this way
)

// olderStream is that of a router which takes no changes of state on it.
type olderStream struct {
	grpc.ClientStream
	t *testing.T
}

func (s olderStream) SendMsg(m any) error {
	if request := m.(*pb.AttachRequest); request.GetHello() == nil && request.GetUplink() == nil {
		s.t.Errorf("an older router was sent %v", request)
	}
	return s.ClientStream.SendMsg(m)
}

func (s olderStream) RecvMsg(m any) error {
	err := s.ClientStream.RecvMsg(m)
	if attached := m.(*pb.AttachResponse).GetAttached(); attached != nil {
		attached.StateChanges = false
	}
	return err
}

func TestChangesOfStateAreSingleCallsWithAnOlderRouter(t *testing.T) {
	older := func(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string, open grpc.Streamer, o ...grpc.CallOption) (grpc.ClientStream, error) {
		stream, err := open(ctx, desc, conn, method, o...)
		return olderStream{stream, t}, err
	}
	c := NewCore(t).Serve(grpcapi.Options{}).Dial(client.WithDialOptions(grpc.WithStreamInterceptor(older)))
	ctx, node := t.Context(), RunNode(t, c, client.NodeOptions{Name: "n1"})

	_, err := node.StartPutUE(ctx, &pb.PutUERequest{Ue: UE(SUPI(1), "")})
	testenv.Must(t, err)
	_, err = node.SendUplink(ctx, Establishment(SUPI(1), "internet")) // so the UE is this node's
	testenv.Must(t, err)
	if status, err := node.SyncSessions(ctx, &pb.SyncSessionsRequest{UeId: SUPI(1)}); err != nil || len(status.Released) != 1 {
		t.Errorf("got %v, %v, want the session released", status, err)
	}
	testenv.Must(t, node.DeleteUE(ctx, &pb.DeleteUERequest{UeId: SUPI(1)}))

	Establish(t, c, SUPI(2))
	if err := node.DeleteUE(ctx, &pb.DeleteUERequest{UeId: SUPI(2)}); client.ReasonOf(err) != pb.ErrorReason_ERROR_REASON_WRONG_NODE {
		t.Errorf("deleting another node's UE: %v", err)
	}
}
