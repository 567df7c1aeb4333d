package gmm_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

var otherUSIM = security.NewMilenage(security.Key128{9}, security.Key128{2})

func TestResynchronization(t *testing.T) {
	p := newPhone(t)
	p.sqn = 1000
	p.register(nas.InitialRegistration)
	p.expect(slices.Concat(authenticated[:2], []string{"sqn_out_of_step"}, authenticated, registered, nameAndTime)...)
}

func TestEAPIsPassedThrough(t *testing.T) {
	p := newPhone(t)
	p.eapRounds = 2
	p.register(nas.InitialRegistration)
	command := last[*nas.SecurityModeCommand](t, p.got)
	requireEqual(t, [][]byte{command.EAP, command.ABBA}, [][]byte{eapSuccess, {0, 0}})
	p.expect(slices.Concat(authenticated[:3], authenticated[1:], registered, nameAndTime)...)

	p, failure := newPhone(t), []byte{4, 1, 0, 4}
	p.eapRounds = 1
	p.intercept = answering[gmm.Confirm](gmm.Confirmed{Result: nf.AuthenticationResult{EAP: failure}, Err: nf.ErrAuthenticationFailed})
	p.register(nas.InitialRegistration)
	requireEqual(t, last[*nas.AuthenticationReject](t, p.got).EAP, failure)
}

func TestAKeyIdentifierInUseIsAvoided(t *testing.T) {
	for ngKSI := range nas.NoKey {
		p := newPhone(t)
		p.ngKSI = ngKSI
		p.register(nas.InitialRegistration)
		requireEqual(t, len(all[*nas.AuthenticationRequest](p.got)), 1)
	}

	p := newPhone(t)
	request := p.registrationRequest(nas.InitialRegistration)
	p.ngKSI = 0 // without saying so
	p.open(request)
	p.expect(slices.Concat(authenticated[:2], authenticated[1:], registered, nameAndTime)...)
}

func TestAlgorithmsAndTheReplayedCapability(t *testing.T) {
	for want, capability := range map[string][]byte{
		"NEA2 NIA2": {0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0, 7}, // longer than any release has it
		"NEA1 NIA1": {0xd0, 0xd0},
		"NEA3 NIA3": {0x90, 0x90, 0},
		"NEA0 NIA2": {0x80, 0xa0},
	} {
		p := newPhone(t)
		p.capability = capability
		p.register(nas.InitialRegistration)
		p.goIdle()
		p.requestService()
		last[*nas.ServiceAccept](t, p.got)
		requireEqual(t, fmt.Sprint(p.context.Ciphering, p.context.Integrity), want)
	}
}

func TestAKeyThatMayBeOutOfDateIsReplaced(t *testing.T) {
	for name, age := range map[string]func(*phone){
		"the store lost writes": func(p *phone) { p.staleKey = p.newKey },
		"the COUNT is near its end": func(p *phone) {
			p.records[supi].Security.Downlink = security.MaxCount - 1
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := idlePhone(t)
			age(p)
			p.sessions = nas.SessionsOf(1)
			request := p.serviceRequest(nas.ServiceData)
			request.UplinkData, request.HasUplinkData = p.sessions, true
			p.open(request) // its answer to the challenge is ciphered with the old key
			requireEqual(t, last[gmm.UpdateRouter](t, p.effects), gmm.UpdateRouter{Activate: nas.SessionsOf(1)})
			requireEqual(t, p.records[supi].Security.KAMF, p.newKey)
			p.expect(slices.Concat([]string{"Find"}, authenticated, []string{"Store", "UpdateRouter", "SERVICE ACCEPT"})...)
		})
	}
}

func TestAUEWhoseNewKeyWasNotStoredStaysRegistered(t *testing.T) {
	p := idlePhone(t)
	p.staleKey, p.intercept = p.newKey, answering[gmm.Store](gmm.StoreFailed{Err: errDown})
	p.requestService()
	p.intercept = nil
	p.goIdle()
	p.edit = func(m nas.Message) nas.Message { // it follows 4.4.5, and does not cipher this answer
		if m.MessageType() != nas.TypeAuthenticationResponse {
			return m
		}
		p.transmit(p.protect(security.Protected, nas.Encode(m)))
		return nil
	}
	p.requestService()
	p.expect(slices.Concat([]string{"Find"}, authenticated, []string{"Store", "UpdateRouter", "SERVICE ACCEPT"})...)
}

