package gmm

import (
	"cmp"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Clause 5.5.1: registration, from where the request is known to be the UE's. The
// steps are in the order in which they are taken.

var (
	udmUnavailable = define(CodeInfo{
		Code: "udm_unavailable", Rule: "5.5.1.2.5", Cause: tryAgain,
		Meaning: "No UDM gave the subscriber's access data, or took the AMF's registration.",
		Hint:    "Check `udms` or the NRF with `amf-router doctor`, and that the UDM reaches its UDR.",
	})
	routerUnavailable = define(CodeInfo{
		Code: "router_unavailable", Rule: "5.3.9", Cause: tryAgain,
		Meaning: "The router did not take the UE.",
		Hint:    "Check the router with `amf-router doctor`. The UE tries again by itself.",
	})
)

func (u *UE) register(m *nas.RegistrationRequest) {
	a, reg := u.attempt, &u.reg
	u.command, a.fresh = nil, a.fresh || a.startsAnew()
	if a.fresh && !a.secured && !reg.Authenticated() {
		u.reject(emergencyOnly.because("The UE asks for a new %v registration under NIA0.", m.Type))
		return
	}
	if a.fresh {
		reg.Emergency, reg.Allowed, reg.Subscription = a.emergency() || !reg.Authenticated(), nil, nf.AccessData{}
	}
	if m.Type != nas.PeriodicRegistration {
		reg.Features, reg.SMS = slices.Clone(m.Features), m.UpdateType&nas.UpdateSMSRequested != 0 && !reg.Emergency
		if m.Capability != nil && !a.secured { // else it is the one that the UE has checked
			reg.Capability = m.Capability
		}
	}
	reg.Capability, reg.Location, reg.HighPriority = slices.Clone(reg.Capability), u.cell.Location, u.highPriority
	switch why := u.checkCell(); {
	case why != nil:
		u.reject(why)
	case a.fresh && !reg.Emergency:
		u.do(FetchSubscription{reg.SUPI, u.cell.PLMN})
	default:
		u.admit()
	}
}

func (u *UE) subscriptionFetched(e SubscriptionFetched) {
	if e.Err != nil {
		u.reject(u.nfFailure("UDM", u.reg.SUPI, e.Err, udmUnavailable))
		return
	}
	u.reg.Subscription = *cmp.Or(e.Data, &nf.AccessData{Slices: u.config.Slices, DefaultSlices: u.config.Slices})
	if gpsis := u.reg.Subscription.GPSIs; len(gpsis) > 0 {
		u.reg.GPSI = gpsis[0]
	}
	u.admit()
}

// admit applies the subscription, which does not bind an emergency registration (5.5.1.2.4).
func (u *UE) admit() {
	a, reg := u.attempt, &u.reg
	if !reg.Emergency {
		if why := cmp.Or(u.checkRestrictions(), u.selectSlices()); why != nil {
			u.reject(why)
			return
		}
	}
	if !reg.Authenticated() || !a.fresh && reg.Area.PLMN == u.cell.PLMN {
		u.assignGUTI()
		return
	}
	u.do(RegisterAtUDM{nf.AMFRegistration{SUPI: reg.SUPI, PEI: reg.PEI, PLMN: u.cell.PLMN, RAT: u.cell.Location.RAT, Initial: a.startsAnew()}})
}

func (u *UE) registeredAtUDM(err error) {
	if err != nil && !u.reg.Emergency {
		u.reject(u.nfFailure("UDM", u.reg.SUPI, err, udmUnavailable))
		return
	}
	u.assignGUTI()
}

// gutiAssigned stores the registration, and tells the router.
func (u *UE) gutiAssigned() {
	a, m := u.attempt, u.attempt.registration()
	u.reg.Area, u.reg.Allowed = u.cell.tai(), a.slices.allowed
	u.store()
	u.do(UpdateRouter{Registered: true, Fresh: a.fresh, Status: m.Status, HasStatus: m.HasStatus, Activate: u.mayActivate(m.UplinkData)})
}

func (u *UE) routerUpdated(e RouterUpdated) {
	switch m := u.attempt.registration(); {
	case e.Err != nil:
		u.reject(routerUnavailable.because("The router failed: %v.", e.Err))
	case m != nil:
		u.acceptRegistration(m, e)
	default:
		u.acceptService(e)
	}
}

// acceptRegistration always gives the allowed NSSAI: UERANSIM takes none for an empty one.
func (u *UE) acceptRegistration(request *nas.RegistrationRequest, router RouterUpdated) {
	a, reg := u.attempt, &u.reg
	m := &nas.RegistrationAccept{
		Access: nas.Over3GPP, SMSAllowed: reg.SMS && router.SMS, Emergency: reg.Emergency,
		GUTI: u.guti(reg.TMSI), TAIs: []nas.TAI{reg.Area},
		Allowed: reg.Allowed, Rejected: a.slices.rejected, Configured: a.slices.configured,
		Features: u.features(), T3512: nas.NewGPRSTimer3(u.config.T3512),
		Status: router.Active, HasStatus: request.HasStatus || router.Unasked,
		NotReactivated: request.UplinkData &^ router.Activated, HasReactivationResult: request.HasUplinkData,
	}
	// After an update from idle with nothing to follow, the network releases the connection (5.5.1.3.4).
	unused := !u.accepted && !a.startsAnew() && !request.FollowOn && router.Activated == 0
	u.accept(m, request.Type.String())
	u.completing = a
	u.await(m)
	if unused && !u.released {
		u.releaseAt = u.now.Add(u.config.Retransmission)
	}
}

func (u *UE) features() []byte {
	var features byte
	if !u.config.NoIMSVoice {
		features |= nas.FeatureIMSVoice
	}
	if u.config.EmergencyServices || u.reg.Emergency {
		features |= nas.FeatureEmergency
	}
	return []byte{features, 0}
}

func (u *UE) registrationComplete() {
	fresh := u.completing.fresh
	u.completing = nil
	u.confirmGUTI()
	if fresh {
		u.sendNameAndTime()
	}
}
