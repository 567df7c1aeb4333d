package connection

// Clause 8.4.4, and TS 23.502 4.9.1.2: Xn handover.

import (
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

var (
	pathSwitchUntimely = define(PathSwitch, "path_switch_untimely", "8.4.4.3", "The UE has no settled context at the source; it recovers with a service request.")
	pathSwitchRefused  = define(PathSwitch, "path_switch_refused", "8.4.4.3", "See the SMF's log: it must support Xn handover.")
)

// PathSwitchFailure returns the refusal of a request as a whole.
func PathSwitchFailure(m *ngap.PathSwitchRequest, cause ngap.Cause) *ngap.PathSwitchRequestFailure {
	failure := &ngap.PathSwitchRequestFailure{UEIDs: m.UEIDs}
	for _, s := range m.Sessions {
		failure.Released = append(failure.Released, ngap.Session{ID: s.ID, Transfer: ngap.CauseTransfer(cause)})
	}
	return failure
}

func (c *Connection) pathSwitch(from Association, m *ngap.PathSwitchRequest) {
	if c.state != Established || m.AMF != c.serving.AMF {
		c.refuse(pathSwitchUntimely, "a path switch came for a connection that is %v", c.state)
		c.emit(Send{from, PathSwitchFailure(m, ngap.CauseInteractionWithOtherProcedure)})
		return
	}
	u, source := &c.userPlanes, c.location
	c.moveTo(m.Location)
	updates := u.add(nil, m.Sessions, n2PathSwitchRequest, nf.RANReport{PathSwitch: nf.ToBeSwitched})
	updates = u.add(updates, m.Failed, n2PathSwitchSetupFailure, nf.RANReport{PathSwitch: nf.FailedToBeSwitched})
	c.ask(updates, func(a Answer) {
		switched, released := a.split(listed(m.Sessions), n2PathSwitchAck, n2PathSwitchFailure)
		if len(switched) == 0 {
			c.location = source
			c.refuse(pathSwitchRefused, "no SMF switched any of the sessions %v", listed(m.Sessions).IDs())
			c.emit(Send{from, PathSwitchFailure(m, ngap.CauseRadioNetworkUnspecified)})
			return
		}
		c.serving = NGConnection{from, m.UEIDs, true}
		acknowledge := &ngap.PathSwitchRequestAcknowledge{
			UEIDs: m.UEIDs, SecurityContext: c.context.nextHop(), Sessions: switched, Released: released, AllowedNSSAI: c.context.allowed,
		}
		if m.SecurityCapabilities != c.context.capabilities { // TS 33.501 6.7.3.1
			acknowledge.SecurityCapabilities = &c.context.capabilities
		}
		c.send(acknowledge)
		c.report(u.each(u.active&^listed(switched)&^listed(m.Failed), deactivated(ngap.CauseXnHandoverTriggered)))
		u.active = listed(switched)
		c.emit(Succeeded{PathSwitch})
		c.resume()
	})
}
