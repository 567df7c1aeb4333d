package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const (
	// maxSessionID is the highest ID that the UEs use.
	maxSessionID = 3
	// burst is how many packets follow each other at once, so that their order is at stake.
	burst = 3
)

// ue is one of the lab's, with a user. It runs one procedure at a time.
type ue struct {
	*world
	id    nf.UEID
	phone *ngran.UE

	campMu sync.Mutex // held while it changes its gNB
	at     atomic.Pointer[association]

	random      *rand.Rand
	registered  bool
	sessions    map[nas.PDUSessionID]*ledger.Session // the confirmed ones that it believes in
	pti         uint8
	downlinks   []ledger.Tag // that may be on their way
	stuck       bool         // a procedure has got no answer, so it gives up its connection
	strayed     bool         // it has left a connection standing, and the network has not seen it since
	lastFailure error
}

func newUE(w *world, number int) *ue {
	u := &ue{
		world: w, id: nf.UEID(fmt.Sprintf("imsi-%s%s%010d", plmn.MCC, plmn.MNC, number+1)),
		random: rand.New(rand.NewPCG(w.seed, uint64(number+1))), sessions: map[nas.PDUSessionID]*ledger.Session{},
	}
	u.at.Store(w.gnbs[number%gnbCount].current.Load())
	u.phone = u.at.Load().NewUE(ngran.UEConfig{
		SUPI: string(u.id), USIM: lab.SampleUSIM, SMS: true,
		OnCount: func(kamf security.Key, count security.Count) { w.ledger.Protected(u.id, kamf, count) },
	})
	u.phone.Behave(ngran.Behaviour{Ignores: func(e ngran.Event) bool {
		u.saw(e.NAS)
		return false
	}})
	return u
}

// saw enters a downlink in the ledger.
func (u *ue) saw(message nas.Message) {
	rejected := func(cause nas.Cause) {
		if cause != nas.CauseCongestion {
			u.ledger.Unknown(u.id, fmt.Sprintf("%v with cause %v", message.MessageType(), cause))
		}
	}
	switch m := message.(type) {
	case *nas.ServiceReject:
		rejected(m.Cause)
	case *nas.RegistrationReject:
		rejected(m.Cause)
	case *nas.IdentityRequest, *nas.AuthenticationReject, *nas.NetworkDeregistrationRequest:
		u.ledger.Unknown(u.id, m.MessageType().String())
	case *nas.DLNASTransport:
		if m.PayloadContainerType == nas.CIoTUserData && m.Cause == 0 {
			u.ledger.Delivered(ledger.FindTag(m.Payload), u.id, u.at.Load().process)
		} else if sms, _ := payload.DecodeSMS(m.Payload, true); m.PayloadContainerType == nas.SMS && sms.Kind == payload.SMSData {
			u.ledger.ShortMessage(nf.UEID(sms.Text), u.id)
		}
	}
}

// live runs procedures until living ends. It does not cut the last one short.
func (u *ue) live(ctx, living context.Context) {
	for pause(living, time.Duration(u.random.Int64N(int64(2*u.pace)))) {
		u.step(ctx)
	}
}

func (u *ue) step(ctx context.Context) {
	id, choice := nas.PDUSessionID(1+u.random.IntN(maxSessionID)), u.random.IntN(30)
	if !u.attach(ctx) {
		return
	}
	switch s := u.sessions[id]; {
	case s == nil, choice < 3:
		u.establish(ctx, id)
	case choice < 6:
		u.sendData(ctx, s, burst)
	case choice < 8:
		u.modify(ctx, s)
	case choice < 11:
		u.receiveData(ctx, s)
	case choice < 15:
		u.goIdle(ctx)
		u.receiveData(ctx, s)
	case choice < 17:
		u.goIdle(ctx)
	case choice < 19:
		u.exchangeSMS(ctx)
	case choice < 22:
		u.release(ctx, s)
	case choice < 25:
		u.move(ctx)
		u.receiveData(ctx, s)
	case u.hasOutstandingDownlinks(): // which the steps below may give up
	case choice < 27:
		u.handOver(ctx, s)
	case choice < 29:
		u.turnUpElsewhere(ctx)
	default:
		u.verifySessions(ctx)
		u.deregister(ctx)
	}
}

var errReturned = errors.New("the payload was returned")

// A UE waits for an answer for this many of the AMF's own time-outs. In a run these
// are the 16 s of T3510 and T3517, and a quarter of T3580.
const (
	mobilityTimer = 16
	sessionTimer  = 4
)

// try runs a procedure under a timer, and reports whether it succeeded.
func (u *ue) try(ctx context.Context, timer time.Duration, procedure func(context.Context) error) bool {
	ctx, cancel := context.WithTimeout(ctx, timer*u.timeout)
	defer cancel()
	err := procedure(ctx)
	if err != nil {
		err = fmt.Errorf("%s at %s: %w", u.id, time.Now().Format(timeFormat), err)
		u.lastFailure, u.stuck = err, true
	}
	u.ledger.Request(err)
	u.noticeLosses()
	return err == nil
}

// noticeLosses makes the user and the phone agree. An accept that came too late counts for nothing.
func (u *ue) noticeLosses() {
	state := u.phone.State()
	u.registered = u.registered && state.Registered
	for id := nas.PDUSessionID(1); id <= maxSessionID; id++ {
		if s := u.sessions[id]; s == nil {
			u.phone.Forget(id)
		} else if !state.Sessions.Has(id) {
			u.lose(s, "missing from the network's status")
		}
	}
}

func (u *ue) hasOutstandingDownlinks() bool {
	u.downlinks = slices.DeleteFunc(u.downlinks, func(tag ledger.Tag) bool { return !u.ledger.Outstanding(tag) })
	return len(u.downlinks) > 0
}

func (u *ue) lose(s *ledger.Session, how string) {
	u.ledger.Lost(s, how)
	delete(u.sessions, s.ID)
}

func (u *ue) end(s *ledger.Session) {
	u.ledger.Ended(s)
	delete(u.sessions, s.ID)
}
