package service

import (
	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// apply puts in force the keys that can change while the service runs.
func (s *Service) apply(cfg *routerconfig.Config) {
	_ = s.level.UnmarshalText([]byte(cfg.Log.Level)) // the configuration admits only zap's levels
	s.core.Directory().SetStatic(cfg.NFs)
	s.relay.Configure(relay.Settings{
		Policy: cfg.Policy, SubscriptionTTL: cfg.SubscriptionTTL,
		AMPolicyAssociation: cfg.AMPolicyAssociation, RejectDuringHandover: cfg.RejectDuringHandover,
		DeregisterOnLoss: s.config.SMFRestart.TellUE == "deregister",
	})
	s.metrics.Configure(&cfg.Policy, cfg.NFs)
	for _, warning := range cfg.Warnings {
		s.log.Warn("doubtful configuration", zap.String("reason", warning))
	}
}

func (s *Service) reload(cfg *routerconfig.Config, err error) {
	defer s.metrics.Reloaded(err)
	if err != nil {
		s.lastReload.Store(&reloadResult{refusal: err.Error()})
		s.log.Error("the configuration file is bad; the old configuration stays", zap.Error(err))
		return
	}
	// The identity that NFs know stays as it is until the restart.
	keys := routerconfig.RestartKeys(s.config, cfg)
	next := *cfg
	next.Policy.PLMN, next.Policy.N1Classes = s.config.Policy.PLMN, s.config.Policy.N1Classes
	s.apply(&next)
	s.lastReload.Store(&reloadResult{restartKeys: keys})
	s.log.Info("configuration reloaded")
	if len(keys) > 0 {
		s.log.Warn("some changes need a restart", zap.Strings("keys", keys))
	}
}
