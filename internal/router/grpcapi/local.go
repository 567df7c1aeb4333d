package grpcapi

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// localBuffer is how many messages of a local stream may be unread in each direction.
const localBuffer = 256

// Conn returns a connection for callers in this process, who need no credential.
// Nothing is encoded: a call's messages are copied, and a stream's are handed over,
// so their sender must not change them afterwards. Limits, errors and the shutdown
// are those of a connection over the network.
func (s *Server) Conn() grpc.ClientConnInterface {
	c := &localConn{server: s, calls: map[string]localCall{}, streams: map[string]localHandler{}}
	s.registerServices(c)
	return c
}

type localConn struct {
	server  *Server
	calls   map[string]localCall // by full method name
	streams map[string]localHandler
}

type (
	localCall    func(ctx context.Context, copyRequest func(any) error) (any, error)
	localHandler func(grpc.ServerStream) error
)

// localKey marks the context of a call from this process.
type localKey struct{}

func isLocal(ctx context.Context) bool { return ctx.Value(localKey{}) != nil }

// RegisterService implements [grpc.ServiceRegistrar].
func (c *localConn) RegisterService(desc *grpc.ServiceDesc, service any) {
	for _, m := range desc.Methods {
		c.calls[path.Join("/", desc.ServiceName, m.MethodName)] = func(ctx context.Context, copyRequest func(any) error) (any, error) {
			return m.Handler(service, ctx, copyRequest, c.server.interceptCall)
		}
	}
	for _, m := range desc.Streams {
		info := &grpc.StreamServerInfo{FullMethod: path.Join("/", desc.ServiceName, m.StreamName)}
		c.streams[info.FullMethod] = func(stream grpc.ServerStream) error {
			return c.server.interceptStream(service, stream, info, m.Handler)
		}
	}
}

// begin counts a call that [Server.Shutdown] waits for.
func (c *localConn) begin(ctx context.Context, method string, known bool) error {
	switch {
	case !known:
		return status.Errorf(codes.Unimplemented, "unknown method %s", method)
	case ctx.Err() != nil:
		return status.FromContextError(ctx.Err()).Err()
	case !c.server.localCalls.TryRLock():
		return describe(errDraining).Err()
	}
	return nil
}

// Invoke implements [grpc.ClientConnInterface].
func (c *localConn) Invoke(ctx context.Context, method string, request, response any, _ ...grpc.CallOption) error {
	call, known := c.calls[method]
	if err := c.begin(ctx, method, known); err != nil {
		return err
	}
	var answer any
	done, own := make(chan error, 1), proto.Clone(request.(proto.Message))
	go func() { // work that has begun outlasts its caller's deadline
		defer c.server.localCalls.RUnlock()
		var err error
		answer, err = call(context.WithValue(ctx, localKey{}, true), func(into any) error { return copyMessage(into, own) })
		done <- err
	}()
	select {
	case err := <-done:
		if err != nil {
			return err
		}
		return copyMessage(response, answer)
	case <-ctx.Done():
		return status.FromContextError(ctx.Err()).Err()
	}
}

func copyMessage(to, from any) error {
	proto.Merge(to.(proto.Message), from.(proto.Message))
	return nil
}

// NewStream implements [grpc.ClientConnInterface].
func (c *localConn) NewStream(ctx context.Context, _ *grpc.StreamDesc, method string, _ ...grpc.CallOption) (grpc.ClientStream, error) {
	handle, known := c.streams[method]
	if err := c.begin(ctx, method, known); err != nil {
		return nil, err
	}
	serverCtx, end := context.WithCancel(context.WithValue(ctx, localKey{}, true))
	requests, responses := make(chan proto.Message, localBuffer), make(chan proto.Message, localBuffer)
	client := &localClientStream{ctx: ctx, serverCtx: serverCtx, requests: requests, responses: responses}
	go func() {
		defer c.server.localCalls.RUnlock()
		defer end()
		client.status = handle(&localServerStream{ctx: serverCtx, requests: requests, responses: responses})
		select {
		case responses <- nil:
		case <-ctx.Done():
		}
	}()
	return client, nil
}

// localClientStream is the caller's end of a stream. In both directions a nil
// message is the end.
type localClientStream struct {
	ctx, serverCtx context.Context
	requests       chan<- proto.Message
	responses      <-chan proto.Message
	status         error // the handler's, once the end has been received
	ended          bool
}

func (s *localClientStream) Header() (metadata.MD, error) { return nil, nil }
func (s *localClientStream) Trailer() metadata.MD         { return nil }
func (s *localClientStream) Context() context.Context     { return s.ctx }

func (s *localClientStream) CloseSend() error {
	_ = sendLocal(s.serverCtx, s.requests, nil)
	return nil
}

func (s *localClientStream) SendMsg(m any) error {
	if sendLocal(s.serverCtx, s.requests, m.(proto.Message)) != nil {
		return io.EOF // as in gRPC, RecvMsg gives the reason
	}
	return nil
}

func (s *localClientStream) RecvMsg(m any) error {
	if !s.ended {
		err := receiveLocal(s.ctx, s.responses, m)
		if s.ended = errors.Is(err, io.EOF); !s.ended {
			return err
		}
	}
	return cmp.Or(s.status, io.EOF)
}

// localServerStream is the handler's end of a stream.
type localServerStream struct {
	ctx       context.Context
	requests  <-chan proto.Message
	responses chan<- proto.Message
}

func (s *localServerStream) SetHeader(metadata.MD) error  { return nil }
func (s *localServerStream) SendHeader(metadata.MD) error { return nil }
func (s *localServerStream) SetTrailer(metadata.MD)       {}
func (s *localServerStream) Context() context.Context     { return s.ctx }
func (s *localServerStream) RecvMsg(m any) error          { return receiveLocal(s.ctx, s.requests, m) }

func (s *localServerStream) SendMsg(m any) error {
	return sendLocal(s.ctx, s.responses, m.(proto.Message))
}

func sendLocal(ctx context.Context, to chan<- proto.Message, m proto.Message) error {
	select {
	case to <- m:
		return nil
	case <-ctx.Done():
		return status.FromContextError(ctx.Err()).Err()
	}
}

func receiveLocal(ctx context.Context, from <-chan proto.Message, into any) error {
	select {
	case m := <-from:
		if m == nil {
			return io.EOF
		}
		return handOver(into, m)
	case <-ctx.Done():
		return status.FromContextError(ctx.Err()).Err()
	}
}

// handOver gives a message the parts of another. Only those of Attach are frequent enough to be spared a copy.
func handOver(to any, from proto.Message) error {
	switch from := from.(type) {
	case *pb.AttachRequest:
		to := to.(*pb.AttachRequest)
		to.Id, to.Kind = from.Id, from.Kind
	case *pb.AttachResponse:
		to.(*pb.AttachResponse).Kind = from.Kind
	default:
		return copyMessage(to, from)
	}
	return nil
}
