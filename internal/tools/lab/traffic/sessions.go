package traffic

import (
	"context"
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// secondSession establishes, uses and releases a session in any allowed slice.
func (u *user) secondSession(ctx context.Context) error {
	allowed := u.MMContext().Accesses[nas.Access3GPP].AllowedNSSAI
	id, err := u.Establish(ctx, ran.Request{SNSSAI: allowed[u.random.IntN(len(allowed))].SNSSAI})
	if ran.CauseOf(err) != 0 {
		return nil // the policy may well keep UEs from a slice
	}
	if err != nil {
		return err
	}
	return errors.Join(u.Modify(ctx, id), u.Release(ctx, id))
}

func (u *user) emergencySession(ctx context.Context) error {
	id, err := u.Establish(ctx, ran.Request{Type: nas.InitialEmergencyRequest})
	if err != nil {
		return err
	}
	return u.Release(ctx, id)
}

// fromSMF runs a procedure that the SMF of the user's session begins.
func (u *user) fromSMF(ctx context.Context, last ran.Match, begin func(*sim.SMF) (nf.TransferCause, error)) (ran.Downlink, error) {
	smf := u.core.SMFOf(u.ID(), u.session)
	if smf == nil {
		return ran.Downlink{}, fmt.Errorf("no SMF has session %d", u.session)
	}
	return u.Await(ctx, last, func() error {
		_, err := begin(smf)
		return err
	})
}

// relocate replaces the session by one at another SMF (SSC mode 3).
func (u *user) relocate(ctx context.Context) error {
	old := u.session
	accept, err := u.fromSMF(ctx, ran.IsSM(nas.SMEstablishmentAccept), func(smf *sim.SMF) (nf.TransferCause, error) {
		return smf.Relocate(ctx, u.ID(), old, nf.ReallocateSMF)
	})
	if err != nil {
		return err
	}
	u.session = accept.Session
	return u.Release(ctx, old)
}

func (u *user) loseSession(ctx context.Context) error {
	_, err := u.fromSMF(ctx, ran.IsReleased(u.session), func(smf *sim.SMF) (nf.TransferCause, error) {
		return smf.Release(ctx, u.ID(), u.session, payload.RegularDeactivation)
	})
	if err == nil {
		u.session, err = u.Establish(ctx, ran.Request{SSCMode: 3})
	}
	return err
}

func (u *user) bePaged(ctx context.Context) error {
	if err := u.GoIdle(ctx); err != nil {
		return err
	}
	isSetup := func(d *ran.Downlink) bool { return d.N2 == nf.N2SetupRequest }
	_, err := u.fromSMF(ctx, isSetup, func(smf *sim.SMF) (nf.TransferCause, error) { return smf.Activate(ctx, u.ID(), u.session) })
	return err
}

// exchangeData sends a packet that the SMF echoes, after which the router has the connection released.
func (u *user) exchangeData(ctx context.Context) error {
	_, err := u.Await(ctx, func(d *ran.Downlink) bool { return d.ReleaseConnection }, func() error {
		return u.SendData(ctx, u.session, []byte("21.5 C"), nas.DDXSingleDownlink)
	})
	return errors.Join(err, u.Connect(ctx))
}

// handOver goes to the next gNB over Xn, and comes back over N2.
func (u *user) handOver(ctx context.Context) error {
	const nextGNB = 0x1000
	home := lab.Subscriber(u.config, u.number).Location
	away := home
	away.CellID += nextGNB
	return errors.Join(u.SwitchPath(ctx, away), u.PrepareHandover(ctx, home), u.CompleteHandover(ctx, home))
}

func (u *user) registerAgain(ctx context.Context) error {
	return errors.Join(u.Sync(ctx), u.Deregister(ctx), u.begin(ctx))
}
