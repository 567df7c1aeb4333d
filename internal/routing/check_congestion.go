package routing

import (
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// p1a: congestion control for an initial, existing or MA PDU request.
func (r *request) p1a() bool {
	return r.congested(notAccepted+"P1a1", notAccepted+"P1a2", notAccepted+"P1a3")
}

// p1c: congestion control for a modification request.
func (r *request) p1c() bool {
	return r.congested(notAccepted+"P1c1", notAccepted+"P1c2", notAccepted+"P1c3")
}

// l2: congestion control for CIoT user data, by the entries that ask for it.
func (r *request) l2() bool {
	return !r.onEmergencySession() && r.congested(downlink+"l2", downlink+"l2", downlink+"l2")
}

func (r *request) congested(byDNN, byPair, bySlice Rule) bool {
	switch dnn, pair, slice := r.congestion(); {
	case dnn != nil:
		return r.backOff(byDNN, dnnCongested, dnn.BackOff)
	case pair != nil:
		return r.backOff(byPair, pairCongested, pair.BackOff)
	case slice != nil:
		return r.backOff(bySlice, sliceCongested, slice.BackOff)
	}
	return false
}

// congestion returns the first entry of each kind that holds for the session.
// None holds for a high priority UE.
func (r *request) congestion() (dnn, pair, slice *uectx.Congestion) {
	if r.marked(uectx.HighPriority) {
		return nil, nil, nil
	}
	for i := len(r.Policy.Congestion) - 1; i >= 0; i-- {
		c := &r.Policy.Congestion[i]
		sameDNN := c.DNN != "" && matchesDNN(c.DNN, r.dnn())
		sameSlice := !c.SNSSAI.IsZero() && c.SNSSAI == r.slice()
		switch {
		case r.Payload.PayloadContainerType == nas.CIoTUserData && !c.UserData:
		case sameDNN && c.SNSSAI.IsZero():
			dnn = c
		case sameDNN && sameSlice:
			pair = c
		case sameSlice && c.DNN == "":
			slice = c
		}
	}
	return dnn, pair, slice
}

const congestionFix = "take the entry out of policy.congestion or, if it was set at run time, use `amf-router congestion clear`"

var (
	dnnCongested = define(reasonCode{
		code: "dnn_congested", rules: []Rule{notAccepted + "P1a1", notAccepted + "P1c1", downlink + "l2"},
		outcome: Returned, cause: nas.CauseCongestion,
		meaning: "Congestion control is on for the DNN",
		reason: func(r *request) string {
			return fmt.Sprintf("DNN %q is congested (back-off %s)", r.dnn(), brief(r.BackOff))
		},
		fix: congestionFix,
	})
	pairCongested = define(reasonCode{
		code: "slice_and_dnn_congested", rules: []Rule{notAccepted + "P1a2", notAccepted + "P1c2", downlink + "l2"},
		outcome: Returned, cause: nas.CauseInsufficientResourcesSliceDNN,
		meaning: "Congestion control is on for the DNN in this slice",
		reason: func(r *request) string {
			return fmt.Sprintf("%s is congested (back-off %s)", r.dnnInSlice(), brief(r.BackOff))
		},
		fix: congestionFix,
	})
	sliceCongested = define(reasonCode{
		code: "slice_congested", rules: []Rule{notAccepted + "P1a3", notAccepted + "P1c3", downlink + "l2"},
		outcome: Returned, cause: nas.CauseInsufficientResourcesSlice,
		meaning: "Congestion control is on for the slice",
		reason: func(r *request) string {
			return fmt.Sprintf("slice %v is congested (back-off %s)", r.slice(), brief(r.BackOff))
		},
		fix: congestionFix,
	})
)

// abnormalA18: a message without a request type passes congestion control, and
// the SMF is told which controls are on.
func (r *request) abnormalA18() bool {
	if !r.is(nas.NoRequestType) {
		return false
	}
	dnn, pair, slice := r.congestion()
	r.Continuation.Exemption = nf.Exemption{DNN: dnn != nil, SNSSAIAndDNN: pair != nil, SNSSAIOnly: slice != nil}
	return r.Continuation.Exemption != nf.Exemption{} && r.update(exemptFromCongestion)
}

var exemptFromCongestion = define(reasonCode{
	code: "exempt_from_congestion", rules: []Rule{abnormal + "a18"}, outcome: Forwarded,
	meaning: "A message without a request type passes congestion control, with an exemption indication",
	reason: func(r *request) string {
		return r.sessionIsAtSMF() + ", and a message without a request type is exempt from its congestion control"
	},
})

// checkOverload is P1a1 and P1c1 while the router sheds load: every DNN is then
// congested. It comes before anything is asked of a UDM, which is the load.
func (r *request) checkOverload() bool {
	switch {
	case r.OverloadBackOff <= 0 || r.marked(uectx.HighPriority) || r.onEmergencySession():
		return false
	case r.is(nas.InitialRequest, nas.ExistingPDUSession, nas.MAPDURequest):
		return r.backOff(notAccepted+"P1a1", overloaded, r.OverloadBackOff)
	}
	return r.is(nas.ModificationRequest) && r.found.context != nil &&
		r.backOff(notAccepted+"P1c1", overloaded, r.OverloadBackOff)
}

var overloaded = define(reasonCode{
	code: "overloaded", rules: []Rule{notAccepted + "P1a1", notAccepted + "P1c1"},
	outcome: Returned, cause: nas.CauseCongestion,
	meaning: "The router is overloaded and sheds session requests, or the SMFs are",
	reason: func(r *request) string {
		if r.BusySMF != nil {
			return fmt.Sprintf("no SMF takes the request, so its DNN counts as congested (back-off %s): %s", brief(r.BackOff), errorText(r.BusySMF))
		}
		return fmt.Sprintf("the router is overloaded, so every DNN counts as congested (back-off %s)", brief(r.BackOff))
	},
	fix: "add replicas, or look for a slow NF or Redis that holds requests up",
})
