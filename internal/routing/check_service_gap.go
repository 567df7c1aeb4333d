package routing

import (
	"fmt"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

// During a service gap (T3447), a UE that supports gap control should have kept
// quiet, which makes its message an abnormal case. One that does not cannot
// know, and is told to back off where a reply is defined.

func (r *request) gapLeft() time.Duration { return r.UE.ServiceGapUntil.Sub(r.Now) }

func (r *request) inGap() bool {
	return r.UE.ServiceGapUntil.After(r.Now) && !r.marked(uectx.HighPriority)
}

func (r *request) inKnownGap() bool   { return r.inGap() && r.supports(uectx.ServiceGapControl) }
func (r *request) inUnknownGap() bool { return r.inGap() && !r.supports(uectx.ServiceGapControl) }

// checkServiceGap is for N1 SM. The clause does not list the MA PDU request.
func (r *request) checkServiceGap() bool {
	return (r.is(nas.InitialRequest, nas.ExistingPDUSession) || r.modifiesOrdinarySession()) &&
		(r.abnormalA17() || r.p1d())
}

// abnormalA17 and p1d: N1 SM.
func (r *request) abnormalA17() bool {
	return r.inKnownGap() && r.decideUnder(abnormal+"a17", serviceGapIgnored)
}

func (r *request) p1d() bool {
	return r.inUnknownGap() && r.backOff(notAccepted+"P1d", serviceGap, r.gapLeft())
}

// abnormalH and p5: CIoT user data.
func (r *request) abnormalH() bool {
	return r.inKnownGap() && r.decideUnder(abnormal+"h", serviceGapIgnored)
}

func (r *request) p5() bool {
	return r.inUnknownGap() && r.backOff(notAccepted+"P5", serviceGap, r.gapLeft())
}

// abnormalF and p8: SMS, LPP and SLPP. Only p8 takes in UPP-CMI.
func (r *request) abnormalF() bool {
	return r.inKnownGap() && r.decideUnder(abnormal+"f", droppedInServiceGap)
}

func (r *request) p8() bool {
	return r.inUnknownGap() && r.decideUnder(notAccepted+"P8", droppedInServiceGap)
}

var (
	serviceGap = define(reasonCode{
		code: "service_gap", rules: []Rule{notAccepted + "P1d", notAccepted + "P5"},
		outcome: Returned, cause: nas.CauseCongestion,
		meaning: "A service gap runs for a UE without gap control; the back-off is the time left",
		reason:  gapReason, fix: gapFix,
	})
	serviceGapIgnored = define(reasonCode{
		code: "service_gap_ignored", rules: []Rule{abnormal + "a17", abnormal + "h"},
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "A UE with gap control sends during its service gap",
		reason:  gapReason, fix: gapFix,
	})
	droppedInServiceGap = define(reasonCode{
		code: "dropped_in_service_gap", rules: []Rule{notAccepted + "P8", abnormal + "f"}, outcome: Dropped,
		meaning: "An SMS or a positioning message comes during a service gap",
		reason:  gapReason, fix: gapFix,
	})
)

const gapFix = "wait for the gap to end, or shorten the subscriber's service gap time"

func gapReason(r *request) string {
	support := "supports"
	if !r.supports(uectx.ServiceGapControl) {
		support = "does not support"
	}
	left := (r.gapLeft() + time.Second - 1).Truncate(time.Second)
	return fmt.Sprintf("a service gap runs for another %s, and the UE %s service gap control", brief(left), support)
}
