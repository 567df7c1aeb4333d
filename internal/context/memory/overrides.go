package memory

import (
	"context"
	"maps"
	"slices"
	"sync"

	uectx "github.com/amf-router/amf-router/internal/context"
)

type overrides struct {
	mu      sync.Mutex
	current uectx.Overrides
}

// Overrides implements [uectx.OverrideStore].
func (o *overrides) Overrides(context.Context) (uectx.Overrides, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return clone(o.current), nil
}

// ChangeOverrides implements [uectx.OverrideStore].
func (o *overrides) ChangeOverrides(_ context.Context, change func(*uectx.Overrides) error) (uectx.Overrides, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	changed := clone(o.current)
	if err := change(&changed); err != nil {
		return uectx.Overrides{}, err
	}
	o.current = clone(changed)
	return changed, nil
}

func clone(o uectx.Overrides) uectx.Overrides {
	o.Congestion = slices.Clone(o.Congestion)
	o.DrainedSMFs = slices.Clone(o.DrainedSMFs)
	o.Traced = maps.Clone(o.Traced)
	return o
}
