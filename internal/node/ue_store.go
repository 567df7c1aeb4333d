package node

import (
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/node/store"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

// maxCommits bounds the tries of a write that only notices get in the way of.
const maxCommits = 4

type allocation struct {
	tmsi nas.TMSI
	id   nf.UEID
}

// owner reports whether this connection wrote the record, as far as it knows.
func (u *ue) owner() bool { return u.n2 != nil && u.record != nil && u.record.Connection == u.token }

func (u *ue) find(e gmm.Find) gmm.Found {
	var record *store.Record
	var err error
	if n := u.node; e.ID != "" {
		record, err = n.store.Load(n.ctx, e.ID)
	} else {
		record, err = n.store.LoadByTMSI(n.ctx, e.TMSI)
	}
	if err != nil {
		return gmm.Found{Err: err}
	}
	return u.take(record)
}

// take makes a loaded record the one that the next write replaces.
func (u *ue) take(record *store.Record) gmm.Found {
	if u.record = record; record == nil {
		u.smsf, u.radio = "", connection.RadioCapability{}
		return gmm.Found{}
	}
	if !u.owner() {
		u.smsf, u.radio, u.signedCallback = record.SMSF, record.Radio, record.SignedCallback
		u.router = routerView{foreign: record.Node != u.node.options.Name, orphans: record.Connected}
	}
	if record.Epoch == store.Unsealable {
		u.node.observer.incident(keyUnsealable, record.ID(), errors.New("K_AMF was stored with another storage key, so the UE must authenticate again"))
	}
	epoch, err := u.node.store.Epoch(u.node.ctx)
	if err != nil {
		return gmm.Found{Err: err}
	}
	registration := record.Registration
	return gmm.Found{Registration: &registration, Stale: record.Epoch != epoch}
}

func (u *ue) allocateTMSI(id nf.UEID) gmm.TMSIAllocated {
	u.lock(id) // so that nothing waits between this and the write
	tmsi, err := u.node.store.AllocateTMSI(u.node.ctx, id)
	if err == nil {
		u.freshTMSIs = append(u.freshTMSIs, allocation{tmsi, id})
	}
	return gmm.TMSIAllocated{TMSI: tmsi, Err: err}
}

// freeTMSIs gives back those that no record has come to hold.
func (u *ue) freeTMSIs() {
	for _, fresh := range u.freshTMSIs {
		if !u.record.HasTMSI(fresh.tmsi) {
			u.node.store.FreeTMSI(u.node.ctx, fresh.tmsi, fresh.id)
		}
	}
	u.freshTMSIs = nil
}

// commit stores a registration. The connection that does so serves the UE.
func (u *ue) commit(r *gmm.Registration) error {
	n := u.node
	err := u.write(r.ID(), func(before *store.Record, epoch string) (err error) {
		if before == nil && u.owner() && u.record.ID() == r.ID() { // lost by the store
			if err := n.store.Reindex(n.ctx, u.record); err != nil {
				return err
			}
		}
		stored, err := n.store.Commit(n.ctx, before, u.recordOf(r, before, epoch))
		if err == nil {
			u.record = stored
		}
		return err
	})
	switch {
	case err == nil:
		u.freeTMSIs()
		u.serve()
	case !errors.Is(err, recordstore.ErrConflict) && !errors.Is(err, recordstore.ErrFull):
		u.freshTMSIs = nil // the write may have happened
	}
	return err
}

func (u *ue) recordOf(r *gmm.Registration, before *store.Record, epoch string) store.Record {
	after := store.Record{Registration: *r, Node: u.node.options.Name, Connection: u.token, Epoch: epoch, SMSF: u.smsf, Radio: u.radio, SignedCallback: u.signedCallback}
	if known := u.record; known != nil && known.Security.KAMF == r.Security.KAMF {
		after.Epoch = known.Epoch
	}
	switch {
	case u.n2 == nil && !before.Connected: // an idle UE stays where it is
		after.Node, after.Connection = before.Node, before.Connection
	case u.n2 != nil && before != nil && r.Leaving == 0 && (before.Connection == u.token || before.Security.KAMF == r.Security.KAMF):
		after.Notice = before.Notice
	case u.n2 == nil && r.Leaving == 0:
		after.Notice = before.Notice
	}
	return after
}

func (u *ue) delete(id nf.UEID) error {
	err := u.write(id, func(before *store.Record, _ string) error {
		if before == nil {
			return nil
		}
		return u.node.store.Delete(u.node.ctx, before)
	})
	if err == nil {
		u.serve() // so that another connection of the UE lets go
		u.record = nil
		u.leave()
	}
	return err
}

// write changes a record as it was last seen. A conflict is none if the record
// is still this connection's, or if the store has lost it.
func (u *ue) write(id nf.UEID, change func(before *store.Record, epoch string) error) error {
	n, before := u.node, u.record
	u.lock(id)
	if before != nil && before.ID() != id {
		before = nil
	}
	epoch, err := n.store.Epoch(n.ctx)
	for tries := 1; err == nil; tries++ {
		if err = change(before, epoch); err == nil {
			u.epoch = epoch
			return nil
		}
		if !errors.Is(err, recordstore.ErrConflict) || u.n2 == nil || tries == maxCommits {
			break
		}
		if before, err = n.store.Load(n.ctx, id); err != nil {
			break
		}
		if lost := before == nil && u.owner() && u.epoch != epoch; !lost && (before == nil || before.Connection != u.token) {
			u.record, err = nil, recordstore.ErrConflict
			u.leave()
		}
	}
	if !errors.Is(err, recordstore.ErrConflict) {
		n.observer.incident(storeFailed, id, err)
	}
	return fmt.Errorf("storing the registration: %w", err)
}

// serve enters the connection in the table of UEs, whose turn it has.
func (u *ue) serve() {
	if u.n2 == nil || u.id == u.turn.id {
		return
	}
	u.leave()
	u.id = u.turn.id
	if previous := u.node.ues.serve(u.turn, u); previous != nil {
		previous.post(previous.supersede)
	}
	u.router.statusOutdated = u.node.stopPaging(u.id)
}

func (u *ue) leave() {
	u.node.ues.leave(u.id, u)
	u.id = ""
}

// supersede lets go of a UE that another connection serves, unless this one has won it back.
func (u *ue) supersede() {
	if u.id != "" && u.node.ues.serving(u.id) == u {
		return
	}
	u.record = nil
	u.leave()
	u.tell(gmm.Superseded{})
}

// verify writes the record as it stands, which shows whether the UE is still
// this connection's and brings back what the store has lost.
func (u *ue) verify() bool {
	if u.ended() || !u.owner() {
		return false
	}
	err := u.commit(&u.record.Registration)
	if errors.Is(err, recordstore.ErrConflict) {
		u.supersede()
	}
	return err == nil
}
