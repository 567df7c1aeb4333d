package relay

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/restarts"
	"github.com/amf-router/amf-router/internal/smfselect"
)

const (
	// drainDelay lets every replica learn of a drain before the first UE asks for a new session.
	drainDelay = 2 * overridesInterval
	// checkConcurrency bounds the SMFs that are checked side by side.
	checkConcurrency = 64
)

// SMF is an SMF as an operator sees it.
type SMF struct {
	*nf.Instance
	// Gone is set for one that is known only by its sessions.
	Gone     bool
	Sessions int
	// Releasing is set while the sessions of a drained SMF are being released.
	Releasing bool
	// Unreachable is why it has failed its check.
	Unreachable error
}

// SMFs returns the known SMFs, and then those that only have sessions. With check, each is called.
func (r *Relay) SMFs(ctx context.Context, check bool) ([]SMF, error) {
	if err := r.pollOverrides(ctx); err != nil {
		return nil, err
	}
	counts, err := r.store.Counts(ctx)
	if err != nil {
		return nil, err
	}
	shared, err := r.restarts.Change(ctx, nil)
	if err != nil {
		return nil, err
	}
	known := r.directory.Discover(ctx, nf.SMF).Value
	sessions := map[string]int{}
	for id, n := range counts.Sessions {
		sessions[restarts.PresentID(shared, known, id)] += max(n, 0)
	}
	all := slices.Clone(known)
	for _, id := range slices.Sorted(maps.Keys(sessions)) {
		if sessions[id] > 0 && nf.Find(known, id) == nil {
			all = append(all, &nf.Instance{ID: id, Type: nf.SMF})
		}
	}
	smfs := make([]SMF, len(all))
	for i, instance := range nf.MarkDrained(all, r.view.Load().overrides.DrainedSMFs) {
		smfs[i] = SMF{Instance: instance, Gone: i >= len(known), Sessions: sessions[instance.ID], Releasing: shared.Walk(instance.ID) != nil}
	}
	if check {
		checkAll(smfs, func(smf *nf.Instance) error { return r.restarts.Check(ctx, smf) })
	}
	return smfs, nil
}

// checkAll sets Unreachable for the SMFs that have an address.
func checkAll(smfs []SMF, check func(*nf.Instance) error) {
	var checks errgroup.Group
	checks.SetLimit(checkConcurrency)
	for i := range smfs {
		if smf := &smfs[i]; smf.URL != "" {
			checks.Go(func() error { smf.Unreachable = check(smf.Instance); return nil })
		}
	}
	_ = checks.Wait()
}

// FindSMF returns the one of [Relay.SMFs] that has a name.
func FindSMF(smfs []SMF, name string) (SMF, error) {
	if i := slices.IndexFunc(smfs, func(smf SMF) bool { return smf.IsNamed(name) }); i >= 0 {
		return smfs[i], nil
	}
	return SMF{}, fmt.Errorf("%w %q", ErrUnknownSMF, name)
}

// DrainSMF keeps new sessions away from an SMF, on all replicas. Its sessions stay,
// unless a walk is to release them. It returns the SMF's ID, and what it serves that
// no other does which is reachable and not drained.
func (r *Relay) DrainSMF(ctx context.Context, name string, release bool) (id string, unserved []smfselect.Query, err error) {
	smfs, err := r.SMFs(ctx, false)
	if err != nil {
		return "", nil, err
	}
	smf, err := FindSMF(smfs, name)
	if err != nil {
		return "", nil, err
	}
	err = r.changeOverrides(ctx, func(o *uectx.Overrides) error {
		o.DrainedSMFs = append(slices.DeleteFunc(o.DrainedSMFs, smf.IsNamed), smf.ID)
		return nil
	})
	if err == nil && release {
		_, err = r.restarts.Change(ctx, func(shared *uectx.SMFs) bool {
			shared.StartWalk(uectx.AfterDrain, smf.ID, r.now().Add(drainDelay))
			return true
		})
	}
	if err != nil || smf.Gone {
		return smf.ID, nil, err
	}
	return smf.ID, r.servedOnlyBy(ctx, smf, smfs), nil
}

func (r *Relay) servedOnlyBy(ctx context.Context, smf SMF, all []SMF) []smfselect.Query {
	checkAll(all, func(other *nf.Instance) error { return r.restarts.Reach(ctx, other.URL) })
	return slices.DeleteFunc(smfselect.Served(smf.Instance), func(q smfselect.Query) bool {
		return slices.ContainsFunc(all, func(other SMF) bool {
			fit, _ := smfselect.Match(other.Instance, q)
			return fit == smfselect.Serves && other.ID != smf.ID && !other.Gone && other.Unreachable == nil
		})
	})
}

// ResumeSMF undoes [Relay.DrainSMF], also for an SMF that is no longer known.
func (r *Relay) ResumeSMF(ctx context.Context, name string) error {
	smf := nf.Find(r.directory.Discover(ctx, nf.SMF).Value, name)
	isIt := func(id string) bool { return id == name || smf != nil && smf.IsNamed(id) }
	_, err := r.restarts.Change(ctx, func(shared *uectx.SMFs) bool {
		had := len(shared.Walks)
		shared.Walks = slices.DeleteFunc(shared.Walks, func(w uectx.Walk) bool { return w.Kind == uectx.AfterDrain && isIt(w.Target) })
		return len(shared.Walks) < had
	})
	if err != nil {
		return err
	}
	return r.changeOverrides(ctx, func(o *uectx.Overrides) error {
		if smf == nil && !slices.Contains(o.DrainedSMFs, name) {
			return fmt.Errorf("%w %q", ErrUnknownSMF, name)
		}
		o.DrainedSMFs = slices.DeleteFunc(o.DrainedSMFs, isIt)
		return nil
	})
}
