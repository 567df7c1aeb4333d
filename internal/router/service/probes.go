package service

import (
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/monitoring"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/telemetry"
)

const (
	healthInterval = time.Second
	probeTimeout   = 5 * time.Second
)

var errStopping = errors.New("the replica is stopping")

func (s *Service) buildProbes() error {
	s.metrics.Watch(s.state)
	handler := monitoring.Handler(s.metrics.Registry, s.readyWithNode, s.config.Metrics.Pprof)
	s.probes = monitoring.NewServer(handler, s.logs.Standard("metrics server"))
	s.onClose(func() { _ = s.probes.Close() })
	s.loops = append(s.loops, s.watchHealth)
	return nil
}

// ready does not depend on any NF: a replica that cannot reach one must still send
// the UE a reject.
func (s *Service) ready(ctx context.Context) error {
	if s.stopping.Load() {
		return errStopping
	}
	return s.storage.ping(ctx)
}

// watchHealth keeps the gRPC health service in step with the router's readiness, and logs when
// the store comes and goes.
func (s *Service) watchHealth(ctx context.Context) {
	ticker := time.NewTicker(healthInterval)
	defer ticker.Stop()
	for wasReady := true; ; {
		err := s.ready(ctx)
		s.grpc.SetServing(err == nil)
		switch {
		case s.stopping.Load():
		case errors.Is(err, recordstore.ErrNotDurable) && wasReady:
			s.log.Error("Redis cannot confirm writes; requests get UNAVAILABLE until it can", zap.Error(err))
		case err != nil && wasReady:
			s.log.Error("Redis does not answer; requests get UNAVAILABLE until it does", zap.Error(err))
		case err == nil && !wasReady:
			s.log.Info("Redis answers again")
		}
		wasReady = err == nil
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

func (s *Service) state() telemetry.State {
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	queued, err := s.storage.outbox.Backlog(ctx)
	core := s.core.State()
	state := telemetry.State{
		Counts: s.relay.Counts(), StoreUp: err == nil, QueuedEvents: queued,
		UplinksInFlight: s.relay.InFlight(), UplinksLimit: s.config.Limits.UplinksInFlight,
		CongestionControls: len(s.relay.Policy().Congestion),
		HasNRF:             core.HasNRF, Registered: core.Registered,
	}
	if redis := s.storage.redis; redis != nil && state.StoreUp {
		state.HasDurability, state.Durable = s.config.Redis.Durability != config.Durability{}, redis.Durable()
		if memory, err := redis.Memory(ctx); err == nil {
			state.StoreMemoryRatio = memory.Ratio()
		}
	}
	for _, peer := range s.core.Transport().Peers() {
		if peer.BreakerOpen {
			state.OpenBreakers++
		}
	}
	return state
}
