package node

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/store"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

const (
	leaseInterval = store.LeaseTime / 4
	// scanConcurrency is how many of a node's UEs are looked at side by side.
	scanConcurrency = 32
)

// keepLease shows the other nodes that this one is running.
func (n *Node) keepLease() {
	var epoch string
	n.every(leaseInterval, func(ctx context.Context) error {
		current, err := n.store.Epoch(ctx)
		if err != nil {
			return err
		}
		held, err := n.store.RenewLease(ctx, n.options.Name, time.Now())
		if err != nil {
			return err
		}
		if !held || current != epoch {
			n.restateConnections()
		}
		epoch = current
		return nil
	})
}

// startFreeingStrays searches the index of 5G-TMSIs after a node has ended: this one's last run, or another.
func (n *Node) startFreeingStrays() {
	n.every(leaseInterval, func(ctx context.Context) (err error) {
		if !n.searched.Swap(true) {
			if err = n.store.FindStrays(ctx); err != nil {
				n.searched.Store(false)
			}
		}
		return errors.Join(err, n.store.FreeStrays(ctx, time.Now()))
	})
}

// startRecovery makes idle the UEs that are left connected: by the node's last
// run, by another node that is gone, or while the router was away.
func (n *Node) startRecovery() {
	n.every(leaseInterval, func(ctx context.Context) error {
		if err := n.awaitRouter(ctx); err != nil {
			return err
		}
		if !n.recovered.Swap(true) {
			if err := n.recoverUEs(ctx, n.options.Name, func() error { return nil }); err != nil {
				n.recovered.Store(false)
				return err
			}
		}
		return n.takeOverLapsed(ctx)
	})
}

// awaitRouter keeps records from being made idle while the router could not be told.
func (n *Node) awaitRouter(ctx context.Context) error {
	for !n.attached.Load() && ctx.Err() == nil {
		time.Sleep(pollInterval)
	}
	return ctx.Err()
}

func (n *Node) takeOverLapsed(ctx context.Context) error {
	lapsed, err := n.store.LapsedNodes(ctx, time.Now())
	for _, name := range lapsed {
		if name == n.options.Name {
			continue
		}
		if failure := n.takeOver(ctx, name); !errors.Is(failure, recordstore.ErrConflict) {
			err = errors.Join(err, failure)
		}
	}
	return err
}

func (n *Node) takeOver(ctx context.Context, name string) error {
	takeover, err := n.store.TakeOver(ctx, name, time.Now())
	if err != nil {
		return err
	}
	n.searched.Store(false)
	n.observer.incident(nodeLost, "", fmt.Errorf("node %q has not renewed its lease for %v; its connected UEs become idle", name, store.LeaseTime))
	if err := n.recoverUEs(ctx, name, func() error { return takeover.Extend(ctx, time.Now()) }); err != nil {
		return err
	}
	return takeover.Finish(ctx)
}

// recoverUEs makes idle the UEs that are stored as connected at a node, unless
// their connection is here.
func (n *Node) recoverUEs(ctx context.Context, node string, stillGone func() error) error {
	orphaned := func(r *store.Record) bool { return r != nil && r.Connected && r.Node == node }
	return n.scan(ctx, node, stillGone, func(id nf.UEID) error {
		if record, err := n.store.Load(ctx, id); !orphaned(record) {
			return err
		}
		if err := n.deactivations.Wait(ctx); err != nil {
			return err
		}
		return n.withUE(id, func(*ue) {}, func(u *ue) error {
			if !orphaned(u.record) {
				return nil
			}
			return u.loseConnection()
		})
	})
}

// scan visits the UEs that a node serves or served last. It passes over records
// that this release cannot read.
func (n *Node) scan(ctx context.Context, node string, beforePage func() error, visit func(nf.UEID) error) error {
	for cursor := ""; ; {
		ids, next, err := n.store.List(ctx, node, cursor)
		if err == nil {
			err = beforePage()
		}
		if err != nil {
			return err
		}
		var visits errgroup.Group
		visits.SetLimit(scanConcurrency)
		for _, id := range ids {
			visits.Go(func() error {
				if err := visit(id); !isUnreadable(err) {
					return err
				}
				return nil
			})
		}
		if err := visits.Wait(); err != nil || next == "" {
			return err
		}
		cursor = next
	}
}

func isUnreadable(err error) bool {
	return errors.Is(err, recordstore.ErrNewerFormat) || errors.Is(err, recordstore.ErrMalformed)
}

// restateConnections has each connection write its record and put its UE again.
func (n *Node) restateConnections() {
	for _, u := range n.ues.all() {
		u.post(func() { u.putAgain() })
	}
}

// resync puts the node's UEs again, after the router's store may have lost writes.
// Their sessions are synced when they next state which they have.
func (n *Node) resync(ctx context.Context) error {
	n.restateConnections()
	return n.scan(ctx, n.options.Name, ctx.Err, func(id nf.UEID) error {
		return n.withUE(id, func(*ue) {}, func(u *ue) error {
			if u.record == nil || u.record.Leaving != 0 || u.router.foreign {
				return nil
			}
			return u.put(&u.record.Registration, false)
		})
	})
}
