package gmm

import "github.com/amf-router/amf-router/internal/nas"

// Clause 5.6.1: the service request, from where it is known to be the UE's.

func (u *UE) serve(m *nas.ServiceRequest) {
	if why := u.checkServiceArea(m.Service); why != nil {
		u.reject(why)
		return
	}
	u.do(UpdateRouter{Status: m.Status, HasStatus: m.HasStatus, Activate: m.UplinkData})
}

func (u *UE) acceptService(router RouterUpdated) {
	request, _ := u.attempt.request().(*nas.ServiceRequest)
	wasPaged := !u.accepted && request.Service == nas.ServiceMobileTerminated
	u.accept(&nas.ServiceAccept{
		Status: router.Active, HasStatus: request.HasStatus || router.Unasked,
		NotReactivated: request.UplinkData &^ router.Activated, HasReactivationResult: request.HasUplinkData,
	}, request.Service.String())
	// Paging has shown the 5G-S-TMSI to all, so it is replaced (TS 33.501 6.12.3).
	if u.Serving() && u.command == nil && (wasPaged || u.reg.OldTMSI != 0) {
		u.assignGUTI()
	}
}
