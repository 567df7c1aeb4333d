package node

import (
	"errors"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/node/store"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

// ue runs the two machines of one N2 connection, or 5GMM alone for one step of
// an idle UE. Only its jobs touch the fields that are not atomic.
type ue struct {
	node    *Node
	key     string       // of its queue
	queued  atomic.Int32 // PDUs in that queue
	secured atomic.Bool  // it no longer counts as unauthenticated
	urgent  bool         // by its RRC establishment cause
	busy    sync.Mutex   // held by the running job

	mm              *gmm.UE
	n2              *connection.Connection // nil for an idle UE
	serving, target *binding
	end             *connection.End // set from the connection's end until it is acted on
	timer           *time.Timer
	wakeAt          time.Time

	// token is the connection's name in the record, which is as last loaded or stored.
	token  uint64
	record *store.Record
	epoch  string   // the store's, at the last write
	id     nf.UEID  // under which it is in the table of UEs
	turn   *ueEntry // the lock that the running job has taken
	// beforeUnlock is work that needs that lock, and that nothing waits for.
	beforeUnlock []func()
	// freshTMSIs are allocated, and not yet stored.
	freshTMSIs []allocation
	// The parts of the record that are not 5GMM's.
	smsf           string
	radio          connection.RadioCapability
	signedCallback bool

	router  routerView
	creates creates
	held    []downlink
	unsent  error // why a PDU of the present downlink was not queued
	trace   trace
}

// A job is one event of a connection.
type job struct {
	ue *ue
	do func()
}

// connect opens a connection that has been admitted.
func (n *Node) connect(ng connection.NGConnection, m *ngap.InitialUEMessage) {
	n.connections.Add(1)
	u := &ue{
		node: n, key: strconv.FormatUint(uint64(ng.AMF), 36), token: recordstore.NewVersion(), urgent: isUrgent(m.EstablishmentCause),
		mm: gmm.New(&n.settings), n2: connection.New(time.Now(), ng, m.Location),
	}
	// Whoever finds the binding may post a job, which must not start before this returns.
	u.busy.Lock()
	defer u.busy.Unlock()
	u.post(func() {
		u.tell(gmm.Uplink{PDU: m.NASPDU, Cell: u.cell(), HighPriority: isHighPriority(m.EstablishmentCause)})
	})
	u.rebind()
}

// post queues a job. After the node has stopped, it is dropped.
func (u *ue) post(do func()) { u.node.jobs.Submit(u.key, job{u, do}) }

func (j job) run() {
	j.ue.busy.Lock()
	defer j.ue.busy.Unlock()
	j.ue.noticeLosses()
	j.do()
	j.ue.settle()
}

// noticeLosses comes before each job.
func (u *ue) noticeLosses() {
	for _, b := range [...]*binding{u.target, u.serving} {
		if b != nil && b.lost.Load() {
			u.stepN2(connection.Lost{Association: b.Association, AMF: b.AMF})
		}
	}
	u.finish()
}

// settle does what a job has made possible or necessary.
func (u *ue) settle() {
	u.announceConnection()
	u.sendHeld()
	u.finish()
	if (u.mm.Secured() || u.ended()) && !u.secured.Swap(true) {
		u.node.uncount()
	}
	u.setTimer()
	u.unlock()
	u.flushTrace(u.ended())
}

func (u *ue) ended() bool { return u.n2.State() == connection.Ended }

// finish leaves the UE idle, once its connection has ended.
func (u *ue) finish() {
	if u.end == nil {
		return
	}
	end := u.end
	u.end = nil
	var err error
	if u.id != "" {
		u.lock(u.id)
	}
	if u.owner() && u.record.Leaving == 0 && u.node.ues.serving(u.id) == u {
		err = u.announceIdle(end.Deactivate)
	}
	if err != nil {
		u.mm.Step(time.Now(), gmm.Superseded{}) // so that it stores nothing; there is nothing to release
	}
	err = errors.Join(err, u.stepGMM(gmm.ConnectionLost{}))
	if u.leave(); err != nil && !errors.Is(err, recordstore.ErrConflict) {
		u.node.recovered.Store(false) // the record stays connected
	}
	u.freeTMSIs()
	u.node.connections.Add(-1)
	u.sendHeld()
}

func (u *ue) setTimer() {
	at := u.n2.WakeAt()
	if other := u.mm.WakeAt(); !u.ended() && !other.IsZero() && (at.IsZero() || other.Before(at)) {
		at = other
	}
	switch {
	case at.Equal(u.wakeAt):
	case at.IsZero():
		u.timer.Stop()
	case u.timer == nil:
		u.timer = time.AfterFunc(time.Until(at), func() { u.post(u.tick) })
	default:
		u.timer.Reset(time.Until(at))
	}
	u.wakeAt = at
}

func (u *ue) tick() {
	u.wakeAt = time.Time{}
	u.tell(gmm.Tick{})
	u.stepN2(connection.Tick{})
}

// tell gives 5GMM an event, unless the connection has ended.
func (u *ue) tell(event gmm.Event) {
	if !u.ended() {
		_ = u.stepGMM(event) // 5GMM has dealt with it
	}
}

// lock takes a UE's turn until the job ends.
func (u *ue) lock(id nf.UEID) {
	if u.turn == nil || u.turn.id != id {
		u.unlock()
		u.turn = u.node.ues.lock(id)
	}
}

func (u *ue) unlock() {
	if u.turn != nil {
		for _, work := range u.beforeUnlock {
			work()
		}
		u.beforeUnlock = nil
		u.node.ues.unlock(u.turn)
		u.turn = nil
	}
}