func TestAnUnverifiedUpdateKeepsSessionsOnceAuthenticated(t *testing.T) {
	p := idlePhone(t)
	p.context = nil
	p.register(nas.MobilityRegistration)
	requireEqual(t, last[gmm.UpdateRouter](t, p.effects).Fresh, false)
	p.expect(slices.Concat([]string{"Find"}, authenticated, updated)...)
}

func TestAClaimChangesNothingWithoutTheKey(t *testing.T) {
	for _, bySUCI := range []bool{false, true} {
		p := connectedPhone(t)
		before, other := p.records[supi], *p
		if other.usim, other.context = otherUSIM, nil; bySUCI {
			other.identity = suci
		}
		other.register(nas.InitialRegistration)
		requireEqual(t, len(all[*nas.IdentityRequest](other.got)) == 0, bySUCI) // 5.4.1.3.7 c
		last[*nas.AuthenticationReject](t, other.got)
		requireEqual(t, p.records[supi] == before && p.ue.Serving(), true)
	}
}

func TestEmergencyRegistrationIgnoresTheSubscription(t *testing.T) {
	p := newPhone(t)
	p.subscription = nf.AccessData{Restricted5GC: true}
	p.intercept = answering[gmm.RegisterAtUDM](gmm.RegisteredAtUDM{Err: errDown})
	request := p.registrationRequest(nas.EmergencyRegistration)
	request.UpdateType = nas.UpdateSMSRequested
	p.open(request)
	accept := last[*nas.RegistrationAccept](t, p.got)
	requireEqual(t, accept.SMSAllowed || p.records[supi].SMS, false) // so no SMSF is activated
	requireEqual(t, accept.Emergency && accept.Allowed == nil && p.records[supi].Emergency, true)
	requireEqual(t, p.context.Integrity, security.NIA2)
	requireEqual(t, last[gmm.Accept](t, p.effects).Context.Allowed, p.config.Slices)
}

func TestUnauthenticatedEmergencyIsUnderThePEI(t *testing.T) {
	for name, c := range map[string]struct {
		prepare func(*phone)
		id      nf.UEID
	}{
		"no USIM":     {func(p *phone) { p.identity = imei }, "imei-356938035643803"},
		"a wrong key": {func(p *phone) { p.usim = otherUSIM }, pei},
		"no AUSF":     {func(p *phone) { p.intercept = answering[gmm.Authenticate](gmm.Challenged{Err: errDown}) }, pei},
		"no IMEISV": {func(p *phone) {
			p.usim, p.edit = otherUSIM, replacing[*nas.SecurityModeComplete](&nas.SecurityModeComplete{})
		}, "imei-356938035643803"},
	} {
		t.Run(name, func(t *testing.T) {
			p := idlePhone(t) // whose SUPI is claimed
			before := p.records[supi]
			p.config.UnauthenticatedEmergency, p.context, p.identity, p.ngKSI = true, nil, suci, nas.NoKey
			c.prepare(p)
			p.register(nas.EmergencyRegistration)
			requireEqual(t, p.records[c.id].Identity, nf.Identity{PEI: string(c.id)})
			requireEqual(t, p.records[supi] == before && all[gmm.RegisterAtUDM](p.effects) == nil, true)
			requireEqual(t, fmt.Sprint(p.context.Ciphering, p.context.Integrity, p.ngKSI), "NEA0 NIA0 0")
			requireEqual(t, last[gmm.Accept](t, p.effects).Context.Capability, []byte{0x80, 0x80})

			p.goIdle()
			p.context = nil // UERANSIM sends no header under the null algorithms
			p.connection = p.connect()
			p.uplink(p.initial(p.serviceRequest(nas.ServiceEmergency)))
			p.expect("Find", "Store", "UpdateRouter", "SERVICE ACCEPT")

			p.goIdle()
			p.usim, p.intercept = otherUSIM, nil
			p.register(nas.InitialRegistration) // the null context opens no other door
			last[*nas.AuthenticationReject](t, p.got)
		})
	}
}

func TestCommandsAreRepeated(t *testing.T) {
	p := newPhone(t)
	p.edit = replacing[*nas.SecurityModeComplete](nil)
	p.register(nas.InitialRegistration)
	p.effects, p.edit = nil, nil
	p.step(gmm.Tick{}) // too early
	p.wait()
	requireEqual(t, last[gmm.Accept](t, p.effects).Context.KgNB, security.KgNB(p.newKey, 0))
	p.expect(slices.Concat(authenticated[3:], registered, nameAndTime)...)
}
