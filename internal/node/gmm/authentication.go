package gmm

import (
	"cmp"
	"crypto/subtle"
	"errors"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

// Clause 5.4.1: primary authentication, by 5G-AKA (5.4.1.3) or by EAP, which is passed through (5.4.1.2).

const (
	maxEAPLength = 1500 // 9.11.2.2
	// maxChallenges bounds the AUTHENTICATION REQUESTs of an attempt, retransmissions aside.
	maxChallenges = 16
)

// abba is the only value that is defined (TS 33.501 A.7.1).
var abba = []byte{0, 0}

var (
	unknownSubscriber = define(CodeInfo{
		Code: "unknown_subscriber", Rule: "5.5.1.2.5", Cause: nas.CauseServicesNotAllowed,
		Meaning: "The UDM has no such subscriber, or cannot read the SUCI.",
		Hint:    "Add the SUPI to the core's subscribers. For a concealed SUCI, give the UDM the home network key of that ID.",
	})
	networkNotAllowed = define(CodeInfo{
		Code: "serving_network_not_allowed", Rule: "5.5.1.2.5", Cause: nas.CausePLMNNotAllowed,
		Meaning: "The AUSF or the UDM does not allow the subscriber in this network.",
		Hint:    "Add the AMF's PLMN to those that the AUSF and the UDM serve.",
	})
	ausfUnavailable = define(CodeInfo{
		Code: "ausf_unavailable", Rule: "5.4.1.1", Cause: tryAgain,
		Meaning: "No AUSF gave a usable answer.",
		Hint:    "Check `ausfs` or the NRF with `amf-router doctor`, and that the AUSF reaches its UDM.",
	})
	wrongResponse = define(CodeInfo{
		Code: "wrong_response", Rule: "5.4.1.3.5",
		Meaning: "The UE's answer to the challenge is wrong. It gets AUTHENTICATION REJECT.",
		Hint:    "Give the UE and the UDM the same K and OPc, and check that the UE derives its keys for the AMF's PLMN.",
	})
	tooManyChallenges = define(CodeInfo{
		Code: "too_many_challenges", Rule: "5.4.1.1", Cause: nas.CauseProtocolError,
		Meaning: "Authentication did not come to an end.",
		Hint:    "See in the logs of the UE and the AUSF why they keep going.",
	})
)

// authentication is the state of clauses 5.4.1 and 5.4.2 within an attempt.
type authentication struct {
	supiOrSUCI string
	byTMSI     bool // the SUPI is that of the claimed registration, not the UE's word
	capability nas.SecurityCapability

	challenge      nf.Challenge
	challenges     int
	ngKSI          nas.NgKSI
	resynchronized bool

	// The outcome.
	supi, uri       string
	context         security.Context
	unauthenticated bool
}

func (u *UE) authenticate(supiOrSUCI string) {
	a := u.attempt
	if why := u.selectAlgorithms(); why != nil {
		u.rejectUnlessEmergency(why)
		return
	}
	a.supiOrSUCI, a.resynchronized = supiOrSUCI, false
	if a.claimed != nil {
		a.ngKSI = a.claimed.NgKSI
		a.nextNgKSI()
	} else if a.usesNgKSI(a.ngKSI) {
		a.nextNgKSI()
	}
	u.requestChallenge(nil)
}

// usesNgKSI reports whether the UE is known to have a context of that name (5.4.1.3.2).
func (a *attempt) usesNgKSI(ngKSI nas.NgKSI) bool {
	_, current := a.identity()
	m := a.registration()
	return ngKSI == current || a.claimed != nil && ngKSI == a.claimed.NgKSI || m != nil && m.HasNonCurrentNgKSI && ngKSI == m.NonCurrentNgKSI
}

func (a *attempt) nextNgKSI() {
	for next := true; next; next = a.usesNgKSI(a.ngKSI) {
		a.ngKSI = (a.ngKSI + 1) % nas.NoKey
	}
}

func (u *UE) requestChallenge(r *nf.Resynchronization) {
	u.do(Authenticate{nf.AuthenticationRequest{SUPIOrSUCI: u.attempt.supiOrSUCI, PLMN: u.cell.PLMN, Resynchronization: r}})
}

func (u *UE) challenged(e Challenged) {
	a := u.attempt
	switch {
	case e.Err == nil:
		a.challenge = e.Challenge
		u.sendChallenge()
	case a.resynchronized && errors.Is(e.Err, nf.ErrAuthenticationFailed):
		u.rejectAuthentication(resynchronizationFailed.because("The AUSF refused the UE's AUTS: %v.", e.Err), nil)
	case errors.Is(e.Err, nf.ErrAuthenticationFailed):
		u.rejectUnlessEmergency(notSubscribed.because("The AUSF refuses to authenticate %s: %v.", a.supiOrSUCI, e.Err))
	case a.byTMSI && errors.Is(e.Err, nf.ErrUnknownSubscriber) && a.registration() != nil:
		u.identify(nas.IdentitySUCI)
	default:
		u.rejectUnlessEmergency(u.nfFailure("AUSF", a.supiOrSUCI, e.Err, ausfUnavailable))
	}
}

// nfFailure says what the error of an AUSF or a UDM means for a UE (TS 29.524).
func (u *UE) nfFailure(name, id string, err error, otherwise *CodeInfo) *ground {
	switch {
	case errors.Is(err, nf.ErrUnknownSubscriber):
		return unknownSubscriber.because("The %s does not know %s: %v.", name, id, err)
	case errors.Is(err, nf.ErrNetworkNotAllowed):
		return networkNotAllowed.because("The %s does not allow %s in %v: %v.", name, id, u.cell.PLMN, err)
	}
	return otherwise.because("The %s failed for %s: %v.", name, id, err)
}

func (u *UE) sendChallenge() {
	a := u.attempt
	m := &nas.AuthenticationRequest{NgKSI: a.ngKSI, ABBA: abba, EAP: a.challenge.EAP}
	if len(m.EAP) == 0 {
		m.RAND, m.AUTN = slices.Clone(a.challenge.RAND[:]), slices.Clone(a.challenge.AUTN[:])
	}
	switch a.challenges++; {
	case a.challenges > maxChallenges:
		u.rejectUnlessEmergency(tooManyChallenges.because("The UE has had %d challenges, which is the limit.", maxChallenges))
	case len(m.EAP) > maxEAPLength:
		u.rejectUnlessEmergency(ausfUnavailable.because("The AUSF's EAP request has %d octets; at most %d fit.", len(m.EAP), maxEAPLength))
	default:
		u.ask(m)
	}
}

func (u *UE) authenticationResponse(m *nas.AuthenticationResponse) {
	c := &u.attempt.challenge
	switch byEAP := len(c.EAP) > 0; {
	case byEAP && m.EAP != nil:
		u.do(Confirm{URI: c.URI, EAP: m.EAP})
	case byEAP || m.RESStar == nil:
		u.notAuthenticated(wrongResponse.because("The AUTHENTICATION RESPONSE has no answer of the method that was used."), nil)
	case !answersChallenge(c, m.RESStar):
		u.notAuthenticated(wrongResponse.because("The hash of the UE's RES* is not the AUSF's HXRES*, which is bound to %s.",
			nf.ServingNetworkName(u.cell.PLMN)), nil)
	default:
		u.do(Confirm{URI: c.URI, RESStar: m.RESStar})
	}
}

// answersChallenge is the serving network's own check (TS 33.501 6.1.3.2).
func answersChallenge(c *nf.Challenge, resStar []byte) bool {
	hash := security.HXRESStar(c.RAND, [16]byte(resStar))
	return subtle.ConstantTimeCompare(hash[:], c.HXRESStar[:]) == 1
}

func (u *UE) confirmed(e Confirmed) {
	a, result := u.attempt, &e.Result
	if a.byTMSI {
		result.SUPI = cmp.Or(result.SUPI, a.supiOrSUCI)
	}
	switch {
	case errors.Is(e.Err, nf.ErrAuthenticationFailed):
		u.notAuthenticated(wrongResponse.because("The AUSF refused the UE's answer: %v.", e.Err), result.EAP)
	case e.Err != nil:
		u.rejectUnlessEmergency(u.nfFailure("AUSF", a.supiOrSUCI, e.Err, ausfUnavailable))
	case !result.Authenticated && len(result.EAP) > 0:
		a.challenge = nf.Challenge{URI: cmp.Or(result.URI, a.challenge.URI), EAP: result.EAP}
		u.sendChallenge()
	case !result.Authenticated || result.SUPI == "" || len(result.EAP) > maxEAPLength:
		u.rejectUnlessEmergency(ausfUnavailable.because("The AUSF's result for %s lacks the SUPI or a usable EAP message.", a.supiOrSUCI))
	default:
		a.supi, a.uri, u.subject = result.SUPI, result.URI, result.SUPI
		a.context.KAMF = security.KAMF(security.Key(result.KSEAF), a.supi, abba)
		u.commandSecurityMode(result.EAP)
	}
}
