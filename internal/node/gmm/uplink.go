package gmm

import (
	"errors"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
)

// Clause 4.4.4.3 says which uplinks are taken, and clause 7 what becomes of faulty ones.

var (
	malformed = define(CodeInfo{
		Code: "malformed_message", Rule: "7.5.1", Cause: nas.CauseInvalidMandatoryInformation,
		Meaning: "A message is not 5GMM, or lacks a valid mandatory IE.",
		Hint:    "Capture N2, and read the message in Wireshark.",
	})
	unexpected = define(CodeInfo{
		Code: "unexpected_message", Rule: "7.4", Cause: nas.CauseMessageTypeNotImplemented,
		Meaning: "The AMF takes no such message from a UE, or not at this point.",
		Hint:    "A connection must start with a registration, service or deregistration request.",
	})
	statusReceived = define(CodeInfo{
		Code: "ue_sent_status", Rule: "5.4.6.3",
		Meaning: "The UE found fault with a message of the AMF.",
		Hint:    "See the message before it in `amf-router trace`, and the UE's log.",
	})
	cipheredUnknown = define(CodeInfo{
		Code: "ciphered_with_unknown_key", Rule: "4.4.5", Cause: nas.CauseIdentityNotDerived,
		Meaning: "The UE ciphered its answer under a security context that the AMF does not have.",
		Hint:    "Nothing: the cause makes the UE drop that context and register anew.",
	})
)

func (u *UE) uplink(e Uplink) {
	if u.released {
		return
	}
	if !e.Cell.PLMN.IsZero() {
		u.cell = e.Cell
	}
	u.highPriority = u.highPriority || e.HighPriority
	if u.secured {
		u.securedUplink(e.PDU)
		return
	}
	u.unsecuredUplink(e.PDU)
	if u.attempt == nil { // the connection was opened for nothing
		u.release(Unspecified)
	}
}

func (u *UE) securedUplink(pdu []byte) {
	context := &u.reg.Security
	plain, count, err := unprotect(context, pdu)
	if err != nil {
		u.discard(unverified(context, err))
		return
	}
	if u.owns {
		u.reg.Location = u.cell.Location
		if context.Uplink-u.storedUplink >= uplinkLag {
			u.store()
		}
	}
	switch t, _ := nas.MessageTypeOf(plain); {
	case u.lacksCiphering(pdu, t):
		u.discard(notProtected.because("The %v is not ciphered, though %v is in use.", t, context.Ciphering))
	case t == nas.TypeULNASTransport || t == nas.TypeControlPlaneServiceRequest:
		if u.Serving() {
			u.releaseAt = time.Time{}
			u.do(Forward{plain})
		}
	default:
		switch m := u.decode(plain); {
		case m == nil:
		case procedureOf(t) != Transport:
			u.beginSecured(m, count)
		default:
			u.answer(m)
		}
	}
}

func (u *UE) unsecuredUplink(pdu []byte) {
	if m, _ := security.Split(pdu); u.awaits(nas.TypeSecurityModeCommand) && (m.Header.NewContext() || u.attempt.unauthenticated) {
		u.uplinkUnderNewContext(pdu)
		return
	}
	plain, err := u.attempt.read(pdu)
	switch {
	case errors.Is(err, nas.ErrCiphered) && u.attempt != nil:
		u.reject(cipheredUnknown.because("The answer to the %v is ciphered, and no stored key fits it.", u.command.message.MessageType()))
	case errors.Is(err, nas.ErrCiphered):
		u.discard(unexpected.because("The initial message is ciphered as a whole, so it names no UE."))
	case err != nil:
		u.discard(malformed.because("The NAS-PDU is unreadable: %v.", err))
	default:
		if m := u.decode(plain); m != nil {
			u.unverifiedMessage(m, pdu)
		}
	}
}

// unverifiedMessage takes the messages that need no integrity check.
func (u *UE) unverifiedMessage(m nas.Message, pdu []byte) {
	switch m.(type) {
	case *nas.RegistrationRequest, *nas.ServiceRequest, *nas.DeregistrationRequest:
		u.begin(m, pdu)
		return
	case *nas.IdentityResponse, *nas.AuthenticationResponse, *nas.AuthenticationFailure, *nas.SecurityModeReject, *nas.Status:
		if u.attempt != nil {
			u.answer(m)
			return
		}
	}
	u.discard(unexpected.because("The %v came before NAS security was established.", m.MessageType()))
}

// decode returns nil for a faulty message, which it has dealt with.
func (u *UE) decode(plain []byte) nas.Message {
	m, err := nas.Decode(plain)
	if err == nil {
		u.do(Received{m.MessageType()})
		return m
	}
	fault, _ := errors.AsType[*nas.ProtocolError](err)
	switch {
	case fault == nil || fault.Cause == 0:
		u.discard(malformed.because("The message is unreadable: %v.", err))
	case m == nil:
		u.sendStatus(unexpected.because("The %v.", err))
	case !u.secured && procedureOf(m.MessageType()) != Transport: // 5.5.1.2.8 b, 5.6.1.8 b
		u.attempt = &attempt{message: m}
		u.reject(malformed.because("In the %v, %v.", m.MessageType(), err))
	default:
		u.sendStatus(malformed.because("In the %v, %v.", m.MessageType(), err))
	}
	return nil
}

// answer takes a message that starts no procedure.
func (u *UE) answer(message nas.Message) {
	switch m := message.(type) {
	case *nas.IdentityResponse:
		u.answers(nas.TypeIdentityRequest, func() { u.identityResponse(m.Identity) })
	case *nas.AuthenticationResponse:
		u.answers(nas.TypeAuthenticationRequest, func() { u.authenticationResponse(m) })
	case *nas.AuthenticationFailure:
		u.answers(nas.TypeAuthenticationRequest, func() { u.authenticationFailure(m) })
	case *nas.SecurityModeReject:
		u.answers(nas.TypeSecurityModeCommand, func() { u.securityModeReject(m.Cause) })
	case *nas.SecurityModeComplete: // to a command that was sent twice
	case *nas.RegistrationComplete:
		u.answers(nas.TypeRegistrationAccept, u.registrationComplete)
	case *nas.ConfigurationUpdateComplete:
		u.answers(nas.TypeConfigurationUpdateCommand, u.confirmGUTI)
	case *nas.NetworkDeregistrationAccept:
		u.answers(nas.TypeNetworkDeregistrationRequest, u.deregistered)
	case *nas.Status:
		u.discard(statusReceived.because("The UE sent a 5GMM STATUS with cause %v.", m.Cause))
	default:
		u.sendStatus(unexpected.because("The %v is not a message from a UE.", m.MessageType()))
	}
}

// sendStatus answers a faulty message, if it is known to be the UE's (5.4.6.1).
func (u *UE) sendStatus(why *ground) {
	if !u.secured {
		u.discard(why)
		return
	}
	u.do(u.refusal(why, Transport, why.Cause))
	u.send(&nas.Status{Cause: why.Cause})
}
