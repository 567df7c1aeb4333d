package service

import (
	"crypto/tls"
	"fmt"
	"maps"
	"net/http"

	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/router/telemetry"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

func (s *Service) connectToNFs() error {
	transport, err := s.config.SBI.NewTransport(s.log)
	if err != nil {
		return err
	}
	s.onClose(transport.Close)
	s.signer = s.config.SBI.Signer(s.storage.redis)
	options := s.config.NRFOptions(s.log)
	options.Advertise = s.advertise
	if s.core, err = nrf.New(transport, options); err != nil {
		return err
	}
	s.loops = append(s.loops, s.core.Run)
	return nil
}

func (s *Service) buildSBIServer() error {
	cfg := &s.config.SBI
	options := namf.Options{
		Advertise: s.advertise, Classes: s.config.Policy.N1Classes, CheckCallback: s.core.Transport().Check,
		Lenient: s.core.Transport().Lenient(), ReuseSMFByDefault: cfg.ReuseSMFByDefault,
		Routes: s.core.Routes(), Signer: s.signer,
		Observe: telemetry.Servers{Metrics: s.metrics, Logs: s.logs}.SBIAnswered,
	}
	options.Routes["GET "+nrf.IdentityPath] = http.HandlerFunc(s.serveIdentity)
	if s.node != nil {
		maps.Copy(options.Routes, s.node.Routes())
	}
	if file := cfg.VerifyTokens.KeyFile; file != "" {
		verifier, err := sbi.NewTokenVerifier(file, "AMF", s.config.AMF.InstanceID)
		if err != nil {
			return fmt.Errorf("sbi.verify_tokens.key_file: %w", err)
		}
		options.Authorize = func(next http.Handler) http.Handler { return verifier.Require("namf-comm", next) }
	}
	if cfg.FallbackURL != "" {
		clientTLS, err := cfg.ClientTLS(s.log)
		if err != nil {
			return err
		}
		fallback, err := namf.NewFallback(cfg.FallbackURL, clientTLS, cfg.Timeout)
		if err != nil {
			return fmt.Errorf("sbi.fallback_url: %w", err)
		}
		s.onClose(fallback.Close)
		options.Fallback = fallback
	}
	serverTLS, err := cfg.TLS.Load("sbi.tls", tls.RequireAndVerifyClientCert, s.log)
	if err != nil {
		return err
	}
	s.sbi = sbi.NewServer(namf.NewHandler(s.relay, options), sbi.ServerOptions{TLS: serverTLS, ErrorLog: s.logs.Standard("SBI server")})
	return nil
}
