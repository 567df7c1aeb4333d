package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// injectAll carries out a plan. Each fault is mended before the next of its track.
func (w *world) injectAll(ctx context.Context, p plan) error {
	start := time.Now()
	tracks, ctx := errgroup.WithContext(ctx)
	for t := range trackCount {
		tracks.Go(func() error {
			for _, f := range p {
				if f.track != t {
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

var failingNFs = map[faultKind]nf.Type{failUDM: nf.UDM, failAUSF: nf.AUSF, failSMSF: nf.SMSF, failNRF: nf.NRF}

func (w *world) inject(ctx context.Context, f fault) error {
	announce := func(target any) { w.say("%s: %v, for %v", f.kind, target, f.lasts.Round(time.Millisecond)) }
	switch f.kind {
	case killRouter, stopRouter, killNode, stopNode, loseNode:
		p := map[track][]*program{routerTrack: w.routers, nodeTrack: w.nodes}[f.track][f.target]
		if announce(p.name); f.kind == stopRouter || f.kind == stopNode {
			p.stop(ctx)
		}
		p.kill()
		pause(ctx, f.lasts)
		return p.start(ctx)
	case cutNode:
		w.say("%s: %s", f.kind, w.nodes[f.target].name)
		for _, l := range w.nodes[f.target].toRouters {
			l.cut()
		}
	case cutGNB:
		w.say("%s: gnb-%d of %s", f.kind, f.target+1, w.gnbs[f.target].node.name)
		w.gnbs[f.target].link.cut()
	case restartRedis, failOverRedis:
		w.say("%s", f.kind)
		return w.breakRedis(ctx, f)
	case fillRedis:
		announce("every master")
		err := w.redis.SetMaxMemory(ctx, 1)
		pause(ctx, f.lasts)
		return errors.Join(err, w.redis.SetMaxMemory(ctx, 0))
	case moveSlots:
		announce("those of a node's queue and of some UEs")
		return w.moveSlots(ctx, f.lasts)
	case partition, longPartition:
		p := w.programs[f.target]
		announce(p.name)
		p.partition.Lock()
		defer p.partition.Unlock()
		pause(ctx, f.lasts)
	case restartSMF:
		announce(w.smfs[f.target].id)
		return w.smfs[f.target].restart(ctx, f.lasts)
	case hangSMF:
		announce(w.smfs[f.target].id)
		w.smfs[f.target].hang(ctx, f.lasts)
	default:
		announce([waysToFail]string{"hangs", "refuses", "restarts"}[f.target])
		return w.core.fail(ctx, failingNFs[f.kind], f.target, f.lasts)
	}
	return nil
}

// breakRedis returns once every node has been told. Neither fault excuses anything: each
// write is in the AOF, and at the replica, before it is confirmed.
func (w *world) breakRedis(ctx context.Context, f fault) (err error) {
	var epochs []string
	for _, n := range w.nodes {
		epochs = append(epochs, *n.epoch.Load())
	}
	from := time.Now()
	if f.kind == restartRedis {
		err = w.redis.Restart(ctx)
	} else {
		err = w.redis.FailOverBehind(ctx, f.lasts)
	}
	if err == nil {
		w.awaitNewEpoch(ctx, epochs, from)
	}
	return err
}

func (w *world) awaitNewEpoch(ctx context.Context, old []string, since time.Time) {
	for _, n := range lasting(ctx, w.patience, w.nodes, func(n *program) bool { return slices.Contains(old, *n.epoch.Load()) }) {
		w.ledger.Violated(ledger.Unannounced, "%s has heard of no new epoch since %s", n.name, since.Format(timeFormat))
	}
}

// moveSlots moves a few, one after the other.
func (w *world) moveSlots(ctx context.Context, lasts time.Duration) error {
	const slots = 4
	keys, err := w.redis.Keys(ctx)
	for _, kind := range [slots]string{"queue", "ue", "mm", "epoch"} {
		some := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return kindOf(key) != kind })
		if err == nil && len(some) > 0 {
			err = w.redis.MoveSlot(ctx, some[int(lasts)%len(some)], lasts/slots)
		}
	}
	return err
}
