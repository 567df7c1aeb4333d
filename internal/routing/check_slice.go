package routing

import (
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

// An onboarding UE has no NSSAI of its own, and is spared these checks. An
// absent slice passes each of them.

// checkSlice tests the slice of a session that gets a new routing context.
func (r *request) checkSlice() bool {
	s := r.Establishment.SNSSAI
	return !r.marked(uectx.Onboarding) && (r.p7(s) || r.nsac(s) || r.notAllowed(s) || r.p4(s))
}

// checkSliceOfMove tests the slice of a known session that is to use this
// access, and the S-NSSAI IE of an MA PDU request.
func (r *request) checkSliceOfMove() bool {
	s := r.found.context.SNSSAI
	return !r.marked(uectx.Onboarding) &&
		(r.p7(s) || r.nsac(s) || r.is(nas.MAPDURequest) && r.abnormalA19(r.Payload.SNSSAI) || r.abnormalA14(s) || r.p4(s))
}

// checkSliceOfModification tests the S-NSSAI IE, and the session's own slice
// for NSSAA alone.
func (r *request) checkSliceOfModification() bool {
	ie := r.Payload.SNSSAI
	return !r.marked(uectx.Onboarding) && (r.p7(r.found.context.SNSSAI) || r.p7(ie) || r.nsac(ie) || r.abnormalA13(ie))
}

func (r *request) refuseSlice(s nas.SNSSAI, rule Rule, g *reasonCode) bool {
	r.found.refusedSlice = s
	if g.cause == nas.CauseInsufficientResourcesSlice {
		return r.backOff(rule, g, r.Policy.BackOff)
	}
	return r.decideUnder(rule, g)
}

// p7: slice-specific authentication and authorization is still running.
func (r *request) p7(s nas.SNSSAI) bool {
	return slices.Contains(r.UE.NSSAAPending, s) && r.refuseSlice(s, notAccepted+"P7", nssaaPending)
}

var nssaaPending = define(reasonCode{
	code: "nssaa_pending", rules: []Rule{notAccepted + "P7"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "Slice-specific authentication and authorization has not finished",
	reason: func(r *request) string {
		return fmt.Sprintf("slice-specific authentication for slice %v has not finished", r.found.refusedSlice)
	},
	fix: "the UE can ask again once the NGAP node has moved the slice from nssaa_pending to the allowed NSSAI",
})

// nsac is case h4 of a13, a14 and a19: the slice is not allowed because it has
// as many UEs as it may.
func (r *request) nsac(s nas.SNSSAI) bool {
	if !slices.Contains(r.UE.NSACRejected, s) {
		return false
	}
	rule := abnormal + "a13"
	switch r.Payload.RequestType {
	case nas.ExistingPDUSession:
		rule = abnormal + "a14"
	case nas.MAPDURequest:
		rule = abnormal + "a19"
	}
	return r.refuseSlice(s, rule, sliceFull)
}

var sliceFull = define(reasonCode{
	code: "nsac_rejected", rules: []Rule{abnormal + "a13", abnormal + "a14", abnormal + "a19"},
	outcome: Returned, cause: nas.CauseInsufficientResourcesSlice,
	meaning: "Network slice admission control has refused the UE",
	reason: func(r *request) string {
		return fmt.Sprintf("slice %v has its maximum number of UEs, and admission control has refused this one", r.found.refusedSlice)
	},
	fix: "raise the slice's quota of UEs at the NSACF",
})

func (r *request) notAllowed(s nas.SNSSAI) bool {
	switch r.Payload.RequestType {
	case nas.ExistingPDUSession:
		return r.abnormalA14(s)
	case nas.MAPDURequest:
		return r.abnormalA19(s)
	}
	return r.abnormalA13(s)
}

// abnormalA13: the UE asks for a slice that it is not allowed.
func (r *request) abnormalA13(s nas.SNSSAI) bool {
	return !r.allowedOn(r.Access, s) && r.refuseSlice(s, abnormal+"a13", sliceNotAllowed)
}

// abnormalA14: the slice of an existing session is not allowed on the target access.
func (r *request) abnormalA14(s nas.SNSSAI) bool {
	return !r.allowedOn(r.Access, s) && r.refuseSlice(s, abnormal+"a14", sliceNotAllowed)
}

// abnormalA19: the slice of an MA PDU request is allowed on neither access.
func (r *request) abnormalA19(s nas.SNSSAI) bool {
	return !r.allowedOn(nas.Access3GPP, s) && !r.allowedOn(nas.AccessNon3GPP, s) &&
		r.refuseSlice(s, abnormal+"a19", sliceNotAllowed)
}

func (r *request) allowedOn(access nas.Access, s nas.SNSSAI) bool {
	for allowed := range r.allowedSlices(access) {
		if allowed.SNSSAI == s {
			return true
		}
	}
	return s.IsZero()
}

var sliceNotAllowed = define(reasonCode{
	code: "slice_not_allowed", rules: []Rule{abnormal + "a13", abnormal + "a14", abnormal + "a19"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The slice is not in the allowed NSSAI, nor partially allowed in this tracking area",
	reason: func(r *request) string {
		s := r.found.refusedSlice
		if r.Rule == abnormal+"a19" {
			return fmt.Sprintf("slice %v is allowed on neither access (3GPP: %s; non-3GPP: %s)",
				s, list(r.allowedNSSAI(nas.Access3GPP)), list(r.allowedNSSAI(nas.AccessNon3GPP)))
		}
		return fmt.Sprintf("slice %v is not allowed on %s access in %s (allowed: %s)", s, accessName(r.Access), r.area(), list(r.allowedNSSAI(r.Access)))
	},
	nearMisses: (*request).sliceHints,
	fix:        "have the UE ask for an allowed slice, or have this one allowed when the UE registers",
})

// p4: the UE is outside the slice's area of service (NS-AoS), and cannot know.
func (r *request) p4(s nas.SNSSAI) bool {
	return r.outsideServiceArea(s) && !r.supports(uectx.LocationValidity) &&
		r.refuseSlice(s, notAccepted+"P4", outsideSliceArea)
}

// outsideServiceArea is false while the UE's tracking area is unknown.
func (r *request) outsideServiceArea(s nas.SNSSAI) bool {
	tacs, location := r.Policy.slice(s).ServiceAreaTACs, r.UE.Location
	return len(tacs) > 0 && location.HasTAC && !slices.Contains(tacs, location.TAC)
}

var outsideSliceArea = define(reasonCode{
	code: "outside_slice_service_area", rules: []Rule{notAccepted + "P4"},
	outcome: Returned, cause: nas.CauseInsufficientResourcesSlice,
	meaning: "A UE without location validity support is outside the slice's area of service",
	reason: func(r *request) string {
		s := r.found.refusedSlice
		return fmt.Sprintf("%s is outside the area of service of slice %v (TACs: %s)", r.area(), s, list(r.Policy.slice(s).ServiceAreaTACs))
	},
	fix: "add the TAC to the slice's service_area_tacs in policy.slices",
})
