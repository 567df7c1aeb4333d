package relay

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/smfselect"
)

const (
	// maxOverrides bounds each list of overrides, which every replica polls.
	maxOverrides = 256
	// MaxTraceDuration is the longest that a trace stays on.
	MaxTraceDuration = 24 * time.Hour
)

// changeOverrides takes effect here at once, and on other replicas at their next poll.
func (r *Relay) changeOverrides(ctx context.Context, apply func(*uectx.Overrides) error) error {
	return r.setOverrides(func() (uectx.Overrides, error) {
		return r.overrides.ChangeOverrides(ctx, func(o *uectx.Overrides) error {
			if err := apply(o); err != nil {
				return err
			}
			if max(len(o.Congestion), len(o.DrainedSMFs), len(o.Traced)) > maxOverrides {
				return fmt.Errorf("%w: at most %d entries can be set at run time", ErrLimit, maxOverrides)
			}
			return nil
		})
	})
}

// pollOverrides also removes the congestion control whose time is up.
func (r *Relay) pollOverrides(ctx context.Context) error {
	err := r.setOverrides(func() (uectx.Overrides, error) { return r.overrides.Overrides(ctx) })
	isOver := func(c uectx.Congestion) bool { return !c.Until.IsZero() && !c.Until.After(r.now()) }
	if err != nil || !slices.ContainsFunc(r.view.Load().overrides.Congestion, isOver) {
		return err
	}
	return r.changeOverrides(ctx, func(o *uectx.Overrides) error {
		o.Congestion = slices.DeleteFunc(o.Congestion, isOver)
		return nil
	})
}

func congestionOf(dnn nas.DNN, snssai nas.SNSSAI) func(uectx.Congestion) bool {
	return func(c uectx.Congestion) bool { return c.DNN.Equal(dnn) && c.SNSSAI == snssai }
}

// SetCongestion starts congestion control on all replicas, or changes its back-off.
func (r *Relay) SetCongestion(ctx context.Context, c uectx.Congestion) error {
	if c.DNN == "" && c.SNSSAI.IsZero() {
		return invalid("congestion needs a DNN, an S-NSSAI or both")
	}
	return r.changeOverrides(ctx, func(o *uectx.Overrides) error {
		o.Congestion = append(slices.DeleteFunc(o.Congestion, congestionOf(c.DNN, c.SNSSAI)), c)
		return nil
	})
}

// KnowsDNN reports whether an SMF or the policy names a DNN.
func (r *Relay) KnowsDNN(ctx context.Context, dnn nas.DNN) bool {
	return r.view.Load().settings.Policy.Names(dnn) ||
		slices.ContainsFunc(r.directory.Discover(ctx, nf.SMF).Value, func(smf *nf.Instance) bool {
			return slices.ContainsFunc(smfselect.Served(smf), func(q smfselect.Query) bool { return q.DNN.Equal(dnn) })
		})
}

// ClearCongestion ends the congestion control that was set at run time for
// just that DNN and slice, or with neither, all of it. It counts what it ended.
func (r *Relay) ClearCongestion(ctx context.Context, dnn nas.DNN, snssai nas.SNSSAI) (cleared int, err error) {
	err = r.changeOverrides(ctx, func(o *uectx.Overrides) error {
		had := len(o.Congestion)
		if dnn == "" && snssai.IsZero() {
			o.Congestion = nil
		}
		o.Congestion = slices.DeleteFunc(o.Congestion, congestionOf(dnn, snssai))
		cleared = had - len(o.Congestion)
		return nil
	})
	return cleared, err
}

// Congestion returns the congestion control from the configuration, and that
// set at run time.
func (r *Relay) Congestion(ctx context.Context) (configured, atRunTime []uectx.Congestion, err error) {
	if err := r.pollOverrides(ctx); err != nil {
		return nil, nil, err
	}
	v := r.view.Load()
	return v.settings.Policy.Congestion, v.overrides.Congestion, nil
}

// Trace has all replicas journal a UE's steps for that long, and returns the
// time when they stop. Zero stops them now. The UE need not be known yet.
func (r *Relay) Trace(ctx context.Context, id nf.UEID, duration time.Duration) (until time.Time, err error) {
	if duration < 0 || duration > MaxTraceDuration {
		return until, invalid("a trace lasts at most %v", MaxTraceDuration)
	}
	now := r.now()
	until = now.Add(duration)
	return until, r.changeOverrides(ctx, func(o *uectx.Overrides) error {
		if o.Traced == nil {
			o.Traced = map[nf.UEID]time.Time{}
		}
		o.Traced[id] = until
		maps.DeleteFunc(o.Traced, func(_ nf.UEID, end time.Time) bool { return !end.After(now) })
		return nil
	})
}

// TracedUntil returns when the trace of a UE ends, or the zero time if it has none.
func (r *Relay) TracedUntil(id nf.UEID) time.Time {
	if until, traced := r.view.Load().overrides.Traced[id]; traced && until.After(r.now()) {
		return until
	}
	return time.Time{}
}

// TracedUEs returns the UEs that have a trace.
func (r *Relay) TracedUEs() (ids []nf.UEID) {
	for id := range r.view.Load().overrides.Traced {
		if !r.TracedUntil(id).IsZero() {
			ids = append(ids, id)
		}
	}
	return ids
}

// Steps reads a UE's journal, as [uectx.Journal.Steps] does.
func (r *Relay) Steps(ctx context.Context, id nf.UEID, cursor string) (steps []uectx.Step, next string, err error) {
	return r.journal.Steps(ctx, id, cursor)
}
