package routing

import (
	"cmp"
	"fmt"
)

// abnormalE3: what a positioning reference unit sends needs a PRU's subscription.
func (r *request) abnormalE3() bool {
	switch {
	case !r.Payload.PRU || !r.Policy.CheckPRUSubscription:
		return false
	case !r.PRU.Settled:
		return r.need(NeedPRU)
	}
	return !r.PRU.Value.IsPRU() && r.decide(pruNotSubscribed)
}

var pruNotSubscribed = define(reasonCode{
	code: "pru_not_subscribed", rules: []Rule{abnormal + "e3"}, outcome: Dropped,
	meaning: "With `policy.check_pru_subscription`: a PRU's message comes from a UE that is not known to be subscribed as one",
	reason: func(r *request) string {
		if r.PRU.Err != nil {
			return fmt.Sprintf("the message is a PRU's, and the UE's LCS subscription cannot be had: %v", r.PRU.Err)
		}
		return fmt.Sprintf("the message is a PRU's, and the pruInd of the UE's LCS subscription is %.32q", cmp.Or(r.PRU.Value, "absent"))
	},
	fix: "set pruInd in the subscriber's LCS data at the UDM, or leave the check to the LMF by switching policy.check_pru_subscription off",
})
