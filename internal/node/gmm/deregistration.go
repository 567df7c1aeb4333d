package gmm

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nas"
)

// Clause 5.5.2: deregistration.

// deregisterByUE is 5.5.2.2. Nobody is registered here over non-3GPP access alone.
func (u *UE) deregisterByUE(m *nas.DeregistrationRequest) {
	if m.Access != nas.OverNon3GPP {
		u.end(ended)
		u.acceptDeregistration()
		return
	}
	if !m.SwitchOff {
		u.send(&nas.DeregistrationAccept{})
	}
	if u.attempt = nil; !u.accepted {
		u.release(NormalRelease)
	}
}

func (u *UE) acceptDeregistration() {
	detail := "switch off"
	if !u.attempt.switchesOff() {
		detail = "normal"
		u.send(&nas.DeregistrationAccept{})
	}
	if u.secured {
		u.do(Succeeded{Deregistering, detail})
	}
	u.release(Deregistered)
}

// deregisterByNetwork is 5.5.2.3. An idle UE is paged, to be told.
func (u *UE) deregisterByNetwork(reason Reason) {
	if !u.owns || u.reg.Leaving != 0 {
		return
	}
	if reason.tellsUE() && !u.reg.Unreachable {
		u.leave(reason)
	} else {
		u.end(reason)
	}
	u.do(Succeeded{Deregistering, "network"})
	switch {
	case !u.owns:
		u.release(Deregistered)
	case u.idle:
		u.do(Page{})
	default:
		u.requestDeregistration()
	}
}

func (u *UE) requestDeregistration() {
	m := &nas.NetworkDeregistrationRequest{Access: nas.Over3GPP, ReregistrationRequired: u.reg.Leaving == ReregistrationRequired}
	if u.reg.Leaving == SubscriptionWithdrawn {
		m.Cause = nas.CauseServicesNotAllowed
	}
	u.attempt = nil
	u.ask(m)
}

// unlessLeaving lets a deregistration go before a request (5.5.2.3.5 e, f).
func (u *UE) unlessLeaving(proceed func()) {
	if u.reg.Leaving != 0 {
		u.requestDeregistration()
		return
	}
	proceed()
}

// deregistered ends a deregistration that the UE has heard of, or will not.
func (u *UE) deregistered() {
	u.forget()
	u.release(Deregistered)
}

// leave ends the registration for all but the UE. It is marked first, so that
// whoever finds it after a kill finishes the work.
func (u *UE) leave(reason Reason) {
	told := u.reg.Leaving != 0
	u.reg.Leaving, u.reg.Deadline = reason, u.now.Add(maxTransmissions*u.config.Retransmission)
	u.store()
	if u.reg.Authenticated() && reason != RegisteredElsewhere && !told {
		u.do(Purge{u.reg.SUPI, cmp.Or(u.reg.Area.PLMN, u.cell.PLMN), u.reg.AuthenticationURI})
	}
	u.do(DeleteAtRouter{u.reg.ID()})
}

// end ends the registration without a word to the UE.
func (u *UE) end(reason Reason) {
	u.leave(reason)
	u.forget()
}

func (u *UE) forget() {
	u.do(Delete{u.reg.ID()})
	u.owns = false
}
