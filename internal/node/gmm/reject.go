package gmm

import "github.com/amf-router/amf-router/internal/nas"

// tryAgain is the cause for a fault of the network. Without a T3346 value a UE
// repeats its request after 10 s (5.5.1.2.7 d); after #111 it would wait 12 minutes.
const tryAgain = nas.CauseCongestion

func (u *UE) refusal(why *ground, procedure Procedure, told nas.Cause) Refusal {
	return Refusal{Procedure: procedure, Subject: u.subject, Rule: why.Rule, Code: why.Code, Cause: told, Reason: why.reason, Hint: why.Hint}
}

// discard reports a message that has no effect.
func (u *UE) discard(why *ground) { u.do(u.refusal(why, Transport, 0)) }

// report gives a refusal within the attempt, if there is one.
func (u *UE) report(why *ground, failed bool) {
	r := u.refusal(why, Transport, 0)
	if u.attempt != nil {
		r.Procedure, r.Failed = procedureOf(u.attempt.message.MessageType()), failed
	}
	if r.Failed && r.Procedure != Deregistering {
		r.Cause = u.tellable(why.Cause)
	}
	u.do(r)
}

// reject ends the attempt and the connection (5.5.1.2.5, 5.5.1.3.5, 5.6.1.5).
func (u *UE) reject(why *ground) {
	a := u.attempt
	u.report(why, true)
	if a.fresh && (u.owns || a.replaces) || u.owns && deregisters(why.Cause) {
		u.end(ended)
	}
	u.sendReject(why.Cause)
	u.release(NormalRelease)
}

// deregisters reports whether a UE that is rejected with the cause holds itself to be deregistered.
func deregisters(cause nas.Cause) bool {
	switch cause {
	case nas.CauseServicesNotAllowed, nas.CauseIdentityNotDerived, nas.CausePLMNNotAllowed,
		nas.CauseTrackingAreaNotAllowed, nas.CauseN1ModeNotAllowed, nas.CauseNoNetworkSlices:
		return true
	}
	return false
}

// tellable returns the cause, or none in place of a #22 that would not be integrity protected. A phone
// may wait 15 to 30 minutes after that, and tries again in 10 s if it is just released (5.5.1.2.7 e).
func (u *UE) tellable(cause nas.Cause) nas.Cause {
	if cause == nas.CauseCongestion && !u.secured {
		return 0
	}
	return cause
}

// sendReject gives no rejected NSSAI with #62: that IE aborts UERANSIM.
func (u *UE) sendReject(cause nas.Cause) {
	if u.tellable(cause) != cause {
		return
	}
	switch u.attempt.message.(type) {
	case *nas.RegistrationRequest:
		u.send(&nas.RegistrationReject{Cause: cause})
	case *nas.ServiceRequest:
		u.send(&nas.ServiceReject{Cause: cause})
	}
}
