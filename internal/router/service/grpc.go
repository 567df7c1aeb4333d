package service

import (
	"context"
	"crypto/tls"
	"fmt"

	"go.uber.org/zap"
	"google.golang.org/grpc"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/telemetry"
)

// Conn returns a connection to the gRPC API for a node in this process.
func (s *Service) Conn() grpc.ClientConnInterface { return s.grpc.Conn() }

func (s *Service) buildGRPCServer() (err error) {
	cfg := &s.config.GRPC
	options := grpcapi.Options{
		Relay: s.relay, Outbox: s.storage.outbox, GNBs: s.storage.gnbs, AdminNames: cfg.Admin.Names,
		RecordSteps: s.recordNodeSteps, Failures: s.failures, Status: s.status,
		// Above the relay's limit, since only the relay knows whom to serve first.
		Limits:   grpcapi.Limits{Requests: 2 * s.config.Limits.UplinksInFlight},
		Observer: telemetry.Servers{Metrics: s.metrics, Logs: s.logs},
	}
	// A caller without a certificate may have a token, or ask for health.
	if options.TLS, err = cfg.TLS.Load("grpc.tls", tls.VerifyClientCertIfGiven, s.log); err != nil {
		return err
	}
	tokens, err := followTokens(cfg, s.log)
	if err != nil {
		return err
	}
	options.NodeTokens, options.AdminTokens = tokens.current()
	s.loops = append(s.loops, func(ctx context.Context) {
		recordstore.Every(ctx, tokenInterval, func(context.Context) error { return s.grpc.SetTokens(tokens.current()) }, func(err error) {
			s.log.Warn("the gRPC tokens have changed but are unusable; the old ones stay", zap.Error(err))
		})
	})
	if s.grpc, err = grpcapi.New(options); err != nil {
		return fmt.Errorf("grpc: %w", err)
	}
	return nil
}

func (s *Service) recordNodeSteps(ue nf.UEID, steps []uectx.Step) {
	telemetry.Failures{Log: s.failures}.NodeSteps(ue, steps)
	s.flows.NodeSteps(ue, steps)
}
