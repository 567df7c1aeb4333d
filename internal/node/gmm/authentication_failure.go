package gmm

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Clauses 5.4.1.3.5 to 5.4.1.3.7: authentication that one side does not accept.

var (
	wrongKey = define(CodeInfo{
		Code: "wrong_key", Rule: "5.4.1.3.7 c",
		Meaning: "The UE found the challenge's MAC wrong (#20). It gets AUTHENTICATION REJECT.",
		Hint:    "Give the UE and the UDM the same K and OPc, and check that neither takes an OP for an OPc.",
	})
	not5GChallenge = define(CodeInfo{
		Code: "not_a_5g_challenge", Rule: "5.4.1.3.7 d",
		Meaning: "The UE found the separation bit of the challenge unset (#26). It gets AUTHENTICATION REJECT.",
		Hint:    "Set the subscriber's authentication management field to 8000 in the UDM.",
	})
	sqnOutOfStep = define(CodeInfo{
		Code: "sqn_out_of_step", Rule: "5.4.1.3.7 f",
		Meaning: "The UE found the challenge's SQN out of range (#21). The UDM is resynchronised, and authentication goes on.",
		Hint:    "Nothing, unless it recurs: then two UEs may share the SUPI, or the UDM does not keep its SQN.",
	})
	resynchronizationFailed = define(CodeInfo{
		Code: "resynchronization_failed", Rule: "5.4.1.3.7 f",
		Meaning: "The SQN is out of step, and resynchronisation did not mend that. The UE gets AUTHENTICATION REJECT.",
		Hint:    "Set the subscriber's SQN in the UDM above the USIM's, and check K and OPc.",
	})
	challengeRefused = define(CodeInfo{
		Code: "challenge_refused", Rule: "5.4.1.3.6",
		Meaning: "The UE refused the challenge with another cause. It gets AUTHENTICATION REJECT.",
		Hint:    "See the UE's log.",
	})
)

func (u *UE) authenticationFailure(m *nas.AuthenticationFailure) {
	a := u.attempt
	switch rand, autn := a.challenge.RAND, a.challenge.AUTN; {
	case m.Cause == nas.CauseNgKSIInUse: // 5.4.1.3.7 e
		a.nextNgKSI()
		u.sendChallenge()
	case m.Cause == nas.CauseMACFailure:
		u.notAuthenticated(wrongKey.because("The UE answered %v to RAND %x: its K or OPc is not the UDM's for %s.", m.Cause, rand, u.subject), nil)
	case m.Cause == nas.CauseNon5GAuthentication:
		u.notAuthenticated(not5GChallenge.because("The UE answered %v to an AUTN with the management field %x.", m.Cause, autn[6:8]), nil)
	case m.Cause != nas.CauseSynchFailure:
		u.rejectAuthentication(challengeRefused.because("The UE answered %v.", m.Cause), nil)
	case m.AUTS == nil:
		u.rejectAuthentication(resynchronizationFailed.because("The UE answered %v for the SQN, but gave no AUTS.", m.Cause), nil)
	case a.resynchronized:
		u.rejectAuthentication(resynchronizationFailed.because("The UE answered %v again after the UDM had resynchronised its SQN.", m.Cause), nil)
	default:
		u.report(sqnOutOfStep.because("The UE answered %v to RAND %x: the UDM's SQN is out of step with the USIM's.", m.Cause, rand), false)
		a.resynchronized = true
		u.requestChallenge(&nf.Resynchronization{RAND: rand, AUTS: [14]byte(m.AUTS)})
	}
}

// notAuthenticated first makes sure that the challenge was for this UE: a 5G-TMSI may be another's by now.
func (u *UE) notAuthenticated(why *ground, eap []byte) {
	if u.attempt.byTMSI {
		u.identify(nas.IdentitySUCI)
		return
	}
	u.rejectAuthentication(why, eap)
}

// rejectAuthentication leaves any stored registration alone, since nothing shows that this was its UE.
func (u *UE) rejectAuthentication(why *ground, eap []byte) {
	if u.admitUnauthenticated(why) {
		return
	}
	if len(eap) > maxEAPLength {
		eap = nil
	}
	u.report(why, true)
	u.send(&nas.AuthenticationReject{EAP: eap})
	u.release(AuthenticationFailure)
}
