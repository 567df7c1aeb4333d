package service

import (
	"context"
	"crypto/rand"

	uectx "github.com/amf-router/amf-router/internal/context"
	memorystore "github.com/amf-router/amf-router/internal/context/memory"
	redisstore "github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/router/gnblist"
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
	gnbs   gnblist.Store
	redis  *redisconn.Conn // nil without one
}

func (s *storage) ping(ctx context.Context) error {
	if s.redis == nil {
		return nil
	}
	return s.redis.Ping(ctx)
}

func (s *Service) openStorage() error {
	cfg := s.config
	conn, err := cfg.Redis.Open(s.metrics.RedisRequest, s.log)
	if err != nil {
		return err
	}
	limits := outbox.Limits{Events: cfg.Limits.NodeQueue, Bytes: cfg.Limits.NodeQueueBytes}
	if conn == nil {
		s.memoryID = rand.Text()
		gnbs := gnblist.InMemory()
		s.storage = storage{memorystore.New(), gnblist.WithCopies(memoryoutbox.New(limits), gnbs), gnbs, nil}
		return nil
	}
	s.onClose(func() { _ = conn.Close() })
	gnbs := gnblist.InRedis(conn)
	s.storage = storage{redisstore.New(conn), gnblist.WithCopies(redisoutbox.New(conn, limits), gnbs), gnbs, conn}
	return nil
}
