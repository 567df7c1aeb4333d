package gmm

import (
	"cmp"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Clauses 5.3.5 and 5.5.1.2.5: where a UE is served.

var (
	plmnNotServed = define(CodeInfo{
		Code: "plmn_not_served", Rule: "5.5.1.2.5", Cause: nas.CausePLMNNotAllowed,
		Meaning: "The UE has selected a PLMN of the gNB that the AMF does not serve.",
		Hint:    "Add the PLMN to the AMF's, or have the UE select another.",
	})
	tacNotServed = define(CodeInfo{
		Code: "tac_not_served", Rule: "5.5.1.2.5", Cause: nas.CauseNoSuitableCells,
		Meaning: "The UE's cell is in a tracking area that the AMF does not serve.",
		Hint:    "Add the TAC to ngap.tacs, or change it in the gNB.",
	})
	notSubscribed = define(CodeInfo{
		Code: "5gs_not_subscribed", Rule: "5.5.1.2.5", Cause: nas.CauseServicesNotAllowed,
		Meaning: "The subscriber is barred from authenticating, or from the 5G core.",
		Hint:    "Lift the subscriber's barring or core network type restriction in the UDM.",
	})
	ratRestricted = define(CodeInfo{
		Code: "rat_restricted", Rule: "5.5.1.2.5", Cause: nas.CauseNoSuitableCells,
		Meaning: "The subscription forbids the cell's radio access technology.",
		Hint:    "Lift the subscriber's RAT restriction in the UDM.",
	})
	forbiddenArea = define(CodeInfo{
		Code: "forbidden_area", Rule: "5.5.1.2.5", Cause: nas.CauseTrackingAreaNotAllowed,
		Meaning: "The subscription forbids the tracking area.",
		Hint:    "Take the TAC out of the subscriber's forbidden areas in the UDM.",
	})
	restrictedArea = define(CodeInfo{
		Code: "restricted_service_area", Rule: "5.3.5.2", Cause: nas.CauseRestrictedServiceArea,
		Meaning: "The UE asked for service outside its allowed area.",
		Hint:    "Change the subscriber's service area restriction in the UDM.",
	})
)

func (u *UE) checkCell() *ground {
	switch tai := u.cell.tai(); {
	case !u.config.serves(tai.PLMN):
		return plmnNotServed.because("The UE is in PLMN %v, and the AMF serves %v.", tai.PLMN, u.config.PLMNs())
	case !slices.Contains(u.config.TACs, tai.TAC):
		return tacNotServed.because("The UE is in TAC %d, and the AMF serves %v.", tai.TAC, u.config.TACs)
	}
	return nil
}

func (u *UE) checkRestrictions() *ground {
	switch data, tac, rat := &u.reg.Subscription, u.cell.Location.TAC, cmp.Or(u.cell.Location.RAT, nf.NR); {
	case data.Restricted5GC:
		return notSubscribed.because("The subscription of %s has a core network type restriction for 5GC.", u.subject)
	case slices.Contains(data.RestrictedRATs, rat):
		return ratRestricted.because("The cell is %s, and the subscription forbids %q.", rat, data.RestrictedRATs)
	case slices.Contains(data.ForbiddenTACs, tac):
		return forbiddenArea.because("The UE is in TAC %d, and the subscription forbids %v.", tac, data.ForbiddenTACs)
	}
	return nil
}

// restricted reports whether the UE may only answer paging and use emergency services.
func (u *UE) restricted() bool { return u.reg.InNonAllowedArea() && !u.reg.HighPriority }

func (u *UE) checkServiceArea(service nas.Service) *ground {
	exempt := service >= nas.ServiceMobileTerminated && service <= nas.ServiceElevatedSignalling
	if exempt || !u.restricted() {
		return nil
	}
	area, kind := u.reg.Subscription.ServiceArea, "allowed"
	if area.NotAllowed {
		kind = "non-allowed"
	}
	return restrictedArea.because("The UE asks for %v in TAC %d, and its %s area is %v.", service, u.reg.Location.TAC, kind, area.TACs)
}

// mayActivate returns those sessions of a registration's uplink data status that get a user plane (5.5.1.3.4).
func (u *UE) mayActivate(asked nas.SessionSet) nas.SessionSet {
	if u.attempt.fresh || u.restricted() {
		return 0
	}
	return asked
}
