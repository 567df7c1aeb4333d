package service

import (
	"crypto/tls"
	"fmt"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
)

// serverTLS returns nil for a listener in cleartext. clientAuth applies only if
// there are authorities for clients.
func (s *Service) serverTLS(key string, cfg config.ServerTLS, clientAuth tls.ClientAuthType) (server *tls.Config, err error) {
	if cfg.Cert == "" {
		return nil, nil
	}
	if cfg.ClientCA == "" {
		clientAuth = tls.NoClientCert
	}
	files, err := tlsfile.Load(tlsfile.Files{Cert: cfg.Cert, Key: cfg.Key, CA: cfg.ClientCA}, logTLSReload(s.log, key))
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
