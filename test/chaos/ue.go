package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const (
	// maxSessionID is the highest ID that the UEs use.
	maxSessionID = 3
	// burst is how many packets follow each other at once, so that their order is at stake.
	burst = 3
	// guardTime is a UE's silence after a request without a result, which the router may
	// still be working on. It stands for T3580, which is 16 s.
	guardTime = 4 * time.Second
)

// ue runs one procedure at a time, under mu.
type ue struct {
	id     nf.UEID
	node   *node
	smfs   []*smf
	ledger *ledger.Ledger
	pace   time.Duration

	mu          sync.Mutex
	random      *rand.Rand
	registered  bool
	sessions    map[nas.PDUSessionID]*session // the confirmed ones that it believes in
	downlinks   []ledger.Tag                  // that may be on their way
	silentUntil time.Time
	lastFailure error
}

type session struct {
	*ledger.Session
	smf *smf
}

func newUE(w *world, n *node, number int) *ue {
	return &ue{
		id: nf.UEID(fmt.Sprintf("imsi-00101%010d", number+1)), node: n, smfs: w.smfs, ledger: w.ledger, pace: w.pace,
		random: rand.New(rand.NewPCG(w.seed, uint64(number+1))), sessions: map[nas.PDUSessionID]*session{},
	}
}

// live runs procedures until living ends. It does not cut the last one short.
func (u *ue) live(ctx, living context.Context) {
	for think := time.Duration(0); pause(living, think); {
		u.mu.Lock()
		if think > 0 && time.Now().After(u.silentUntil) {
			u.step(ctx)
		}
		think = 1 + time.Duration(u.random.Int64N(int64(2*u.pace)))
		u.mu.Unlock()
	}
}

func (u *ue) step(ctx context.Context) {
	id := nas.PDUSessionID(1 + u.random.IntN(maxSessionID))
	switch s, choice := u.sessions[id], u.random.IntN(20); {
	case s == nil, choice < 3:
		u.establish(ctx, id)
	case choice < 6:
		u.sendData(ctx, s, burst)
	case choice < 8:
		u.modify(ctx, s)
	case choice < 12:
		u.receiveData(ctx, s)
	case choice < 16:
		u.succeeded(u.node.setCMState(ctx, u.id, pb.CmState_CM_STATE_IDLE))
		u.receiveData(ctx, s)
	case choice < 19:
		u.release(ctx, s)
	case !u.hasOutstandingDownlinks(): // a delete may give those up
		u.verifySessions(ctx)
		u.deregister(ctx)
		u.register(ctx)
	}
}

var errReturned = errors.New("the payload was returned")

// succeeded starts the guard timer if a request has got no result.
func (u *ue) succeeded(err error) bool {
	if err == nil {
		return true
	}
	if u.lastFailure = err; !errors.Is(err, errReturned) {
		u.silentUntil = time.Now().Add(guardTime)
	}
	return false
}

// answered is succeeded for a request that has yet to be counted.
func (u *ue) answered(err error) bool {
	u.ledger.Request(err)
	return u.succeeded(err)
}

func (u *ue) hasOutstandingDownlinks() bool {
	u.downlinks = slices.DeleteFunc(u.downlinks, func(tag ledger.Tag) bool { return !u.ledger.Outstanding(tag) })
	return len(u.downlinks) > 0
}

func (u *ue) lose(s *session, how string) {
	u.ledger.Lost(s.Session, how)
	delete(u.sessions, s.ID)
}

func (u *ue) end(s *session) {
	u.ledger.Ended(s.Session)
	delete(u.sessions, s.ID)
}
