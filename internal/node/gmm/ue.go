package gmm

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
)

// UE is the 5GMM state of one N1 NAS signalling connection. It is not safe for concurrent use.
type UE struct {
	config       *Config
	cell         Cell
	highPriority bool
	subject      string

	// reg counts once the connection is secured, and is what the store has once it is owned.
	reg                    Registration
	reserved, storedUplink security.Count

	idle     bool // there is no connection
	secured  bool // the secure exchange of NAS messages is established (4.4.2.5)
	owns     bool // the stored registration is this connection's
	accepted bool // an Accept has left, so the gNB has a context
	released bool

	attempt  *attempt
	attempts int
	// claimant is the attempt for which the last step took the registration over.
	claimant *attempt
	// completing is the attempt whose REGISTRATION ACCEPT is yet to be confirmed.
	completing *attempt
	command    *command
	// releaseAt is when a connection ends that nobody has a use for.
	releaseAt time.Time

	// Of the step under way.
	now     time.Time
	effects []Effect
}

// New returns the state of a new connection. Its first event is an [Uplink].
func New(config *Config) *UE { return &UE{config: config} }

// Idle returns the state of a stored UE, for one [DeadlinePassed], [Deregister] or [ConnectionLost].
func Idle(config *Config, found Found) *UE {
	reg := *found.Registration
	return &UE{config: config, reg: reg, subject: string(reg.ID()), idle: true, owns: true}
}

// Step takes an event, and returns what is to be done.
func (u *UE) Step(now time.Time, event Event) []Effect {
	claimant := u.claimant
	u.now, u.claimant = now, nil
	switch e := event.(type) {
	case Uplink:
		u.uplink(e)
	case Tick:
		u.tick()
	case ConnectionLost:
		u.connectionLost()
	case DeadlinePassed:
		u.deadlinePassed()
	case Deregister:
		u.deregisterByNetwork(e.Reason)
	case StoreFailed:
		u.storeFailed(e.Err, claimant)
	case Superseded:
		u.letGo()
	case Found:
		u.found(e)
	case TMSIAllocated:
		u.tmsiAllocated(e)
	case Challenged:
		u.challenged(e)
	case Confirmed:
		u.confirmed(e)
	case SubscriptionFetched:
		u.subscriptionFetched(e)
	case RegisteredAtUDM:
		u.registeredAtUDM(e.Err)
	case RouterUpdated:
		u.routerUpdated(e)
	}
	return u.takeEffects()
}

// Protect prepares a plain downlink of the router. Perform the effects first,
// whether or not the UE can be sent anything. A downlink that is only for the RAN
// has no message, and still shows that the connection is in use.
func (u *UE) Protect(now time.Time, plain []byte) (pdu []byte, first []Effect, ok bool) {
	if !u.Serving() {
		return nil, nil, false
	}
	u.now, u.claimant, u.releaseAt = now, nil, time.Time{}
	if len(plain) == 0 {
		return nil, nil, true
	}
	pdu = u.protect(plain)
	return pdu, u.takeEffects(), pdu != nil
}

// WakeAt returns when a [Tick] is due, or zero.
func (u *UE) WakeAt() time.Time {
	if u.command != nil {
		return u.command.expires
	}
	return u.releaseAt
}

// Serving reports whether the UE is registered, and can be sent downlinks.
func (u *UE) Serving() bool { return u.accepted && u.owns && !u.released && u.reg.Leaving == 0 }

// Secured reports whether the UE has proved who it is, or was admitted for an emergency.
func (u *UE) Secured() bool { return u.secured }

// Registration returns the registration while it is this connection's, else nil. It is not to be changed.
func (u *UE) Registration() *Registration {
	if !u.owns {
		return nil
	}
	return &u.reg
}

// Subject returns what is known of the UE's identity, as in [Refusal.Subject].
func (u *UE) Subject() string { return u.subject }

func (u *UE) do(effect Effect) { u.effects = append(u.effects, effect) }

func (u *UE) takeEffects() (effects []Effect) {
	effects, u.effects = u.effects, nil
	return effects
}

func (u *UE) release(cause ReleaseCause) {
	if !u.released && !u.idle {
		u.do(Release{cause})
	}
	u.stop()
}

func (u *UE) stop() { u.released, u.attempt, u.command, u.releaseAt = true, nil, nil, time.Time{} }

func (u *UE) guti(tmsi nas.TMSI) nas.GUTI {
	return nas.GUTI{GUAMI: nas.GUAMI{PLMN: u.reg.Area.PLMN, AMFID: u.config.GUAMI.AMFID}, TMSI: tmsi}
}
