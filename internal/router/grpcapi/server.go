// Package grpcapi serves the gRPC API: RouterService for NGAP nodes, AdminService
// for operators, health and reflection.
//
// It checks who calls and what they send, keeps each UE's requests on a stream in
// order, and bounds what a caller can make it hold. All else is the relay's.
package grpcapi

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/router/failures"
	"github.com/amf-router/amf-router/internal/router/gnblist"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/relay"
)

const (
	// A silent connection is probed after keepaliveTime, and given up after
	// keepaliveTimeout more. A client may probe every minClientKeepalive.
	keepaliveTime      = 15 * time.Second
	keepaliveTimeout   = 10 * time.Second
	minClientKeepalive = 5 * time.Second
	// handshakeTimeout bounds the start of a connection, and the wait for a hello.
	handshakeTimeout = 10 * time.Second
	// A fixed flow control window spares the pings with which gRPC would measure one.
	flowWindow         = 1 << 20
	maxHeaderSize      = 16 << 10
	callsPerConnection = 1024
)

// Options is what a server works with. Relay, Outbox and GNBs are required.
type Options struct {
	Relay       *relay.Relay
	Outbox      outbox.Outbox // the relay's
	GNBs        gnblist.Store
	RecordSteps StepRecorder
	Failures    *failures.Log
	// Status answers GetStatus.
	Status func(context.Context) *pb.GetStatusResponse

	// TLS is nil for cleartext. If it verifies client certificates, each is the
	// credential of the node that it names, or of an operator in AdminNames.
	// With [tls.VerifyClientCertIfGiven], tokens and health work without one.
	TLS *tls.Config
	// Without any token, and without client certificates, every call is allowed.
	// An operator's credential is good for RouterService too, as any node.
	NodeTokens  []NodeToken
	AdminTokens []string
	AdminNames  []string

	Limits   Limits
	Observer Observer
}

// Limits bounds what callers can make a server hold. Zero means the default.
type Limits struct {
	// Streams is how many streams of nodes may be open. Default 1024.
	Streams int
	// QueuePerUE is how many of a UE's uplinks may wait behind the one being
	// routed, and likewise its session updates. Default 16.
	QueuePerUE int
	// Requests is how many uplinks a stream may have without a reply, and likewise
	// session updates and changes of state; one counts again for each 4 KiB of its size. All streams
	// together may have four times as many under way, and there may be as many
	// single calls. Keep it above the relay's UplinksInFlight, which knows the UEs
	// to serve first. Default 8192.
	Requests int
	// UnacknowledgedEvents is the window of a stream. Default 1024.
	UnacknowledgedEvents int
	// CloseTimeout is how long a stream that is closing waits for the node to close its
	// side, and again for it to read the last replies. Default 5 s.
	CloseTimeout time.Duration
}

func (l Limits) withDefaults() Limits {
	return Limits{
		Streams:              cmp.Or(l.Streams, 1024),
		QueuePerUE:           cmp.Or(l.QueuePerUE, 16),
		Requests:             cmp.Or(l.Requests, 8192),
		UnacknowledgedEvents: cmp.Or(l.UnacknowledgedEvents, 1024),
		CloseTimeout:         cmp.Or(l.CloseTimeout, 5*time.Second),
	}
}

// Server is the gRPC side of one replica.
type Server struct {
	relay       *relay.Relay
	outbox      outbox.Outbox
	gnbs        gnblist.Store
	recordSteps StepRecorder
	failures    *failures.Log
	status      func(context.Context) *pb.GetStatusResponse
	limits      Limits
	observer    Observer
	guard       *guard
	grpc        *grpc.Server
	health      *health.Server

	calls, streams                                    *semaphore.Weighted
	uplinksUnderWay, updatesUnderWay, changesUnderWay *semaphore.Weighted
	// localCalls is read-locked by each call of [Server.Conn], and locked for good by Shutdown.
	localCalls     sync.RWMutex
	stopLocalCalls sync.Once

	draining context.Context // ends when Shutdown begins
	drain    context.CancelFunc
}

