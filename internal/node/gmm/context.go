package gmm

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

// Clause 4.4.2: how a request comes by its registration and security context.

var (
	unknownTMSI = define(CodeInfo{
		Code: "unknown_tmsi", Rule: "5.6.1.5", Cause: nas.CauseIdentityNotDerived,
		Meaning: "No registration has the temporary identity that the UE gave.",
		Hint:    "The UE registers anew by itself. If this follows each restart, configure Redis.",
	})
	requestUnverified = define(CodeInfo{
		Code: "request_not_verified", Rule: "4.4.4.3", Cause: nas.CauseIdentityNotDerived,
		Meaning: "A service or deregistration request failed its integrity check. The registration is unchanged.",
		Hint:    "If the request was the UE's own, it has another key or NAS COUNT than the AMF, and must register anew.",
	})
)

func (u *UE) found(e Found) {
	switch a := u.attempt; {
	case e.Err != nil:
		u.reject(storeUnavailable.because("The registration could not be read: %v.", e.Err))
	case a.secured:
		u.joinNewContext(e.Registration)
	case e.Registration == nil || !e.Registration.hasTMSI(a.tmsi):
		u.notVerified(nil)
	default:
		u.verify(*e.Registration, e.Stale)
	}
}

// verify checks the request against the registration that it names. The MAC
// decides, not the ngKSI: UERANSIM says "no key" in a protected periodic registration.
func (u *UE) verify(reg Registration, stale bool) {
	a, claimed := u.attempt, reg
	a.claimed, u.subject = &claimed, string(reg.ID())
	_, count, err := unprotect(&reg.Security, a.pdu)
	stale = reg.Authenticated() && (stale || reg.Security.Uplink.NearWrap() || reg.Security.Downlink.NearWrap())
	switch {
	case reg.Leaving != 0 && (stale || a.startsAnew() || !reg.Leaving.tellsUE()):
		u.notVerified(nil)
	case err != nil && !stale: // else the UE may have the key that was to replace this one, and was never stored
		u.notVerified(unverified(&reg.Security, err))
	case !reg.Authenticated() && a.startsAnew():
		u.notVerified(nil)
	case stale && a.switchesOff():
		u.notVerified(integrityFailed.because("The stored key may be out of date, and a UE that is off cannot be authenticated."))
	case stale:
		u.identifyAndAuthenticate()
	default:
		u.reg, u.secured, a.count = reg, true, count
		u.takeOver()
		a.whole = u.wholeMessage(a.message, count)
		u.proceed()
	}
}

// notVerified goes on with a request that proves nothing: because of a failed
// check, or, if that is nil, for want of a registration.
func (u *UE) notVerified(check *ground) {
	a := u.attempt
	identity, _ := a.identity()
	switch {
	case a.registration() != nil:
		u.identifyAndAuthenticate()
	case check != nil:
		u.reject(requestUnverified.because("%s", check.reason))
	case a.message.MessageType() == nas.TypeDeregistrationRequest:
		u.acceptDeregistration() // it is as the UE wants it
	default:
		u.reject(u.unknown(identity))
	}
}

func (u *UE) unknown(identity nas.MobileIdentity) *ground {
	if u.attempt.tmsi == 0 {
		return unknownTMSI.because("The UE gave %v, which is not from this AMF (%v, AMF ID %v).", identity, u.config.GUAMI.PLMN, u.config.GUAMI.AMFID)
	}
	return unknownTMSI.because("No registration has %v.", identity)
}

// joinNewContext joins the new security context with the UE's earlier registration, if any.
func (u *UE) joinNewContext(earlier *Registration) {
	a, context := u.attempt, u.reg.Security
	goesOn := earlier != nil && earlier.Leaving == 0 && !a.startsAnew() && !a.unauthenticated
	u.reg, a.fresh, a.replaces = Registration{}, !goesOn, earlier != nil
	if goesOn {
		u.reg = *earlier
	} else if earlier != nil && earlier.hasTMSI(a.tmsi) {
		u.reg.TMSI = a.tmsi
	}
	u.reg.Identity = nf.Identity{SUPI: a.supi, PEI: a.pei, GPSI: u.reg.GPSI}
	u.reg.Security, u.reg.NgKSI, u.reg.Capability, u.reg.AuthenticationURI = context, a.ngKSI, a.capability, a.uri
	switch identity, _ := a.identity(); {
	case goesOn:
		u.takeOver()
		u.proceed()
	case a.registration() != nil:
		u.proceed() // it is stored once it is whole
	default:
		u.reject(u.unknown(identity))
	}
}

// takeOver makes the registration this connection's, before the request has any effect.
func (u *UE) takeOver() {
	if u.attempt.tmsi == u.reg.TMSI {
		u.reg.OldTMSI = 0 // using it confirms it (5.5.1.3.8 c)
	}
	u.reg.Location, u.reg.HighPriority = u.cell.Location, u.highPriority
	u.store()
}

// proceed carries out a request that is known to be the UE's.
func (u *UE) proceed() {
	switch m := u.attempt.request().(type) {
	case *nas.DeregistrationRequest:
		u.deregisterByUE(m)
	case *nas.RegistrationRequest:
		u.unlessLeaving(func() { u.register(m) })
	case *nas.ServiceRequest:
		u.unlessLeaving(func() { u.serve(m) })
	}
}

// accept ends the attempt with the message that the UE waits for.
func (u *UE) accept(m nas.Message, detail string) {
	a := u.attempt
	pdu := u.protect(nas.Encode(m))
	if pdu == nil {
		return
	}
	accept := Accept{Send: Send{pdu, m.MessageType()}}
	if !u.accepted {
		accept.Context = u.ranContext(a.count)
	}
	u.do(accept)
	u.do(Succeeded{procedureOf(a.message.MessageType()), detail})
	u.accepted, u.attempt = true, nil
}

func (u *UE) ranContext(count security.Count) *RANContext {
	c := &RANContext{
		GUAMI: u.guti(0).GUAMI, KgNB: security.KgNB(u.reg.Security.KAMF, count),
		Capability: u.reg.Capability, Allowed: u.reg.Allowed, AMBR: u.reg.Subscription.AMBR,
	}
	if len(c.Allowed) == 0 { // an emergency UE has none, yet NGAP requires one
		available := u.availableSlices()
		if len(available) == 0 {
			available = u.config.Slices
		}
		c.Allowed = available[:min(len(available), nas.MaxAllowedSlices)]
	}
	if !u.reg.Authenticated() { // TS 33.501 10.2.2.1
		c.Capability = nas.SecurityCapability{0x80, 0x80}
	}
	return c
}
