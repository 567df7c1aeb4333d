package service

import (
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"
	"google.golang.org/grpc"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/sbi/callback"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// Node is an NGAP node that runs in the router's process. The service serves
// its callbacks, includes it in /readyz, and stops it first.
type Node interface {
	// Routes returns what to serve below the apiRoot, by the patterns of [http.ServeMux].
	Routes() map[string]http.Handler
	Ready() error
	Failed() <-chan error
	Shutdown(context.Context) error
}

// A NodeStarter starts a [Node]. The context bounds only the start.
type NodeStarter func(context.Context, Shared) (Node, error)

// Shared is what the router shares with a [Node]. It outlives the node.
type Shared struct {
	// API is the router's gRPC API, without a socket.
	API     grpc.ClientConnInterface
	Redis   *redisconn.Conn // nil without one
	NRF     *nrf.Client
	APIRoot string
	Signer  *callback.Signer // nil unless tokens are verified
	// Replica names the process in traces.
	Replica string
	Log     *zap.Logger
	Metrics prometheus.Registerer
}

func (s *Service) startNode(ctx context.Context, start NodeStarter) error {
	if start == nil {
		return nil
	}
	node, err := start(ctx, Shared{
		API: s.grpc.Conn(), Redis: s.storage.redis, NRF: s.core, APIRoot: s.advertise, Signer: s.signer,
		Replica: replicaName(), Log: s.log, Metrics: s.metrics.Registry,
	})
	if err != nil {
		return err
	}
	s.node = node
	s.onClose(func() { _ = s.stopNode(ctx) })
	return nil
}

// Node returns the node in this process, or nil.
func (s *Service) Node() Node { return s.node }

func (s *Service) readyWithNode(ctx context.Context) error {
	if err := s.ready(ctx); err != nil || s.node == nil {
		return err
	}
	return s.node.Ready()
}

func (s *Service) nodeFailed() <-chan error {
	if s.node == nil {
		return nil
	}
	return s.node.Failed()
}

func (s *Service) stopNode(ctx context.Context) (err error) {
	if s.node != nil {
		s.nodeStopped.Do(func() { err = s.node.Shutdown(ctx) })
	}
	return err
}