// New returns a server that reports itself healthy. It fails if the credentials
// contradict each other.
func New(o Options) (*Server, error) {
	guard, err := newGuard(&o)
	if err != nil {
		return nil, fmt.Errorf("gRPC credentials: %w", err)
	}
	limits := o.Limits.withDefaults()
	s := &Server{
		relay: o.Relay, outbox: o.Outbox, gnbs: o.GNBs, recordSteps: o.RecordSteps,
		failures: cmp.Or(o.Failures, failures.New("", nil)), status: o.Status,
		limits: limits, guard: guard, health: health.NewServer(),
		observer: cmp.Or[Observer](o.Observer, NopObserver{}),
		calls:    semaphore.NewWeighted(int64(limits.Requests)),
		streams:  semaphore.NewWeighted(int64(limits.Streams)),

		changesUnderWay: semaphore.NewWeighted(busyStreams * int64(limits.Requests)),
		uplinksUnderWay: semaphore.NewWeighted(busyStreams * int64(limits.Requests)),
		updatesUnderWay: semaphore.NewWeighted(busyStreams * int64(limits.Requests)),
	}
	s.draining, s.drain = context.WithCancel(context.Background())
	s.grpc = grpc.NewServer(s.serverOptions(o.TLS)...)
	s.registerServices(s.grpc)
	healthpb.RegisterHealthServer(s.grpc, s.health)
	reflection.Register(s.grpc)
	s.SetServing(true)
	return s, nil
}

func (s *Server) registerServices(to grpc.ServiceRegistrar) {
	pb.RegisterRouterServiceServer(to, routerService{Server: s})
	pb.RegisterAdminServiceServer(to, adminService{Server: s})
}

func (s *Server) serverOptions(config *tls.Config) []grpc.ServerOption {
	options := []grpc.ServerOption{
		grpc.UnaryInterceptor(s.interceptCall),
		grpc.StreamInterceptor(s.interceptStream),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: keepaliveTime, Timeout: keepaliveTimeout}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: minClientKeepalive, PermitWithoutStream: true}),
		grpc.ConnectionTimeout(handshakeTimeout),
		grpc.MaxRecvMsgSize(pb.MaxRequestSize),
		grpc.MaxHeaderListSize(maxHeaderSize),
		grpc.MaxConcurrentStreams(callsPerConnection),
		grpc.StaticStreamWindowSize(flowWindow),
		grpc.StaticConnWindowSize(flowWindow),
	}
	if config != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(config)))
	}
	return options
}

// Serve takes connections until [Server.Shutdown], and then returns nil.
func (s *Server) Serve(listener net.Listener) error {
	if err := s.grpc.Serve(listener); !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return nil
}

// SetServing sets what the health service answers, until [Server.Shutdown].
func (s *Server) SetServing(serving bool) {
	state := healthpb.HealthCheckResponse_NOT_SERVING
	if serving {
		state = healthpb.HealthCheckResponse_SERVING
	}
	for _, service := range []string{"", pb.RouterService_ServiceDesc.ServiceName, pb.AdminService_ServiceDesc.ServiceName} {
		s.health.SetServingStatus(service, state)
	}
}

// Shutdown takes no more connections, tells each node to move to another replica,
// and waits until all that was sent has its answer. If ctx ends first it cuts the
// connections. The SBI and the store must stay up until it returns.
func (s *Server) Shutdown(ctx context.Context) error {
	s.health.Shutdown()
	stopped := make(chan struct{})
	go func() {
		s.grpc.GracefulStop()
		s.stopLocalCalls.Do(s.localCalls.Lock)
		close(stopped)
	}()
	s.drain()
	select {
	case <-stopped:
		return nil
	case <-ctx.Done():
		go s.grpc.Stop() // which may wait for handlers, and those for an NF
		return fmt.Errorf("gRPC calls were cut short: %w", ctx.Err())
	}
}

func (s *Server) interceptCall(ctx context.Context, request any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
	ctx, err := s.guard.admit(ctx, info.FullMethod)
	if err != nil {
		return nil, s.fail(info.FullMethod, err).Err()
	}
	if serviceOf(info.FullMethod) == pb.RouterService_ServiceDesc.ServiceName { // operators and probes get through an overload
		if !s.calls.TryAcquire(1) {
			return nil, s.fail(info.FullMethod, overloaded("%d calls are under way", s.limits.Requests)).Err()
		}
		defer s.calls.Release(1)
	}
	response, err := handle(ctx, request)
	s.reportChange(ctx, info.FullMethod, request, err)
	return response, s.statusOf(info.FullMethod, err)
}

func (s *Server) interceptStream(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
	ctx, err := s.guard.admit(stream.Context(), info.FullMethod)
	if err != nil {
		return s.fail(info.FullMethod, err).Err()
	}
	if info.FullMethod != pb.RouterService_Attach_FullMethodName { // a watcher must not hold a shutdown up
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(s.draining, cancel)()
	}
	return s.statusOf(info.FullMethod, handle(service, admittedStream{stream, ctx}))
}
