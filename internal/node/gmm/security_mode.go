package gmm

import (
	"cmp"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

// Clause 5.4.2: security mode control.

var (
	noCapability = define(CodeInfo{
		Code: "no_security_capability", Rule: "8.2.6.4", Cause: nas.CauseConditionalIEError,
		Meaning: "The registration request has no valid UE security capability.",
		Hint:    "Capture N2, and read the request in Wireshark.",
	})
	noCommonAlgorithm = define(CodeInfo{
		Code: "no_common_algorithm", Rule: "5.4.2.2", Cause: nas.CauseSecurityCapabilitiesMismatch,
		Meaning: "The UE has none of the integrity algorithms, or none of the ciphering algorithms, that the AMF may use.",
		Hint:    "Add one of the UE's to ngap.integrity or ngap.ciphering, or enable one of the AMF's in the UE.",
	})
	securityModeRejected = define(CodeInfo{
		Code: "security_mode_rejected", Rule: "5.4.2.5", Cause: nas.CauseSecurityModeRejected,
		Meaning: "The UE refused the SECURITY MODE COMMAND.",
		Hint:    "With #23 its capabilities were changed on the way. With #24 it has derived another key: compare its SUPI and PLMN with the UDM's.",
	})
)

// checkCapability settles which capability is replayed to the UE. A periodic
// registration and a service request have none of their own.
func (u *UE) checkCapability() *ground {
	a := u.attempt
	switch m := a.registration(); {
	case m != nil && m.Capability != nil:
		a.capability = m.Capability
	case a.claimed != nil:
		a.capability = a.claimed.Capability
	case a.startsAnew():
		return noCapability.because("The request of type %v has no UE security capability of at least two octets.", m.Type)
	default:
		return u.unknown(m.Identity)
	}
	return nil
}

// selectAlgorithms never takes NIA0 (TS 33.501 5.5.2).
func (u *UE) selectAlgorithms() *ground {
	a := u.attempt
	integrity := supported(a.capability.Protects, security.NIA1, security.NIA2, security.NIA3)
	ciphering := supported(a.capability.Ciphers, security.NEA0, security.NEA1, security.NEA2, security.NEA3)
	var ok bool
	if a.context.Integrity, ok = preferred(u.config.Integrity, integrity); !ok {
		return noCommonAlgorithm.because("For integrity the UE has %v, and the AMF %v.", integrity, u.config.Integrity)
	}
	if a.context.Ciphering, ok = preferred(u.config.Ciphering, ciphering); !ok {
		return noCommonAlgorithm.because("For ciphering the UE has %v, and the AMF %v.", ciphering, u.config.Ciphering)
	}
	return nil
}

func supported[A ~uint8](has func(uint8) bool, all ...A) []A {
	return slices.DeleteFunc(all, func(a A) bool { return !has(uint8(a)) })
}

func preferred[A comparable](ours, theirs []A) (first A, ok bool) {
	for _, a := range ours {
		if slices.Contains(theirs, a) {
			return a, true
		}
	}
	return first, false
}

// commandSecurityMode asks for the whole initial message, whose container, if it
// had one, could not be trusted (4.4.6).
func (u *UE) commandSecurityMode(eapSuccess []byte) {
	a := u.attempt
	m := &nas.SecurityModeCommand{
		Ciphering: uint8(a.context.Ciphering), Integrity: uint8(a.context.Integrity), NgKSI: a.ngKSI, Capability: a.capability,
		RequestIMEISV: true, RequestInitialMessage: a.message.MessageType() != nas.TypeDeregistrationRequest,
	}
	if len(eapSuccess) > 0 {
		m.EAP, m.ABBA = eapSuccess, abba
	}
	u.ask(m)
}

func (u *UE) uplinkUnderNewContext(pdu []byte) {
	a := u.attempt
	plain, count, err := unprotect(&a.context, pdu)
	if err != nil {
		u.report(unverified(&a.context, err), false)
		return
	}
	switch m := u.decode(plain).(type) {
	case nil:
	case *nas.SecurityModeComplete:
		u.securityModeComplete(m, count)
	default:
		u.unverifiedMessage(m, pdu)
	}
}

func (u *UE) securityModeComplete(m *nas.SecurityModeComplete, count security.Count) {
	a := u.attempt
	u.command, u.secured, u.reg = nil, true, Registration{Security: a.context}
	a.secured, a.count, a.pei = true, count, cmp.Or(a.pei, m.IMEISV.PEI())
	if m.Container != nil {
		a.whole = u.contained(a.message, m.Container)
	}
	if a.unauthenticated && a.pei == "" {
		u.identify(nas.IdentityIMEI)
		return
	}
	u.securityModeEnded()
}

func (u *UE) securityModeEnded() {
	u.subject = string(nf.Identity{SUPI: u.attempt.supi, PEI: u.attempt.pei}.ID())
	u.find()
}

func (u *UE) securityModeReject(cause nas.Cause) {
	a := u.attempt
	u.reject(securityModeRejected.because("The UE answered %v to %v with %v, ngKSI %d and the capability %x.",
		cause, a.context.Integrity, a.context.Ciphering, a.ngKSI, []byte(a.capability)))
}
