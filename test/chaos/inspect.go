package main

import (
	"context"
	"slices"
	"strings"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// lastTries is how often a UE tries what must work now that the faults are over.
// A breaker may still be open, and a busy machine still causes time-outs.
const lastTries = 3

// lastingKeys is the kinds of Redis key that belong to no UE. A node leaves a UE's journal to expire.
var lastingKeys = []string{
	"epoch", "overrides", "nodes", "node", "queue", "recent", "older", "failures", "failures-written",
	"gnbs", "gnb-reporting", "gnb-sharing", "mm-lease", "mm-lease-due", "journal", "smfs",
}

// inspect follows the faults. It first looks at what the UEs are left with if they do nothing.
// Then each uses every session and every ID once more, is paged, and deregisters.
func (w *world) inspect(ctx context.Context) error {
	w.say("waiting for downlinks, and for the UEs to hear of dead sessions")
	lasting(ctx, w.patience, w.everyUE, (*ue).hasOutstandingDownlinks)
	w.checkSessions(ctx, ledger.DeadSession, isDead)
	w.say("waiting for user planes to be deactivated, and for pending sessions to expire")
	w.checkSessions(ctx, ledger.UserPlaneLeft, hasLostItsTunnel)
	if err := w.checkNothingPending(ctx); err != nil {
		return err
	}
	w.timeout *= 4 // nothing is to fail now, so the UEs can afford to wait on a busy machine
	w.say("trying each session and each ID")
	forEach(w.everyUE, func(u *ue) { u.tryEverything(ctx) })
	w.say("deregistering")
	forEach(w.everyUE, func(u *ue) { u.must(ctx, ledger.NotServed, "deregister", func() bool { return u.deregister(ctx) }) })
	return w.enterLeftovers(ctx)
}

// A sessionCheck compares what a UE believes of a session with its SM context, which may be nil.
type sessionCheck func(ngran.State, nas.PDUSessionID, *sim.SMContext) bool

func isDead(_ ngran.State, _ nas.PDUSessionID, c *sim.SMContext) bool { return c == nil }

// hasLostItsTunnel finds a session whose SMF sends packets to nowhere, and so never has the UE paged.
func hasLostItsTunnel(state ngran.State, id nas.PDUSessionID, c *sim.SMContext) bool {
	return c != nil && c.UserPlane == nf.Activated && !state.UserPlanes.Has(id)
}

func (w *world) checkSessions(ctx context.Context, check ledger.Check, isWrong sessionCheck) {
	wrongOnes := func(u *ue) (wrong []*ledger.Session) {
		u.noticeLosses()
		for id, s := range u.sessions {
			var context *sim.SMContext
			if smf := u.smfOf(s); smf != nil {
				if c, has := smf.Context(u.id, id); has {
					context = &c
				}
			}
			if isWrong(u.phone.State(), id, context) {
				wrong = append(wrong, s)
			}
		}
		return wrong
	}
	for _, u := range lasting(ctx, w.patience, w.everyUE, func(u *ue) bool { return len(wrongOnes(u)) > 0 }) {
		state := u.phone.State()
		w.ledger.Violated(check, "%v; the UE is connected: %t, and was paged %d times; the router has %s", wrongOnes(u), state.Connected, state.Pagings, w.describe(ctx, u))
	}
}

// describe returns what the router holds of a UE.
func (w *world) describe(ctx context.Context, u *ue) string {
	router, err := client.Dial(w.routers[0].grpc)
	if err != nil {
		return err.Error()
	}
	defer router.Close()
	stored, err := router.Admin.GetUE(ctx, &pb.GetUERequest{UeId: string(u.id)})
	if err != nil {
		return err.Error()
	}
	return stored.String()
}

func (w *world) checkNothingPending(ctx context.Context) error {
	router, err := client.Dial(w.routers[0].grpc)
	if err != nil {
		return err
	}
	for _, u := range lasting(ctx, w.patience, w.everyUE, func(u *ue) bool {
		list, err := router.Admin.ListSessions(ctx, &pb.ListSessionsRequest{UeId: string(u.id)})
		return err != nil && client.ReasonOf(err) != pb.ErrorReason_ERROR_REASON_UNKNOWN_UE || slices.ContainsFunc(list.GetSessions(), (*pb.Session).GetPending)
	}) {
		w.ledger.Violated(ledger.IDBlocked, "%s still has a pending session, or cannot be read", u.id)
	}
	return router.Close()
}

func (w *world) enterLeftovers(ctx context.Context) (err error) {
	var left []string
	await(ctx, w.patience, func() bool {
		left, err = w.redis.Keys(ctx)
		left = slices.DeleteFunc(left, func(key string) bool { return slices.Contains(lastingKeys, kindOf(key)) })
		return err == nil && len(left) == 0
	})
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

func kindOf(key string) string {
	_, rest, _ := strings.Cut(key, "}:")
	kind, _, _ := strings.Cut(rest, ":")
	return kind
}

func (u *ue) tryEverything(ctx context.Context) {
	for id := nas.PDUSessionID(1); id <= maxSessionID; id++ {
		if s := u.sessions[id]; s != nil && !u.insist(ctx, func() bool { return u.sendData(ctx, s, 1) || u.sessions[id] == nil }) {
			u.lose(s, "unusable after the faults")
		}
		if u.sessions[id] == nil {
			u.must(ctx, ledger.IDBlocked, "establish a session", func() bool { return u.establish(ctx, id) })
		}
	}
	u.must(ctx, ledger.NotServed, "be paged", func() bool {
		u.goIdle(ctx)
		return u.sessions[1] != nil && u.receiveData(ctx, u.sessions[1]) && u.phone.State().Connected
	})
}

func (u *ue) must(ctx context.Context, check ledger.Check, what string, works func() bool) {
	if !u.insist(ctx, works) {
		u.ledger.Violated(check, "%s cannot %s: %v", u.id, what, u.lastFailure)
	}
}

func (u *ue) insist(ctx context.Context, works func() bool) bool {
	for try := range lastTries {
		if pause(ctx, time.Duration(try)*u.patience/60) && u.attach(ctx) && works() {
			return true
		}
	}
	return false
}
