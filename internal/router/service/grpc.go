package service

import (
	"crypto/tls"
	"fmt"

	"google.golang.org/grpc"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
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
	for _, node := range cfg.Nodes {
		token, err := node.Token.Reveal()
		if err != nil {
			return fmt.Errorf("grpc.nodes: the token of %q: %w", node.Node, err)
		}
		options.NodeTokens = append(options.NodeTokens, grpcapi.NodeToken{Node: node.Node, Token: token})
	}
	if !cfg.Admin.Token.IsZero() {
		token, err := cfg.Admin.Token.Reveal()
		if err != nil {
			return fmt.Errorf("grpc.admin: %w", err)
		}
		options.AdminTokens = []string{token}
	}
	if s.grpc, err = grpcapi.New(options); err != nil {
		return fmt.Errorf("grpc: %w", err)
	}
	return nil
}

func (s *Service) recordNodeSteps(ue nf.UEID, steps []uectx.Step) {
	telemetry.Failures{Log: s.failures}.NodeSteps(ue, steps)
	s.flows.NodeSteps(ue, steps)
}
