package config

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/callback"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// NewTransport returns the client for calls to NFs. It has
// neither tokens nor the directory's guard; [nrf.New] adds those.
func (s *SBI) NewTransport(log *zap.Logger) (*sbi.Client, error) {
	allow, err := sbi.ParseAllowList(s.Allow...)
	if err != nil {
		return nil, fmt.Errorf("sbi.allow: %w", err)
	}
	clientTLS, err := s.ClientTLS(log)
	if err != nil {
		return nil, err
	}
	return sbi.NewClient(sbi.Options{
		Timeout: s.Timeout, TLS: clientTLS, SCP: s.SCP.URL, Allow: allow,
		MaxInFlight: s.MaxRequestsPerNF, Engine: sbi.Engine(s.Engine),
		Lenient: lenient.NewReader(func(d lenient.Deviation) {
			log.Warn("an NF deviates from the specification, and is understood all the same", zap.String("deviation", string(d)))
		}),
		OnBreaker: func(origin string, open bool) {
			if open {
				log.Warn("an NF does not answer; calls to it fail at once until it does", zap.String("origin", origin))
			} else {
				log.Info("an NF answers again", zap.String("origin", origin))
			}
		},
	})
}

// ClientTLS returns the TLS of each new connection to an NF.
func (s *SBI) ClientTLS(log *zap.Logger) (func() *tls.Config, error) {
	files, err := tlsfile.Load(tlsfile.Files{Cert: s.TLS.Cert, Key: s.TLS.Key, CA: s.TLS.CA}, logTLSReload(log, "sbi.tls"))
	if err != nil {
		return nil, fmt.Errorf("sbi.tls: %w", err)
	}
	return files.Client, nil
}

// Signer returns what signs and checks callback URIs: nil unless tokens are verified.
func (s *SBI) Signer(redis *redisconn.Conn) *callback.Signer {
	if s.VerifyTokens.KeyFile == "" {
		return nil
	}
	return callback.NewSigner(redis, s.VerifyTokens.PlainCallbacks)
}

// NRFOptions returns the AMF's view of the core network, but for its own address.
func (c *Config) NRFOptions(log *zap.Logger) nrf.Options {
	return nrf.Options{
		AMF: c.AMF, URL: c.NRF.URL, ViaSCP: c.NRFViaSCP(), Heartbeat: c.NRF.Heartbeat, Static: c.NFs,
		Delegated: c.SBI.SCP.DelegatedDiscovery, OAuth2: nrf.OAuth2Mode(c.SBI.OAuth2), Logger: log,
	}
}

// APIRoot returns the URL of a listener that has the TLS of the SBI.
func (s *SBI) APIRoot(address string) string {
	root := url.URL{Scheme: "http", Host: address}
	if s.TLS.Cert != "" {
		root.Scheme = "https"
	}
	return root.String()
}

// Open returns nil if there is no Redis. Redis need not be up yet, and observe may be nil.
func (r *Redis) Open(observe func(operation string, took time.Duration, err error), log *zap.Logger) (*redisconn.Conn, error) {
	if !r.Configured() {
		return nil, nil
	}
	options, err := r.Options(log)
	if err != nil {
		return nil, err
	}
	options.Observe = observe
	return redisconn.Open(options)
}

// Options reads the secrets and certificates that the section names. Each new
// connection reads their files again.
func (r *Redis) Options(log *zap.Logger) (redisconn.Options, error) {
	address, urlErr := r.URL.Reveal()
	password, passwordErr := r.Password.Follow("redis.password_file", log)
	sentinelPassword, sentinelErr := r.Sentinel.Password.Follow("redis.sentinel.password_file", log)
	if err := errors.Join(urlErr, passwordErr, sentinelErr); err != nil {
		return redisconn.Options{}, fmt.Errorf("redis: %w", err)
	}
	options := redisconn.Options{
		URL:      address,
		Sentinel: redisconn.Sentinel{Master: r.Sentinel.Master, Addresses: r.Sentinel.Addresses},
		Cluster:  r.Cluster.Addresses,
		Username: r.Username, Renewals: redisconn.Renewals{Password: password, SentinelPassword: sentinelPassword},
		Timeout: r.Timeout, Prefix: r.Prefix, Durability: redisconn.Durability(r.Durability),
	}
	if r.TLS != nil {
		files, err := tlsfile.Load(tlsfile.Files{Cert: r.TLS.Cert, Key: r.TLS.Key, CA: r.TLS.CA}, logTLSReload(log, "redis.tls"))
		if err != nil {
			return redisconn.Options{}, fmt.Errorf("redis.tls: %w", err)
		}
		options.Renewals.TLS = files.Client
	}
	return options, nil
}

// Load returns nil for a listener in cleartext. clientAuth applies only if
// there are authorities for clients. Errors and the log cite key.
func (t ServerTLS) Load(key string, clientAuth tls.ClientAuthType, log *zap.Logger) (server *tls.Config, err error) {
	if t.Cert == "" {
		return nil, nil
	}
	if t.ClientCA == "" {
		clientAuth = tls.NoClientCert
	}
	files, err := tlsfile.Load(tlsfile.Files{Cert: t.Cert, Key: t.Key, CA: t.ClientCA}, logTLSReload(log, key))
	if err == nil {
		server, err = files.Server(clientAuth)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return server, nil
}

func logTLSReload(log *zap.Logger, key string) func(error) {
	return func(err error) {
		if err != nil {
			log.Warn("the TLS files have changed but are unusable; the old ones stay", zap.String("key", key), zap.Error(err))
			return
		}
		log.Info("new TLS files are in use", zap.String("key", key))
	}
}
