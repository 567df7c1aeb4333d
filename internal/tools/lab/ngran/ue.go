package ngran

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
)

// UEConfig describes a UE and its USIM.
type UEConfig struct {
	// SUPI is "imsi-…". Without one the UE has no USIM, and can register only for an emergency.
	SUPI string
	// Home is the PLMN in the SUPI. It defaults to the gNB's.
	Home nas.PLMN
	// USIM holds K and OPc. Any number of UEs can share one.
	USIM *security.Milenage
	// SQN is the highest that the USIM has seen.
	SQN security.SQN
	// IMEISV has 16 digits, and a default.
	IMEISV string
	// Capability defaults to the algorithms 0 to 3.
	Capability      nas.SecurityCapability
	Requested       []nas.SNSSAI
	SMS             bool
	RadioCapability []byte
	// GUTI is from the UE's last network, with which it also shares a key of ngKSI 0.
	GUTI nas.GUTI
	// OnCount hears the COUNT of each downlink under the UE's key, also of one that comes on a
	// connection which the UE has left. It must not call the UE. Optional.
	OnCount func(kamf security.Key, count security.Count)
}

// Behaviour is how a UE, and a gNB towards it, misbehaves. The zero value does not.
type Behaviour struct {
	// Encode replaces [nas.Encode] for the uplinks.
	Encode func(nas.Message) []byte
	// Ignores picks the downlinks that the UE verifies, and then does not act on.
	Ignores Match
	// OutOfReach has the UE miss its paging, and the gNB return its NAS PDUs.
	OutOfReach bool
	// The gNB has no resources for these.
	RefusesContext, RefusesSessions, RefusesHandover bool
}

// State is what a UE and its gNB know.
type State struct {
	Registered, Connected bool
	IDs                   ngap.UEIDs // while it is connected
	GUTI                  nas.GUTI
	Accept                *nas.RegistrationAccept // the latest
	Ciphering             security.Ciphering
	Integrity             security.Integrity
	NetworkName           string
	NetworkTime           time.Time
	Sessions, UserPlanes  nas.SessionSet
	AMBR                  ngap.AMBR
	// RadioCapabilityKept says that the AMF gave it to the gNB in the latest context setup.
	RadioCapabilityKept bool
	// Challenges counts the AUTHENTICATION REQUESTs, and Pagings those that the UE has heard.
	Challenges, Pagings int
}

// UE is a UE with a USIM.
type UE struct {
	watched
	config    UEConfig
	behaviour Behaviour
	state     State

	gnb        *GNB
	connection *connection // nil while it is idle
	secured    bool        // the AMF has shown on this connection that it has the key
	initial    []byte      // the whole of the request that is being served
	lastPDU    []byte
	emergency  bool
	pti        uint8

	ngKSI     nas.NgKSI
	security  security.Context
	challenge *challenge
	// keyCounts are the COUNTs from which an AMF may derive K_gNB: that of the initial message or
	// SECURITY MODE COMPLETE and, as Open5GS does, that of a later request.
	keyCounts [2]security.Count
	nextHop   nextHop
}

var everyAlgorithm = nas.SecurityCapability{0xf0, 0xf0, 0xf0, 0xf0}

// NewUE returns a UE that camps on the gNB, and is not registered.
func (g *GNB) NewUE(config UEConfig) *UE {
	config.Home, config.IMEISV = cmp.Or(config.Home, g.config.TAI.PLMN), cmp.Or(config.IMEISV, "4370816125816151")
	if config.Capability == nil {
		config.Capability = everyAlgorithm
	}
	ue := &UE{config: config, gnb: g, ngKSI: nas.NoKey, state: State{GUTI: config.GUTI}}
	if !config.GUTI.IsZero() {
		ue.ngKSI, ue.security = 0, security.Context{KAMF: security.Key{1}, Ciphering: security.NEA2, Integrity: security.NIA2, Uplink: 9}
	}
	return ue
}

// SUPI returns the UE's, or "".
func (ue *UE) SUPI() string { return ue.config.SUPI }

// Behave replaces the UE's behaviour.
func (ue *UE) Behave(b Behaviour) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	ue.behaviour = b
}

// State returns what the UE knows.
func (ue *UE) State() State {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return ue.snapshot()
}

func (ue *UE) snapshot() State {
	s := ue.state
	s.Ciphering, s.Integrity = ue.security.Ciphering, ue.security.Integrity
	if c := ue.connection; c != nil {
		s.Connected, s.IDs, s.UserPlanes = true, c.ids, c.userPlanes
	}
	return s
}

// Await waits until the UE's state is as wanted.
func (ue *UE) Await(ctx context.Context, wanted func(State) bool) error {
	_, err := ue.await(ctx, func() error {
		ue.tell(Event{})
		return nil
	}, func(Event) (bool, error) { return wanted(ue.snapshot()), nil })
	return err
}

// Expect calls provoke, and returns the first matching message that the UE or its gNB has acted on.
func (ue *UE) Expect(ctx context.Context, match Match, provoke func() error) (Event, error) {
	return ue.expect(ctx, match, provoke)
}

// Camp has the UE turn up idle at a gNB. Any connection that it had stands, since nobody is told.
func (ue *UE) Camp(g *GNB) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	ue.gnb.listen(ue.state.GUTI.TMSI, ue, false)
	ue.gnb = g
	ue.leave()
	ue.tell(Event{})
}

// leave makes the UE idle.
func (ue *UE) leave() {
	ue.connection, ue.secured, ue.initial = nil, false, nil
	ue.gnb.listen(ue.state.GUTI.TMSI, ue, ue.state.Registered)
}

// procedure runs one up to its last message. A refusal or a release ends it before.
func (ue *UE) procedure(ctx context.Context, last Match, begin func() error) error {
	_, err := ue.await(ctx, begin, func(e Event) (bool, error) {
		if err := refusalIn(e); err != nil || last(e) {
			return true, err
		}
		if ue.connection == nil {
			return true, ErrReleased
		}
		return false, nil
	})
	return err
}

// violated ends the UE's procedures, except for a replay: Open5GS repeats a message octet for octet.
func (ue *UE) violated(err error) {
	v := &Violation{cmp.Or(ue.config.SUPI, "imeisv-"+ue.config.IMEISV), err}
	if ue.gnb.report(v); !errors.Is(err, security.ErrReplay) {
		ue.fail(v)
	}
}
