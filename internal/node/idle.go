package node

import (
	"context"
	"errors"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/node/store"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

const (
	// sweepInterval is how often a node looks for deadlines that have passed, and for notices.
	sweepInterval = time.Second
	// abandonedAfter is how long a connected UE's deadline is left to its node. That
	// node is gone by then, even if the store has lost its lease.
	abandonedAfter = time.Minute
)

// withUE acts on a UE wherever it is. If it has a connection here, connected is
// queued for that. Otherwise stored gets the record, which may be nil, with the
// UE's turn; it is called again if another node writes first.
func (n *Node) withUE(id nf.UEID, connected func(*ue), stored func(*ue) error) (err error) {
	u := &ue{node: n, mm: gmm.New(&n.settings)}
	u.lock(id)
	defer u.flushTrace(true)
	defer u.unlock()
	if serving := n.ues.serving(id); serving != nil {
		serving.post(func() { connected(serving) })
		return nil
	}
	for range maxCommits {
		if err = u.load(id); err == nil {
			err = stored(u)
		}
		if !errors.Is(err, recordstore.ErrConflict) {
			break
		}
	}
	return err
}

// load reads the record of a UE that has no connection here. One that is stored
// as connected here has lost its connection unnoticed, as in a kill.
func (u *ue) load(id nf.UEID) error {
	record, err := u.node.store.Load(u.node.ctx, id)
	if err != nil {
		return err
	}
	if err := u.restore(record); err != nil || record == nil || !record.Connected || u.router.foreign {
		return err
	}
	return u.loseConnection()
}

func (u *ue) restore(record *store.Record) error {
	found := u.take(record)
	if found.Registration != nil {
		u.mm = gmm.Idle(&u.node.settings, found)
	}
	return found.Err
}

// loseConnection makes idle, at this node, a UE whose connection nobody has.
func (u *ue) loseConnection() error {
	var err error
	if u.record.Leaving == 0 {
		err = u.announceIdle(nil)
	}
	if err == nil {
		err = u.stepGMM(gmm.ConnectionLost{})
	}
	if err != nil {
		u.node.recovered.Store(false) // it may be stored as connected here by now
		return err
	}
	return u.restore(u.record)
}

// reconcile corrects a router that believes a UE to be connected here, or to be here at all.
func (n *Node) reconcile(id nf.UEID) error {
	return n.withUE(id, func(*ue) {}, func(u *ue) error {
		switch r := u.record; {
		case r == nil || r.Leaving != 0:
			return n.forget(id)(n.routerContext())
		case r.Connected: // the other node tells the router
			return nil
		default:
			return u.update(&r.Registration)(n.routerContext())
		}
	})
}

// deregister reports whether the UE is known. One that is connected at another
// node gets a notice in its record, which that node's sweep finds.
func (n *Node) deregister(id nf.UEID, reason gmm.Reason) (known bool, err error) {
	known = true
	err = n.withUE(id, func(u *ue) { u.tell(gmm.Deregister{Reason: reason}) }, func(u *ue) error {
		switch r := u.record; {
		case r == nil:
			known = false
		case r.Leaving != 0 && !r.Connected:
			n.page(r)
		case !r.Connected:
			return u.stepGMM(gmm.Deregister{Reason: reason})
		case r.Leaving == 0 && r.Notice == 0:
			noticed := *r
			noticed.Notice = reason
			_, err := n.store.Commit(n.ctx, r, noticed)
			return err
		}
		return nil
	})
	return known, err
}

// sweep attends to the UEs that are due, but for those connected at other nodes.
func (n *Node) sweep(ctx context.Context) error {
	return recordstore.Sweep(ctx, n.store, time.Now, func(_ context.Context, id nf.UEID) error {
		return n.withUE(id, (*ue).attend, func(u *ue) error {
			switch r := u.record; {
			case r == nil:
			case !r.Connected:
				return u.stepGMM(dueEvent(r))
			case time.Since(r.Deadline) > abandonedAfter:
				return u.loseConnection()
			}
			return nil
		})
	})
}

// attend is the sweep's job for a connection. The write brings in a notice.
func (u *ue) attend() {
	if u.verify() {
		u.tell(dueEvent(u.record))
	}
}

func dueEvent(r *store.Record) gmm.Event {
	if r.Notice != 0 {
		return gmm.Deregister{Reason: r.Notice}
	}
	return gmm.DeadlinePassed{}
}
