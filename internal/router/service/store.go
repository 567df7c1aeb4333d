package service

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/amf-router/amf-router/internal/config"
	uectx "github.com/amf-router/amf-router/internal/context"
	memorystore "github.com/amf-router/amf-router/internal/context/memory"
	redisstore "github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/router/outbox"
	memoryoutbox "github.com/amf-router/amf-router/internal/router/outbox/memory"
	redisoutbox "github.com/amf-router/amf-router/internal/router/outbox/redis"
)

// storage is where a replica keeps things: Redis, or its own memory.
type storage struct {
	records interface {
		uectx.Store
		uectx.OverrideStore
		uectx.Journal
	}
	outbox outbox.Outbox
	ping   func(context.Context) error
}

func (s *Service) openStorage() error {
	cfg := s.config
	if !cfg.Redis.Configured() {
		s.storage = storage{memorystore.New(), memoryoutbox.New(cfg.Limits.NodeQueue), func(context.Context) error { return nil }}
		return nil
	}
	conn, err := OpenRedis(&cfg.Redis, s.metrics.RedisRequest, logTLSReload(s.log, "redis.tls"))
	if err != nil {
		return err
	}
	s.onClose(func() { _ = conn.Close() })
	s.storage = storage{redisstore.New(conn), redisoutbox.New(conn, cfg.Limits.NodeQueue), conn.Ping}
	return nil
}

// OpenRedis connects as the configuration says. Redis need not be up yet, and
// both hooks may be nil.
func OpenRedis(cfg *config.Redis, observe func(operation string, took time.Duration, err error), onTLSReload func(error)) (*redisconn.Conn, error) {
	options, err := RedisOptions(cfg, onTLSReload)
	if err != nil {
		return nil, err
	}
	options.Observe = observe
	return redisconn.Open(options)
}

// RedisOptions reads the secrets and certificates that the configuration names.
// The hook may be nil.
func RedisOptions(cfg *config.Redis, onTLSReload func(error)) (redisconn.Options, error) {
	url, urlErr := cfg.URL.Reveal()
	password, passwordErr := cfg.Password.Reveal()
	sentinelPassword, sentinelErr := cfg.Sentinel.Password.Reveal()
	if err := errors.Join(urlErr, passwordErr, sentinelErr); err != nil {
		return redisconn.Options{}, fmt.Errorf("redis: %w", err)
	}
	options := redisconn.Options{
		URL:      url,
		Sentinel: redisconn.Sentinel{Master: cfg.Sentinel.Master, Addresses: cfg.Sentinel.Addresses, Password: sentinelPassword},
		Cluster:  cfg.Cluster.Addresses,
		Username: cfg.Username, Password: password,
		Timeout: cfg.Timeout, Prefix: cfg.Prefix,
	}
	if cfg.TLS != nil {
		files, err := tlsfile.Load(tlsfile.Files{Cert: cfg.TLS.Cert, Key: cfg.TLS.Key, CA: cfg.TLS.CA}, onTLSReload)
		if err != nil {
			return redisconn.Options{}, fmt.Errorf("redis.tls: %w", err)
		}
		options.TLS = files.Client()
	}
	return options, nil
}
