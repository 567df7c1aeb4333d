package relay

import (
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// view is the settings with the operators' overrides laid over them. It is
// immutable, so that a decision sees one state of both. It implements
// [nf.Directory].
type view struct {
	settings  Settings
	overrides uectx.Overrides
	policy    routing.Policy
	lifecycle lifecycle.Config
	directory nf.Directory
}

func (r *Relay) newView(settings Settings, overrides uectx.Overrides) *view {
	v := &view{settings: settings, overrides: overrides, policy: settings.Policy, directory: r.directory}
	v.lifecycle = lifecycle.Config{
		// The release of a duplicate ID, the create, and storing its answer.
		CreateTime: 2*r.callTimeout + 2*storeAllowance,
		// Both rounds of attemptTasks, and a discovery or a second form of the reference.
		TaskLease:     3*r.callTimeout + storeAllowance,
		PagingTimeout: r.limits.PagingTimeout, EventAge: r.limits.EventAge,
		WaitingDownlinks: r.limits.WaitingDownlinks, WaitingBytes: r.limits.WaitingBytes,
		RejectDuringHandover: settings.RejectDuringHandover, DeregisterOnLoss: settings.DeregisterOnLoss, NewID: newID,
	}
	v.policy.Congestion = slices.Concat(overrides.Congestion, settings.Policy.Congestion)
	return v
}

func (v *view) Instances(t nf.Type) nf.Lookup[[]*nf.Instance] {
	return v.markDrained(t, v.directory.Instances(t))
}

func (v *view) markDrained(t nf.Type, known nf.Lookup[[]*nf.Instance]) nf.Lookup[[]*nf.Instance] {
	if t != nf.SMF || len(v.overrides.DrainedSMFs) == 0 {
		return known
	}
	known.Value = nf.MarkDrained(known.Value, v.overrides.DrainedSMFs)
	return known
}

// Configure replaces the settings, for the decisions that have not begun.
func (r *Relay) Configure(settings Settings) {
	r.viewMu.Lock()
	defer r.viewMu.Unlock()
	r.view.Store(r.newView(settings, r.view.Load().overrides))
}

// Policy returns the policy in force, with the congestion set at run time. The
// caller must not change it.
func (r *Relay) Policy() *routing.Policy { return &r.view.Load().policy }

// setOverrides puts in force what read returns. Holding the lock meanwhile
// keeps a slow poll from undoing a newer change.
func (r *Relay) setOverrides(read func() (uectx.Overrides, error)) error {
	r.viewMu.Lock()
	defer r.viewMu.Unlock()
	overrides, err := read()
	if err == nil {
		r.view.Store(r.newView(r.view.Load().settings, overrides))
	}
	return err
}
