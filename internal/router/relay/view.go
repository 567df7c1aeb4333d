package relay

import (
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// view is the settings with the operators' overrides laid over them. It is
// immutable, so that a decision sees one state of both. It implements
// [nf.Directory].
type view struct {
	settings  Settings
	overrides uectx.Overrides
	policy    routing.Policy
	directory nf.Directory
}

func newView(settings Settings, overrides uectx.Overrides, directory nf.Directory) *view {
	v := &view{settings: settings, overrides: overrides, policy: settings.Policy, directory: directory}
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
	r.view.Store(newView(settings, r.view.Load().overrides, r.directory))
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
		r.view.Store(newView(r.view.Load().settings, overrides, r.directory))
	}
	return err
}
