package relay

import (
	"context"
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

const (
	sweepInterval     = time.Second
	overridesInterval = 500 * time.Millisecond
	countsInterval    = 5 * time.Second
	absenceInterval   = time.Minute
)

// Run does what falls due, for all replicas, until the context ends. It also
// keeps this replica's copies of the overrides and the counts current.
func (r *Relay) Run(ctx context.Context) {
	var loops sync.WaitGroup
	loops.Go(func() { r.every(ctx, sweepInterval, "sweeping", r.Sweep) })
	loops.Go(func() { r.every(ctx, overridesInterval, "reading the overrides", r.pollOverrides) })
	loops.Go(func() {
		r.every(ctx, overridesInterval, "following the SMFs", func(ctx context.Context) error { return r.tendSMFs(ctx, &loops) })
	})
	loops.Go(func() { r.every(ctx, countsInterval, "counting UEs", r.refreshCounts) })
	loops.Go(func() {
		r.every(ctx, min(absenceInterval, r.limits.NodeAbsence), "looking for absent nodes", r.resetAbsentNodes)
	})
	loops.Go(func() {
		r.every(ctx, min(absenceInterval, max(r.limits.EventAge, sweepInterval)), "removing expired events", r.reclaimExpired)
	})
	loops.Wait()
	r.awaitBackground(ctx)
}

func (r *Relay) every(ctx context.Context, interval time.Duration, what string, work func(context.Context) error) {
	recordstore.Every(ctx, interval, work, func(err error) { r.deferred("", what, err) })
}

// Sweep does the work that is due now. Replicas may sweep at the same time:
// the commit that takes the work on succeeds for one of them.
func (r *Relay) Sweep(ctx context.Context) error {
	return recordstore.Sweep(ctx, r.store, r.now, func(ctx context.Context, id nf.UEID) error {
		_, err := r.apply(detach(ctx), id, nil, (*lifecycle.Machine).Expire)
		return err
	})
}

func (r *Relay) refreshCounts(ctx context.Context) error {
	counts, err := r.store.Counts(ctx)
	if err == nil {
		r.counts.Store(&counts)
		r.ues.Store(int64(counts.UEs))
	}
	return err
}

// Counts returns what the store held a few seconds ago.
func (r *Relay) Counts() uectx.Counts { return *r.counts.Load() }

// reclaimExpired frees the memory of the expired events of nodes that are away,
// and tells their senders, as the node's stream would.
func (r *Relay) reclaimExpired(ctx context.Context) error {
	nodes, err := r.outbox.Absent(ctx, r.now().Add(-r.limits.EventAge))
	for i := 0; i < len(nodes) && err == nil; i++ {
		err = r.outbox.Reclaim(ctx, nodes[i], func(e *uectx.Event) (taken bool, err error) {
			taken = !e.Expires.IsZero() && e.Expires.Before(r.now())
			if taken && e.ServingNode == "" && !e.Deleted {
				_, err = r.apply(detach(ctx), e.UE, nil, func(m *lifecycle.Machine) {
					m.NotDelivered(nodes[i], *e)
					m.LeaveTasksToSweeper()
				})
			}
			return taken, err
		})
	}
	return err
}

func (r *Relay) resetAbsentNodes(ctx context.Context) error {
	nodes, err := r.outbox.Absent(ctx, r.now().Add(-r.limits.NodeAbsence))
	for _, node := range nodes {
		deleted, err := r.ResetNode(ctx, node)
		if err != nil {
			return err
		}
		r.note(lifecycle.NodeReset, "", "node %q has not attached for %v; its %d UEs are deleted", node, r.limits.NodeAbsence, deleted)
	}
	return err
}
