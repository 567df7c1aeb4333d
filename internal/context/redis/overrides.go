package redis

import (
	"context"
	"errors"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

const (
	overridesShard redisconn.Shard = 0
	// maxOverrideAttempts bounds the races that one change may lose.
	maxOverrideAttempts = 100
)

// Overrides implements [uectx.OverrideStore].
func (s *Store) Overrides(ctx context.Context) (uectx.Overrides, error) {
	overrides, _, err := s.loadOverrides(ctx)
	return overrides, err
}

func (s *Store) loadOverrides(ctx context.Context) (overrides uectx.Overrides, token []byte, err error) {
	reply, err := s.conn.Do(ctx, "overrides", redisconn.Command(overridesShard, "get", s.conn.Key(overridesShard, overridesKey)))
	if err != nil || reply.Missing() {
		return overrides, nil, err
	}
	overrides, version, err := record.DecodeOverrides(reply.Text())
	return overrides, recordstore.Token(version), err
}

// ChangeOverrides implements [uectx.OverrideStore].
func (s *Store) ChangeOverrides(ctx context.Context, change func(*uectx.Overrides) error) (uectx.Overrides, error) {
	for range maxOverrideAttempts {
		overrides, token, err := s.loadOverrides(ctx)
		if err == nil {
			err = change(&overrides)
		}
		if err != nil {
			return uectx.Overrides{}, err
		}
		if err = s.saveOverrides(ctx, &overrides, token); !errors.Is(err, recordstore.ErrConflict) {
			return overrides, err
		}
	}
	return uectx.Overrides{}, fmt.Errorf("overrides: %w %d times in a row", recordstore.ErrConflict, maxOverrideAttempts)
}

func (s *Store) saveOverrides(ctx context.Context, overrides *uectx.Overrides, expected []byte) error {
	encoded, err := record.EncodeOverrides(overrides, recordstore.NewVersion())
	if err != nil {
		return err
	}
	swap := recordstore.Swap{Shard: overridesShard, Key: s.conn.Key(overridesShard, overridesKey), Expected: expected, Record: encoded}
	return redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return swap.Do(ctx, s.conn, "change_overrides") })
}
