package main

import (
	"context"
	"slices"
	"strings"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// lastTries is how often a UE tries what must work now that the faults are over.
// A breaker may still be open, and a busy machine still causes time-outs.
const lastTries = 3

// lastingKeys is the kinds of Redis key that belong to no UE.
var lastingKeys = []string{"smfs", "epoch", "overrides", "nodes", "node", "queue", "recent", "older", "failures", "failures-written"}

// inspect follows the faults. It uses every session and every ID once more,
// deletes the UEs, and enters what is left.
func (w *world) inspect(ctx context.Context) error {
	w.say("waiting for downlinks, and for pending sessions to expire")
	await(ctx, func() bool { return !slices.ContainsFunc(w.everyUE, (*ue).awaitsDownlinks) })
	w.awaitNothingPending(ctx)
	w.say("trying each session and each ID")
	forEach(w.everyUE, func(u *ue) { u.tryEverything(ctx) })
	w.say("deleting the UEs")
	forEach(w.everyUE, func(u *ue) { u.deregister(ctx) })
	await(ctx, func() bool {
		left, err := w.keysOfUEs(ctx)
		return err == nil && len(left) == 0
	})
	return w.enterLeftovers(ctx)
}

func (w *world) enterLeftovers(ctx context.Context) error {
	left, err := w.keysOfUEs(ctx)
	for _, key := range left {
		w.ledger.Violated(ledger.KeyLeft, "%s", key)
	}
	for _, s := range w.smfs {
		for _, c := range s.Contexts() {
			w.ledger.LeftAtSMF(nf.SMContext{SMF: s.ID(), Reference: c.Reference})
		}
	}
	return err
}

// keysOfUEs returns the keys that should end with the UEs, and any that it does not know.
func (w *world) keysOfUEs(ctx context.Context) ([]string, error) {
	keys, err := w.redis.Keys(ctx)
	return slices.DeleteFunc(keys, func(key string) bool {
		_, rest, _ := strings.Cut(key, "}:")
		kind, _, _ := strings.Cut(rest, ":")
		return slices.Contains(lastingKeys, kind)
	}), err
}

func (w *world) awaitNothingPending(ctx context.Context) {
	unsettled := slices.Clone(w.everyUE)
	await(ctx, func() bool {
		unsettled = slices.DeleteFunc(unsettled, func(u *ue) bool {
			list, err := u.node.calls.Admin.ListSessions(ctx, &pb.ListSessionsRequest{UeId: string(u.id)})
			return isUnknownUE(err) || err == nil && !slices.ContainsFunc(list.Sessions, (*pb.Session).GetPending)
		})
		return len(unsettled) == 0
	})
	for _, u := range unsettled {
		w.ledger.Violated(ledger.IDBlocked, "%s still has a pending session, or cannot be read", u.id)
	}
}

func (u *ue) awaitsDownlinks() bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.hasOutstandingDownlinks()
}

func (u *ue) tryEverything(ctx context.Context) {
	for id := nas.PDUSessionID(1); id <= maxSessionID; id++ {
		if s := u.sessions[id]; s != nil && !u.insist(ctx, func() bool { return u.sendData(ctx, s, 1) || u.sessions[id] == nil }) {
			u.lose(s, "unusable after the faults")
		}
		if u.sessions[id] == nil && !u.insist(ctx, func() bool { return u.establish(ctx, id) }) {
			u.ledger.Violated(ledger.IDBlocked, "%s cannot establish session %d: %v", u.id, id, u.lastFailure)
		}
	}
}

func (u *ue) insist(ctx context.Context, works func() bool) bool {
	for try := range lastTries {
		if pause(ctx, max(time.Duration(try)*time.Second, time.Until(u.silentUntil))) && works() {
			return true
		}
	}
	return false
}
