package connection

// Clauses 8.3.2 and 8.3.3, UE context release.

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

var targetLost = define(Handover, "handover_target_lost", "8.4.2", "The target gNB has reset or lost its association; see its log.")

func (c *Connection) release(cause ngap.Cause) {
	if c.state == Releasing {
		return
	}
	c.cause = cmp.Or(cause, ngap.CauseRadioNetworkUnspecified)
	if c.serving.Association == 0 {
		c.end()
		return
	}
	c.acceptDelivered() // this is the last chance for what has waited
	c.abandonHandover(c.cause)
	c.command(c.serving, c.cause)
	c.enter(Releasing)
}

// command releases an NG connection. Only the serving one's answer is waited for.
func (c *Connection) command(n NGConnection, cause ngap.Cause) {
	if n.Association != 0 {
		c.emit(Send{n.Association, &ngap.UEContextReleaseCommand{UEIDs: n.UEIDs, AMFIDOnly: !n.HasRAN, Cause: cause}})
	}
}

func (c *Connection) lost(e Lost) {
	switch serving, target := c.NGConnections(); e {
	case Lost{serving.Association, serving.AMF}:
		c.serving = NGConnection{}
		if c.state != Executing { // else the UE is on its way, and needs the source no more
			c.end()
		}
	case Lost{target.Association, target.AMF}:
		c.handover.target = NGConnection{}
		c.refuse(targetLost, "the target dropped the UE while the connection was %v", c.state)
		if c.state == Preparing {
			c.failPreparation(ngap.CauseHOFailureInTarget)
		} else {
			c.release(ngap.CauseHOFailureInTarget)
		}
	}
}

func (c *Connection) end() {
	cause := cmp.Or(c.cause, ngap.CauseTransportResourceUnavailable)
	c.abandonHandover(cause)
	c.serving = NGConnection{}
	c.enter(Ended)
	c.emit(End{c.userPlanes.each(c.userPlanes.active, deactivated(cause))})
}

func deactivated(cause ngap.Cause) nf.RANReport {
	return nf.RANReport{UserPlane: nf.Deactivated, Cause: sbiCause(cause)}
}

func sbiCause(cause ngap.Cause) *nf.NGAPCause {
	if cause == 0 {
		return nil
	}
	return &nf.NGAPCause{Group: uint32(cause.Group() - 1), Value: uint32(cause.Value())}
}
