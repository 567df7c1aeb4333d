package gmm

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nas"
)

// Clause 5.4.3: identification.

var (
	noIdentity = define(CodeInfo{
		Code: "no_identity", Rule: "5.4.3.6", Cause: nas.CauseIdentityNotDerived,
		Meaning: "The UE did not give the identity that it was asked for.",
		Hint:    "Check that the UE has a USIM, and that the USIM can compute a SUCI.",
	})
	peiNotAccepted = define(CodeInfo{
		Code: "pei_not_accepted", Rule: "5.5.1.2.6", Cause: nas.CausePEINotAccepted,
		Meaning: "A UE without a USIM asked for emergency registration.",
		Hint:    "To admit such UEs, set ngap.unauthenticated_emergency.",
	})
)

func subjectOf(id nas.MobileIdentity) string {
	if id.Type == nas.IdentitySUCI {
		return cmp.Or(id.SUCI.SUPI(), id.SUCI.String())
	}
	return id.PEI()
}

// identifyAndAuthenticate starts what a request needs that has no usable security context.
func (u *UE) identifyAndAuthenticate() {
	a := u.attempt
	identity, _ := a.identity()
	why := cmp.Or(u.checkCell(), u.checkCapability())
	switch {
	case why != nil:
		u.reject(why)
	case identity.Type == nas.IdentitySUCI:
		u.authenticate(identity.SUCI.String())
	case a.claimed != nil && a.claimed.Authenticated():
		a.byTMSI = true
		u.authenticate(a.claimed.SUPI)
	case identity.PEI() != "" && a.emergency():
		a.pei = identity.PEI()
		if !u.admitUnauthenticated(nil) {
			u.reject(peiNotAccepted.because("The UE gave only its %v, and unauthenticated emergency registration is off.", identity.Type))
		}
	default: // such as a 5G-GUTI of another network, or one mapped from 4G
		u.identify(nas.IdentitySUCI)
	}
}

func (u *UE) identify(t nas.IdentityType) { u.ask(&nas.IdentityRequest{Type: t}) }

func (u *UE) identityResponse(id nas.MobileIdentity) {
	switch a := u.attempt; {
	case a.secured && id.PEI() != "":
		a.pei = id.PEI()
		u.securityModeEnded()
	case a.secured:
		u.reject(noIdentity.because("Asked for its IMEI, the UE gave: %v.", id.Type))
	case id.Type != nas.IdentitySUCI:
		u.rejectUnlessEmergency(noIdentity.because("Asked for its SUCI, the UE gave: %v.", id.Type))
	default:
		u.subject, a.byTMSI = subjectOf(id), false
		u.authenticate(id.SUCI.String())
	}
}
