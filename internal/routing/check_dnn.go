package routing

import (
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

// checkDNN tests the DNN that a new session is to use, after any replacement.
func (r *request) checkDNN() bool {
	return !r.marked(uectx.Onboarding) && (r.abnormalA22() || r.p9())
}

// abnormalA22: a LADN has no MA PDU sessions.
func (r *request) abnormalA22() bool {
	return r.is(nas.MAPDURequest) && r.ladn() != nil && r.decide(maOnLADN)
}

var maOnLADN = define(reasonCode{
	code: "ma_on_ladn", rules: []Rule{abnormal + "a22"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The UE asks for an MA PDU session on a LADN",
	reason: func(r *request) string {
		return fmt.Sprintf("DNN %q is a LADN, which cannot have an MA PDU session", r.dnn())
	},
	fix: "have the UE ask with an initial request, or take the DNN out of policy.ladns",
})

// p9: the DNN or the slice is for UAS services, which the UE is not allowed.
func (r *request) p9() bool {
	return r.UE.UASBarred() &&
		(slices.ContainsFunc(r.Policy.UASDNNs, r.dnn().Equal) || slices.Contains(r.Policy.UASSlices, r.Establishment.SNSSAI)) &&
		r.decide(uasNotAllowed)
}

var uasNotAllowed = define(reasonCode{
	code: "uas_not_allowed", rules: []Rule{notAccepted + "P9"},
	outcome: Returned, cause: nas.CauseUASServicesNotAllowed,
	meaning: "The DNN or the slice is for UAS services, and the UE is not allowed them",
	reason: func(r *request) string {
		why := "the UE is marked as not allowed them"
		if r.UE.UAS.Revoked {
			why = "a UAS-NF has revoked the UE's authorization"
		}
		return fmt.Sprintf("%s is for UAS services, and %s", r.dnnInSlice(), why)
	},
	fix: "the UAV has to pass service-level authentication and authorization first",
})
