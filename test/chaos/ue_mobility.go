package main

import (
	"context"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// attach reports whether the UE is registered, and in a cell that is on the air.
func (u *ue) attach(ctx context.Context) bool {
	if u.stuck {
		u.goIdle(ctx)
	}
	if u.at.Load().isLost() {
		u.campOn(u.anyGNB())
	}
	if u.noticeLosses(); !u.registered && u.try(ctx, mobilityTimer, u.registration(nas.InitialRegistration)) {
		u.registered = true
		u.ledger.Registered(u.id)
	}
	return u.registered
}

func (u *ue) registration(t nas.RegistrationType) func(context.Context) error {
	return func(ctx context.Context) error { return u.seenUnless(u.phone.Register(ctx, t)) }
}

func (u *ue) seenUnless(err error) error {
	u.strayed = u.strayed && err != nil
	return err
}

// connect reports whether the UE has a connection. A new one exchanges the PDU session status.
func (u *ue) connect(ctx context.Context, userPlanes ...nas.PDUSessionID) bool {
	if state := u.phone.State(); state.Connected && state.UserPlanes&nas.SessionsOf(userPlanes...) == nas.SessionsOf(userPlanes...) {
		return true
	}
	return u.try(ctx, mobilityTimer, func(ctx context.Context) error { return u.seenUnless(u.phone.RequestService(ctx, userPlanes...)) })
}

// goIdle has the gNB ask for a release, and leaves the connection if none comes.
func (u *ue) goIdle(ctx context.Context) {
	released := !u.phone.State().Connected || u.try(ctx, mobilityTimer, func(ctx context.Context) error {
		if err := u.phone.Await(ctx, func(s ngran.State) bool { return !s.Connected || s.IDs.AMF != 0 }); err != nil {
			return err
		}
		return u.phone.GoIdle(ctx)
	})
	if u.stuck = false; !released {
		u.strayed = true
		u.campOn(u.at.Load().gnb)
	}
}

// move is a cell reselection, of which an idle UE tells nobody.
func (u *ue) move(ctx context.Context) {
	if u.goIdle(ctx); !u.hasOutstandingDownlinks() {
		u.campOn(u.anyGNB())
	}
}

// turnUpElsewhere is a radio link failure: the old connection stands.
func (u *ue) turnUpElsewhere(ctx context.Context) {
	u.strayed = true
	u.campOn(u.anyGNB())
	if u.random.IntN(2) == 0 {
		u.connect(ctx)
	} else {
		u.try(ctx, mobilityTimer, u.registration(nas.MobilityRegistration))
	}
}

// handOver takes the UE to the other gNB of its node, over Xn or N2.
func (u *ue) handOver(ctx context.Context, s *ledger.Session) {
	target := u.gnbs[(u.at.Load().gnb.number+nodeCount)%gnbCount].current.Load()
	way := [...]func(context.Context, *ngran.GNB) error{u.phone.SwitchPath, u.phone.HandOver}[u.random.IntN(2)]
	if !u.connect(ctx, s.ID) || !u.sendData(ctx, s, 1) { // which shows that the node has the gNB's answer
		return
	}
	if u.try(ctx, mobilityTimer, func(ctx context.Context) error { return way(ctx, target.GNB) }) {
		u.at.Store(target)
		u.campAgain(target.gnb)
	} else {
		u.strayed = true
		u.goIdle(ctx)
		u.campOn(target.gnb)
	}
}

func (u *ue) anyGNB() *gnb { return u.gnbs[u.random.IntN(gnbCount)] }

func (u *ue) campOn(g *gnb) {
	u.campMu.Lock()
	defer u.campMu.Unlock()
	u.camp(g)
}

// campAgain is for a UE that may be on an earlier association of the gNB.
func (u *ue) campAgain(g *gnb) {
	u.campMu.Lock()
	defer u.campMu.Unlock()
	if at := u.at.Load(); at.gnb == g && at != g.current.Load() {
		u.camp(g)
	}
}

func (u *ue) camp(g *gnb) {
	a := g.current.Load()
	u.phone.Camp(a.GNB)
	u.at.Store(a)
}

// deregister reports whether the network has confirmed it. The UE registers anew in any case.
func (u *ue) deregister(ctx context.Context) bool {
	if !u.connect(ctx) {
		return false
	}
	for _, s := range u.sessions {
		u.end(s)
	}
	u.registered = false
	u.ledger.Leaving(u.id)
	return u.try(ctx, mobilityTimer, func(ctx context.Context) error { return u.phone.Deregister(ctx, false) })
}
