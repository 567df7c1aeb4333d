package service

import (
	"crypto/tls"
	"fmt"
	"net/http"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/telemetry"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// NewTransport returns the client for calls to NFs, as the configuration says.
// It has neither tokens nor the directory's guard; [NewCore] adds those.
func NewTransport(cfg *config.SBI, log *zap.Logger) (*sbi.Client, error) {
	allow, err := sbi.ParseAllowList(cfg.Allow...)
	if err != nil {
		return nil, fmt.Errorf("sbi.allow: %w", err)
	}
	clientTLS, err := sbiClientTLS(cfg, log)
	if err != nil {
		return nil, err
	}
	return sbi.NewClient(sbi.Options{
		Timeout: cfg.Timeout, TLS: clientTLS, SCP: cfg.SCP.URL, Allow: allow,
		MaxInFlight: cfg.MaxRequestsPerNF, Engine: sbi.Engine(cfg.Engine),
		OnBreaker: func(origin string, open bool) {
			if open {
				log.Warn("an NF does not answer; calls to it fail at once until it does", zap.String("origin", origin))
			} else {
				log.Info("an NF answers again", zap.String("origin", origin))
			}
		},
	})
}

func sbiClientTLS(cfg *config.SBI, log *zap.Logger) (func() *tls.Config, error) {
	files, err := tlsfile.Load(tlsfile.Files{Cert: cfg.TLS.Cert, Key: cfg.TLS.Key, CA: cfg.TLS.CA}, logTLSReload(log, "sbi.tls"))
	if err != nil {
		return nil, fmt.Errorf("sbi.tls: %w", err)
	}
	return files.Client, nil
}

// NewCore returns the router's view of the core network. Nothing is registered
// at the NRF until it is run.
func NewCore(transport *sbi.Client, cfg *routerconfig.Config, advertise string, log *zap.Logger) (*nrf.Client, error) {
	return nrf.New(transport, nrf.Options{
		AMF: cfg.AMF, Advertise: advertise, URL: cfg.NRF.URL, Heartbeat: cfg.NRF.Heartbeat,
		Static: cfg.NFs, Delegated: cfg.SBI.SCP.DelegatedDiscovery, OAuth2: nrf.OAuth2Mode(cfg.SBI.OAuth2), Logger: log,
	})
}

func (s *Service) joinCore() error {
	transport, err := NewTransport(&s.config.SBI, s.log)
	if err != nil {
		return err
	}
	s.onClose(transport.Close)
	if s.core, err = NewCore(transport, s.config, s.advertise, s.log); err != nil {
		return err
	}
	s.loops = append(s.loops, s.core.Run)
	return nil
}

func (s *Service) buildSBIServer() error {
	cfg := &s.config.SBI
	options := namf.Options{
		Advertise: s.advertise, Classes: s.config.Policy.N1Classes, CheckCallback: s.core.Transport().Check,
		Routes:  s.core.Routes(),
		Observe: telemetry.Servers{Metrics: s.metrics, Logs: s.logs}.SBIAnswered,
	}
	if file := cfg.VerifyTokens.KeyFile; file != "" {
		verifier, err := sbi.NewTokenVerifier(file, "AMF", s.config.AMF.InstanceID)
		if err != nil {
			return fmt.Errorf("sbi.verify_tokens.key_file: %w", err)
		}
		options.Authorize = func(next http.Handler) http.Handler { return verifier.Require("namf-comm", next) }
	}
	if cfg.FallbackURL != "" {
		clientTLS, err := sbiClientTLS(cfg, s.log)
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
	serverTLS, err := s.serverTLS("sbi.tls", cfg.TLS.ServerTLS, tls.RequireAndVerifyClientCert)
	if err != nil {
		return err
	}
	s.sbi = sbi.NewServer(namf.NewHandler(s.relay, options), sbi.ServerOptions{TLS: serverTLS, ErrorLog: s.logs.Standard("SBI server")})
	return nil
}
