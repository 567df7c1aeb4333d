package connection

// Clauses 8.4.1 to 8.4.7, and TS 23.502 4.9.1.3: N2 handover.

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

var (
	handoverUntimely    = define(Handover, "handover_untimely", "8.4.1.3", "The gNB tries again when the other procedure is over.")
	handoverUnsupported = define(Handover, "handover_type_unsupported", "8.4.1.3", "There is no N26: configure the gNB to redirect the UE instead.")
	targetUnknown       = define(Handover, "handover_target_unknown", "8.4.1.3", "Connect both gNBs to the same node, and compare the neighbour's ID with `amf-router gnb list`.")
	handoverRefused     = define(Handover, "handover_refused_by_smf", "8.4.1.3", "See the SMF's log: it must support N2 handover.")
	targetRefused       = define(Handover, "handover_refused_by_target", "8.4.2.3", "See the target gNB's log.")
	handoverCancelled   = define(Handover, "handover_cancelled", "8.4.5", "See the source gNB's log.")
)

type handover struct {
	target NGConnection
	// asked are the sessions whose SMFs have heard of it, requested those that the
	// target was asked to take, and admitted those that move.
	asked, requested, admitted nas.SessionSet
	// refused are those that their SMFs keep from moving.
	refused []ngap.Session
}

func (c *Connection) handoverRequired(m *ngap.HandoverRequired, target NGConnection) {
	cause := ngap.CauseUnknownTargetID
	switch {
	case c.state != Established:
		cause = ngap.CauseInteractionWithOtherProcedure
		c.refuse(handoverUntimely, "HANDOVER REQUIRED came for a connection that is %v", c.state)
	case m.Type != ngap.Intra5GS:
		cause = ngap.CauseHOTargetNotAllowed
		c.refuse(handoverUnsupported, "the handover is of the type %v, and only %v is supported", m.Type, ngap.Intra5GS)
	case target.Association == 0:
		c.refuse(targetUnknown, "the target, %v, is not connected to this node", m.Target.NodeID)
	default:
		id := m.Target.NodeID
		updates := c.userPlanes.add(nil, m.Sessions, n2HandoverRequired, nf.RANReport{
			Handover: nf.HandoverPreparing, Target: nf.HandoverTarget{TAC: m.Target.TAI.TAC, GNBID: id.ID, GNBIDBits: id.Bits},
		})
		c.handover = &handover{asked: updated(updates)}
		c.ask(updates, func(a Answer) { c.requestResources(m, target, a) })
		return
	}
	c.send(&ngap.HandoverPreparationFailure{UEIDs: c.serving.UEIDs, Cause: cause})
}

func (c *Connection) requestResources(m *ngap.HandoverRequired, target NGConnection, a Answer) {
	h := c.handover
	var sessions []ngap.SessionRequest
	for _, r := range a.Results {
		if r.N2.Type == nf.N2SetupRequest {
			h.requested |= nas.SessionsOf(r.Session.ID)
			sessions = append(sessions, ngap.SessionRequest{ID: r.Session.ID, SNSSAI: r.Session.SNSSAI, Transfer: r.N2.Data})
		}
	}
	if len(sessions) == 0 {
		c.refuse(handoverRefused, "no SMF prepared any of the sessions %v", h.asked.IDs())
		c.failPreparation(ngap.CauseHOFailureInTarget)
		return
	}
	_, h.refused = a.split(h.asked, nf.N2SetupRequest, n2HandoverPreparationFail)
	h.target = target
	c.emit(Send{target.Association, &ngap.HandoverRequest{
		AMF: target.AMF, Type: m.Type, Cause: m.Cause, UEAMBR: c.context.ambr, GUAMI: c.context.guami,
		SecurityCapabilities: c.context.capabilities, SecurityContext: c.context.nextHop(),
		Sessions: sessions, AllowedNSSAI: c.context.allowed, SourceToTarget: m.SourceToTarget,
	}})
	c.enter(Preparing)
}

