package gmm_test

import (
	"bytes"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

const pei = "imeisv-4370816125816151"

var (
	suci   = nas.MobileIdentity{Type: nas.IdentitySUCI, SUCI: nas.SUCI{PLMN: plmn, Output: "0000000001"}}
	imei   = nas.MobileIdentity{Type: nas.IdentityIMEI, Digits: "356938035643803"}
	imeisv = nas.MobileIdentity{Type: nas.IdentityIMEISV, Digits: "4370816125816151"}
)

// phone is a strict UE. Like UERANSIM, it ciphers all but initial messages once it has a context.
type phone struct {
	*connection
	usim       *security.Milenage
	sqn        security.SQN
	capability nas.SecurityCapability
	identity   nas.MobileIdentity

	context *security.Context
	ngKSI   nas.NgKSI
	newKey  security.Key
	request nas.Message

	// edit may change an answer before it is sent, or drop it by returning nil.
	edit func(nas.Message) nas.Message
	got  []nas.Message
	sent [][]byte
}

func newPhone(t testing.TB) *phone {
	return &phone{connection: newNetwork(t).connect(), usim: usim, identity: suci, ngKSI: nas.NoKey, capability: []byte{0xf0, 0x70, 0xf0, 0x70}}
}

// connectedPhone has just registered.
func connectedPhone(t testing.TB) *phone {
	p := newPhone(t)
	p.register(nas.InitialRegistration)
	last[*nas.RegistrationAccept](t, p.got)
	p.effects, p.got = nil, nil
	return p
}

func idlePhone(t testing.TB) *phone {
	p := connectedPhone(t)
	p.goIdle()
	return p
}

func (p *phone) goIdle() {
	p.step(gmm.ConnectionLost{})
	p.effects, p.got = nil, nil
}

func (p *phone) registrationRequest(t nas.RegistrationType) *nas.RegistrationRequest {
	return &nas.RegistrationRequest{Type: t, FollowOn: true, NgKSI: p.ngKSI, Identity: p.identity, Capability: p.capability}
}

func (p *phone) serviceRequest(s nas.Service) *nas.ServiceRequest {
	return &nas.ServiceRequest{Service: s, NgKSI: p.ngKSI, Identity: nas.MobileIdentity{Type: nas.IdentitySTMSI, STMSI: p.identity.GUTI.STMSI()}}
}

func (p *phone) deregistrationRequest(switchOff bool) *nas.DeregistrationRequest {
	return &nas.DeregistrationRequest{SwitchOff: switchOff, Access: nas.Over3GPP, NgKSI: p.ngKSI, Identity: p.identity}
}

func (p *phone) register(t nas.RegistrationType) { p.open(p.registrationRequest(t)) }

func (p *phone) requestService() { p.open(p.serviceRequest(nas.ServiceSignalling)) }

// open sends an initial message on a new connection, and answers all that comes.
func (p *phone) open(m nas.Message) {
	p.connection = p.connect()
	p.transmit(p.initial(m))
	p.listen()
}

// initial leaves only the cleartext IEs outside the container (4.4.6).
func (p *phone) initial(whole nas.Message) []byte {
	var container []byte
	if p.request = whole; p.context != nil {
		container = p.context.CipherContainer(security.Uplink, p.context.Uplink, nas.Encode(whole))
	}
	outer := whole
	switch m := whole.(type) {
	case *nas.RegistrationRequest:
		outer = &nas.RegistrationRequest{
			Type: m.Type, FollowOn: m.FollowOn, NgKSI: m.NgKSI, Identity: m.Identity, Capability: m.Capability,
			AdditionalGUTI: m.AdditionalGUTI, Container: container,
		}
	case *nas.ServiceRequest:
		outer = &nas.ServiceRequest{Service: m.Service, NgKSI: m.NgKSI, Identity: m.Identity, Container: container}
	}
	return p.protect(security.Protected, nas.Encode(outer))
}

func (p *phone) protect(header security.HeaderType, plain []byte) []byte {
	if p.context == nil {
		return plain
	}
	pdu, err := p.context.Protect(security.Uplink, header, plain)
	if err != nil {
		p.t.Fatal(err)
	}
	return pdu
}

func (p *phone) transmit(pdu []byte) {
	p.sent = append(p.sent, pdu)
	p.uplink(pdu)
}

// send sends a message on the connection that there is, and answers all that comes.
func (p *phone) send(m nas.Message) {
	header := security.ProtectedCiphered
	if m.MessageType() == nas.TypeSecurityModeComplete {
		header = security.ProtectedCipheredNewContext
	}
	p.transmit(p.protect(header, nas.Encode(m)))
	p.listen()
}

func (p *phone) listen() {
	for len(p.downlinks) > 0 {
		m := p.receive(p.downlinks[0])
		p.downlinks, p.got = p.downlinks[1:], append(p.got, m)
		if m = p.reply(m); m != nil && p.edit != nil {
			m = p.edit(m)
		}
		if m != nil {
			p.send(m)
		}
	}
}

// wait lets the running timer run out.
func (p *phone) wait() {
	p.now = p.ue.WakeAt()
	p.step(gmm.Tick{})
	p.listen()
}

func (p *phone) receive(pdu []byte) nas.Message {
	outer, err := security.Split(pdu)
	plain := outer.Body
	if outer.Header.NewContext() {
		m, _ := nas.Decode(plain)
		command := m.(*nas.SecurityModeCommand)
		if p.context == nil || p.context.KAMF != p.newKey {
			p.context = &security.Context{KAMF: p.newKey}
		}
		p.context.Ciphering, p.context.Integrity, p.ngKSI = security.Ciphering(command.Ciphering), security.Integrity(command.Integrity), command.NgKSI
	}
	if outer.Header != security.Plain {
		plain, _, err = p.context.Unprotect(security.Downlink, pdu)
	}
	if err != nil {
		p.t.Fatalf("the UE cannot verify %x: %v", pdu, err)
	}
	m, err := nas.Decode(plain)
	if err != nil {
		p.t.Fatal(err)
	}
	switch m.(type) { // 4.4.4.2
	case *nas.IdentityRequest, *nas.AuthenticationRequest, *nas.AuthenticationReject, *nas.RegistrationReject, *nas.ServiceReject, *nas.DeregistrationAccept:
	default:
		if outer.Header == security.Plain {
			p.t.Fatalf("the %v is not protected", m.MessageType())
		}
	}
	return m
}

func (p *phone) reply(message nas.Message) nas.Message {
	switch m := message.(type) {
	case *nas.IdentityRequest:
		return &nas.IdentityResponse{Identity: map[nas.IdentityType]nas.MobileIdentity{nas.IdentitySUCI: suci, nas.IdentityIMEI: imei}[m.Type]}
	case *nas.AuthenticationRequest:
		return p.authenticate(m)
	case *nas.SecurityModeCommand:
		if !bytes.Equal(m.Capability, p.capability) {
			return &nas.SecurityModeReject{Cause: nas.CauseSecurityCapabilitiesMismatch}
		}
		return &nas.SecurityModeComplete{IMEISV: imeisv, Container: nas.Encode(p.request)}
	case *nas.RegistrationAccept:
		p.identity = nas.MobileIdentity{Type: nas.IdentityGUTI, GUTI: m.GUTI}
		return &nas.RegistrationComplete{}
	case *nas.ConfigurationUpdateCommand:
		if m.Acknowledge {
			p.identity.GUTI = m.GUTI
			return &nas.ConfigurationUpdateComplete{}
		}
	case *nas.NetworkDeregistrationRequest:
		return &nas.NetworkDeregistrationAccept{}
	}
	return nil
}

func (p *phone) authenticate(m *nas.AuthenticationRequest) nas.Message {
	if m.NgKSI == p.ngKSI {
		return &nas.AuthenticationFailure{Cause: nas.CauseNgKSIInUse}
	}
	vector, answer := p.vector, &nas.AuthenticationResponse{EAP: eapResponse}
	if m.EAP == nil {
		v, sqn, err := p.usim.Verify([16]byte(m.RAND), [16]byte(m.AUTN))
		if err != nil {
			return &nas.AuthenticationFailure{Cause: nas.CauseMACFailure}
		}
		if sqn < p.sqn {
			auts := p.usim.AUTS(v.RAND, p.sqn)
			return &nas.AuthenticationFailure{Cause: nas.CauseSynchFailure, AUTS: auts[:]}
		}
		resStar, _ := derive(v)
		p.sqn, vector, answer = sqn, v, &nas.AuthenticationResponse{RESStar: resStar[:]}
	}
	_, kseaf := derive(vector)
	p.newKey = security.KAMF(kseaf, supi, m.ABBA)
	return answer
}

// replacing makes an edit that sends other in place of each message of type M.
func replacing[M nas.Message](other nas.Message) func(nas.Message) nas.Message {
	return func(m nas.Message) nas.Message {
		if _, ok := m.(M); ok {
			return other
		}
		return m
	}
}

func requireEqual[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(nas.SNSSAI{}), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}
