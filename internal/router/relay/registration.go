package relay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// A reset deletes a node's UEs a page at a time, some of them side by side.
const (
	resetPage        = 512
	resetConcurrency = 32
)

// PutUE states a UE's whole MM context, and gives it to the node that it
// names. Its sessions and waiting downlinks stay, unless fresh says that the UE
// has registered anew.
func (r *Relay) PutUE(ctx context.Context, mm uectx.MMContext, fresh bool) error {
	if mm.ID() == "" {
		return invalid("a UE needs a SUPI or a PEI")
	}
	var added bool
	_, err := r.change(detach(ctx), mm.ID(), nil, func(d *transaction) error {
		if added = d.Deleted; added && r.ues.Load() >= int64(r.limits.MaxUEs) {
			return fmt.Errorf("%w: %d UEs are stored, which is limits.max_ues", ErrLimit, r.limits.MaxUEs)
		}
		if fresh {
			d.EndRegistration()
		}
		if fresh || added {
			d.Registration = newID()
		}
		d.Deleted, d.tasksInBackground = false, true
		d.SetMMContext(mm)
		return nil
	})
	if err == nil && added {
		r.ues.Add(1)
	}
	return err
}

// UpdateUE changes part of a UE's MM context. After a conflict update is called
// again. It must replace slices, not change them in place.
func (r *Relay) UpdateUE(ctx context.Context, id nf.UEID, node string, update func(*uectx.MMContext) error) error {
	_, err := r.changeState(detach(ctx), id, node, nil, func(d *transaction) error {
		mm := d.MMContext
		if err := update(&mm); err != nil {
			return err
		}
		if mm.ID() != id {
			return invalid("the identity that a UE is known by cannot change; delete it and put it again")
		}
		d.SetMMContext(mm)
		return nil
	})
	return err
}

// DeleteUE forgets a UE, and releases what it has at other NFs. A release that
// fails is tried again later. Its journal goes too, unless it is being traced.
func (r *Relay) DeleteUE(ctx context.Context, id nf.UEID, node string) error {
	return r.deleteUE(detach(ctx), id, node, deletion{inBackground: true})
}

// DeleteUEKeepingJournal is [Relay.DeleteUE], but the journal stays until it expires.
func (r *Relay) DeleteUEKeepingJournal(ctx context.Context, id nf.UEID, node string) error {
	return r.deleteUE(detach(ctx), id, node, deletion{inBackground: true, keepJournal: true})
}

type deletion struct{ inBackground, keepJournal bool }

func (r *Relay) deleteUE(ctx context.Context, id nf.UEID, node string, how deletion) error {
	_, err := r.changeUE(ctx, id, node, nil, func(d *transaction) error {
		d.tasksInBackground = how.inBackground
		d.EndRegistration()
		d.SetActiveSMSF("")
		d.Deleted = true
		return nil
	})
	if err != nil {
		return err
	}
	r.ues.Add(-1)
	if !how.keepJournal && r.TracedUntil(id).IsZero() {
		_ = r.journal.Erase(ctx, id) // if this fails, it expires
	}
	return nil
}

// ResetNode deletes all UEs of a node that has restarted, and counts them. A UE
// that has moved to another node is left alone. Unlike other methods it stops
// when its context ends; calling it again goes on from there.
func (r *Relay) ResetNode(ctx context.Context, node string) (int, error) {
	if node == AnyNode {
		return 0, invalid("a reset needs the name of a node")
	}
	var deleted atomic.Int64
	for cursor := ""; ; {
		ids, next, err := r.store.List(ctx, node, cursor, resetPage)
		if err == nil {
			err = r.deleteAll(ctx, node, ids, &deleted)
		}
		if err != nil {
			return int(deleted.Load()), err
		}
		if cursor = next; cursor == "" {
			return int(deleted.Load()), r.emptyQueue(ctx, node)
		}
	}
}

// emptyQueue takes back the events of a node that has been reset: they follow
// a UE that has moved on, and otherwise their senders are told.
func (r *Relay) emptyQueue(ctx context.Context, node string) error {
	err := r.outbox.Reclaim(ctx, node, func(e *uectx.Event) (taken bool, err error) {
		_, err = r.apply(ctx, e.UE, nil, func(m *lifecycle.Machine) {
			taken = m.Deleted || m.Node != node // else the node has put it again
			if taken && e.ServingNode == "" && !e.Deleted && (!m.Deleted || e.Kind == uectx.Downlink) {
				m.NotDelivered(node, *e)
				m.LeaveTasksToSweeper()
			}
		})
		return taken, err
	})
	if err != nil {
		return err
	}
	return r.outbox.Forget(ctx, node)
}

func (r *Relay) deleteAll(ctx context.Context, node string, ids []nf.UEID, deleted *atomic.Int64) error {
	deletes, ctx := errgroup.WithContext(ctx)
	deletes.SetLimit(resetConcurrency)
	for _, id := range ids {
		deletes.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			switch err := r.deleteUE(detach(ctx), id, node, deletion{}); { // waits, which paces the releases
			case err == nil:
				deleted.Add(1)
			case !errors.Is(err, ErrUnknownUE) && !errors.Is(err, ErrWrongNode):
				return err
			}
			return nil
		})
	}
	return deletes.Wait()
}

// UE returns a UE's record, which the caller must not change.
func (r *Relay) UE(ctx context.Context, id nf.UEID, node string) (*uectx.UE, error) {
	return r.load(ctx, id, node)
}

// ListUEs returns a page of records, of one node or of [AnyNode], as
// [uectx.Index.List] does.
func (r *Relay) ListUEs(ctx context.Context, node, cursor string, limit int) (ues []*uectx.UE, next string, err error) {
	ids, next, err := r.store.List(ctx, node, cursor, limit)
	if err != nil {
		return nil, "", err
	}
	ues = make([]*uectx.UE, len(ids))
	var loads errgroup.Group
	loads.SetLimit(resetConcurrency)
	for i, id := range ids {
		loads.Go(func() (err error) {
			if ues[i], err = r.load(ctx, id, node); errors.Is(err, ErrUnknownUE) || errors.Is(err, ErrWrongNode) {
				return nil
			}
			return err
		})
	}
	if err := loads.Wait(); err != nil {
		return nil, "", err
	}
	return slices.DeleteFunc(ues, func(ue *uectx.UE) bool { return ue == nil }), next, nil
}