// fromTarget reports whether the message fits the state.
func (c *Connection) fromTarget(message ngap.Message) bool {
	target := &c.handover.target
	switch m := message.(type) {
	case *ngap.HandoverRequestAcknowledge:
		if c.state != Preparing {
			return false
		}
		target.RAN, target.HasRAN = m.RAN, true
		c.resourcesAllocated(m)
	case *ngap.HandoverFailure:
		if c.state != Preparing {
			return false
		}
		*target = NGConnection{}
		c.refuse(targetRefused, "the target refused with the cause %v", m.Cause)
		c.failPreparation(cmp.Or(m.Cause, ngap.CauseHOFailureInTarget))
	case *ngap.HandoverNotify:
		if c.state != Executing {
			return false
		}
		c.handoverNotify(m)
	case *ngap.UEContextReleaseRequest:
		c.command(*target, m.Cause)
		c.lost(Lost{target.Association, target.AMF})
	case *ngap.ErrorIndication:
		if c.errorIndication(m) {
			c.lost(Lost{target.Association, target.AMF})
		}
	default:
		return false
	}
	return true
}

func (c *Connection) resourcesAllocated(m *ngap.HandoverRequestAcknowledge) {
	u, h, prepared := &c.userPlanes, c.handover, nf.RANReport{Handover: nf.HandoverPrepared}
	c.ask(u.add(u.add(nil, m.Sessions, n2HandoverAck, prepared), m.Failed, n2HandoverAllocationFail, prepared), func(a Answer) {
		admitted, released := a.split(h.requested, n2HandoverCommand, n2HandoverPreparationFail)
		if h.admitted = listed(admitted); h.admitted == 0 {
			c.refuse(handoverRefused, "no SMF took the target's resources for any of the sessions %v", h.requested.IDs())
			c.failPreparation(ngap.CauseHOFailureInTarget)
			return
		}
		c.send(&ngap.HandoverCommand{UEIDs: c.serving.UEIDs, Sessions: admitted, Released: append(released, h.refused...), TargetToSource: m.TargetToSource})
		c.enter(Executing)
	})
}

func (c *Connection) ranStatus(m *ngap.UplinkRANStatusTransfer) bool {
	if c.state != Executing {
		return false
	}
	target := c.handover.target
	c.emit(Send{target.Association, &ngap.DownlinkRANStatusTransfer{UEIDs: target.UEIDs, Container: m.Container}})
	return true
}

func (c *Connection) handoverNotify(m *ngap.HandoverNotify) {
	u, h, source := &c.userPlanes, c.handover, c.serving
	c.serving = h.target
	c.moveTo(m.Location)
	completed := u.each(h.admitted, nf.RANReport{Handover: nf.HandoverCompleted})
	// The source forwards data until the SMFs have switched the downlink.
	c.ask(append(completed, u.each(h.asked&^h.admitted, nf.RANReport{Handover: nf.HandoverCancelled})...), func(Answer) {
		c.command(source, ngap.CauseSuccessfulHandover)
		c.report(u.each(u.active&^h.admitted, deactivated(ngap.CausePartialHandover)))
		u.active = h.admitted
		c.emit(Succeeded{Handover})
		c.resume()
	})
}

// handoverCancel is acknowledged even if the handover has failed meanwhile.
func (c *Connection) handoverCancel(m *ngap.HandoverCancel) {
	running := c.handover != nil
	c.abandonHandover(ngap.CauseHandoverCancelled)
	c.send(&ngap.HandoverCancelAcknowledge{UEIDs: c.serving.UEIDs})
	if running {
		c.refuse(handoverCancelled, "the source cancelled with the cause %v", m.Cause)
		c.resume()
	}
}

func (c *Connection) failPreparation(cause ngap.Cause) {
	c.abandonHandover(cause)
	c.send(&ngap.HandoverPreparationFailure{UEIDs: c.serving.UEIDs, Cause: cause})
	c.resume()
}

// abandonHandover tells the target and the SMFs, if there is a handover.
func (c *Connection) abandonHandover(cause ngap.Cause) {
	if h := c.handover; h != nil {
		c.handover = nil
		c.command(h.target, cause)
		c.report(c.userPlanes.each(h.asked, nf.RANReport{Handover: nf.HandoverCancelled, Cause: sbiCause(cause)}))
	}
}
