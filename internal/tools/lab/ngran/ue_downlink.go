package ngran

import (
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
)

func (ue *UE) receive(pdu []byte) {
	m, err := ue.verify(pdu)
	if err != nil {
		ue.violated(err)
		return
	}
	e := Event{NAS: m}
	if ue.gnb.observe(false, e); ue.behaviour.Ignores != nil && ue.behaviour.Ignores(e) {
		return
	}
	switch m := m.(type) {
	case *nas.IdentityRequest:
		ue.answer(&nas.IdentityResponse{Identity: ue.identity(m.Type)})
	case *nas.AuthenticationRequest:
		ue.state.Challenges++
		ue.answer(ue.authenticate(m))
	case *nas.AuthenticationReject:
		ue.rejected(nas.CauseIllegalUE)
	case *nas.SecurityModeCommand:
		ue.commanded(m, pdu)
	case *nas.RegistrationAccept:
		ue.registered(m)
	case *nas.RegistrationReject:
		ue.rejected(m.Cause)
	case *nas.ServiceAccept:
		ue.keepSessions(m.Status, m.HasStatus)
	case *nas.ServiceReject:
		ue.rejected(m.Cause)
	case *nas.ConfigurationUpdateCommand:
		ue.configure(m)
	case *nas.DeregistrationAccept:
		ue.deregistered()
	case *nas.NetworkDeregistrationRequest:
		ue.answer(&nas.NetworkDeregistrationAccept{})
		ue.deregistered()
	case *nas.DLNASTransport:
		ue.answerPayload(m)
	}
	ue.tell(e)
}

// verify applies TS 24.501 4.4.4.2 and 4.4.5. A SECURITY MODE COMMAND is verified later, with the key that it names.
func (ue *UE) verify(pdu []byte) (nas.Message, error) {
	outer, err := security.Split(pdu)
	if err != nil {
		return nil, err
	}
	plain := outer.Body
	if outer.Header != security.Plain && outer.Header != security.ProtectedNewContext {
		if ue.ngKSI == nas.NoKey {
			return nil, errors.New("a message is protected, but the UE has no key")
		}
		if plain, _, err = ue.security.Unprotect(security.Downlink, pdu); err != nil {
			return nil, err
		}
		ue.secured = true
	}
	m, err := nas.Decode(plain)
	if err != nil {
		return nil, err
	}
	switch _, isCommand := m.(*nas.SecurityModeCommand); {
	case isCommand && outer.Header == security.ProtectedNewContext:
	case !isCommand && outer.Header == security.ProtectedCiphered:
	case outer.Header == security.Plain && !ue.secured && mayBePlain(m):
	default:
		return nil, fmt.Errorf("%v has security header type %d", m.MessageType(), outer.Header)
	}
	return m, nil
}

// reportCount looks for a downlink's COUNT on both sides of the next one.
func (ue *UE) reportCount(pdu []byte) {
	const halfRange = 128 // of a sequence number
	if ue.config.OnCount == nil {
		return
	}
	context := ue.security
	context.Downlink -= min(context.Downlink, halfRange)
	if _, count, err := context.Unprotect(security.Downlink, pdu); err == nil {
		ue.config.OnCount(context.KAMF, count)
	}
}

func mayBePlain(m nas.Message) bool {
	switch m := m.(type) {
	case *nas.IdentityRequest:
		return m.Type == nas.IdentitySUCI
	case *nas.AuthenticationRequest, *nas.AuthenticationResult, *nas.AuthenticationReject,
		*nas.RegistrationReject, *nas.DeregistrationAccept, *nas.ServiceReject:
		return true
	}
	return false
}
