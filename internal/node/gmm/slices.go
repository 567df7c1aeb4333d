package gmm

import (
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
)

// Clause 4.6.2: the allowed, rejected and configured NSSAI.

var noSlices = define(CodeInfo{
	Code: "no_slice_available", Rule: "5.5.1.2.5", Cause: nas.CauseNoNetworkSlices,
	Meaning: "No slice that the UE asks for, and none of its defaults, is subscribed, served and supported by the gNB.",
	Hint:    "Give the subscriber a default slice that ngap.slices and the gNB have too. SST and SD must both match.",
})

type sliceSelection struct {
	allowed, configured []nas.SNSSAI
	rejected            []nas.RejectedSNSSAI
}

// common returns up to limit different slices of a that are in b, in the order of a.
func common(a, b []nas.SNSSAI, limit int) (both []nas.SNSSAI) {
	for _, s := range a {
		if len(both) < limit && slices.Contains(b, s) && !slices.Contains(both, s) {
			both = append(both, s)
		}
	}
	return both
}

// availableSlices are those that both the AMF and the gNB have here.
func (u *UE) availableSlices() []nas.SNSSAI {
	if len(u.cell.Slices) == 0 {
		return u.config.Slices
	}
	return common(u.config.Slices, u.cell.Slices, len(u.config.Slices))
}

// selectSlices allows what the UE asks for; failing that what it had, and then its defaults.
func (u *UE) selectSlices() *ground {
	request, data := u.attempt.registration(), &u.reg.Subscription
	inPLMN := common(data.Slices, u.config.Slices, len(data.Slices))
	here := common(inPLMN, u.availableSlices(), len(inPLMN))

	var s sliceSelection
	for _, candidates := range [][]nas.SNSSAI{request.Requested, u.reg.Allowed, data.DefaultSlices} {
		if s.allowed == nil {
			s.allowed = common(candidates, here, nas.MaxAllowedSlices)
		}
	}
	if s.allowed == nil {
		return noSlices.because("The UE asks for %v; its subscription has %v with the defaults %v, the AMF %v, and the gNB %v.",
			request.Requested, data.Slices, data.DefaultSlices, u.config.Slices, u.cell.Slices)
	}
	for _, slice := range request.Requested {
		rejected := nas.RejectedSNSSAI{SNSSAI: slice, Cause: nas.NotInPLMN}
		if slices.Contains(inPLMN, slice) {
			rejected.Cause = nas.NotInRegistrationArea
		}
		if !slices.Contains(here, slice) && !slices.Contains(s.rejected, rejected) && len(s.rejected) < nas.MaxAllowedSlices {
			s.rejected = append(s.rejected, rejected)
		}
	}
	// A UE that does not know what to ask for is told (5.5.1.2.4).
	if s.rejected != nil || request.Requested == nil && u.attempt.fresh {
		s.configured = inPLMN[:min(len(inPLMN), nas.MaxConfiguredSlices)]
	}
	u.attempt.slices = s
	return nil
}
