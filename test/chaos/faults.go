package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// injectAll carries out the plan. Each fault is mended before the next of its track.
func (w *world) injectAll(ctx context.Context) error {
	start := time.Now()
	tracks, ctx := errgroup.WithContext(ctx)
	for t := range trackCount {
		tracks.Go(func() error {
			for _, f := range w.plan {
				if faultShapes[f.kind].track != t {
					continue
				}
				if !pause(ctx, time.Until(start.Add(f.at))) {
					return context.Cause(ctx)
				}
				if err := w.inject(ctx, f); err != nil {
					return fmt.Errorf("%s: %w", f.kind, err)
				}
			}
			return nil
		})
	}
	return tracks.Wait()
}

func (w *world) inject(ctx context.Context, f fault) error {
	switch f.kind {
	case killReplica, stopReplica:
		r := w.replicas[f.target]
		w.say("%s: %s", f.kind, r.name)
		if f.kind == killReplica {
			r.kill()
		} else {
			r.stop(ctx)
		}
		pause(ctx, f.lasts)
		return r.start(ctx)
	case restartRedis, failOverRedis:
		w.say("%s", f.kind)
		return w.breakRedis(ctx, f)
	case restartSMF, hangSMF:
		s := w.smfs[f.target]
		w.say("%s: %s", f.kind, s.ID())
		if f.kind == restartSMF {
			return s.restart(ctx, f.lasts)
		}
		s.hang(ctx, f.lasts)
	case cutNode:
		w.say("%s: %s", f.kind, w.nodes[f.target].name)
		w.nodes[f.target].cut()
	}
	return nil
}

// breakRedis returns once every node has been told, and has put its UEs again.
// A restart excuses nothing, since each write is in the AOF.
func (w *world) breakRedis(ctx context.Context, f fault) (err error) {
	var epochs []string
	for _, n := range w.nodes {
		epochs = append(epochs, n.Epoch())
	}
	from, to := time.Now(), time.Time{}
	if f.kind == restartRedis {
		err = w.redis.Restart(ctx)
	} else {
		from, to, err = w.redis.FailOverBehind(ctx, f.lasts)
	}
	if err != nil {
		return err
	}
	announced := await(ctx, func() bool {
		return !slices.ContainsFunc(w.nodes, func(n *node) bool { return slices.Contains(epochs, n.Epoch()) })
	})
	switch {
	case !announced:
		w.ledger.Violated(ledger.Unannounced, "a node did not resync after the %s at %s", f.kind, from.Format(time.TimeOnly))
	case f.kind == failOverRedis:
		w.ledger.FailoverAnnounced(from, to)
	}
	return nil
}
