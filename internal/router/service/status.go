package service

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/http"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// reloadResult is what came of the last change of the configuration file.
type reloadResult struct {
	refusal     string
	restartKeys []string
}

func (s *Service) status(ctx context.Context) *pb.GetStatusResponse {
	status := &pb.GetStatusResponse{StoreId: s.storeID(ctx)}
	if last := s.lastReload.Load(); last != nil {
		status.ConfigError, status.RestartKeys = last.refusal, last.restartKeys
	}
	return status
}

// serveIdentity needs no credential, so it does not say why a file was refused.
func (s *Service) serveIdentity(w http.ResponseWriter, r *http.Request) {
	status := s.status(r.Context())
	sbi.WriteJSON(w, http.StatusOK, nrf.Identity{
		NFInstanceID: s.config.AMF.InstanceID, StoreID: status.StoreId, Listen: s.config.SBI.Listen, ConfigRefused: status.ConfigError != "",
	})
}

// storeID tells apart routers that have the same instance ID, but not the same UEs.
func (s *Service) storeID(ctx context.Context) string {
	if s.storage.redis == nil {
		return s.memoryID
	}
	epoch, err := s.storage.redis.KnownEpoch(ctx)
	if err != nil {
		return ""
	}
	digest := sha256.Sum256([]byte(s.config.Redis.Prefix + ":" + epoch.Name))
	return hex.EncodeToString(digest[:8])
}
