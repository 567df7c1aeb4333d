package connection

import "github.com/amf-router/amf-router/internal/ngap"

var (
	inconsistentIDs = define(Signalling, "inconsistent_ue_ids", "10.6", "The gNB has mixed up two UEs; see its log.")
	unexpected      = define(Signalling, "unexpected_message", "10.4", "See the gNB's log for the procedure that it believes to be running.")
	errorIndicated  = define(Signalling, "error_indication", "8.7.5", "See the gNB's log for the message that it disliked.")
)

// receive lets only the RAN node that has the UE act on it, a path switch aside.
func (c *Connection) receive(e Received) {
	if m, ok := e.Message.(*ngap.PathSwitchRequest); ok {
		c.pathSwitch(e.From, m)
		return
	}
	ids := ngap.IDsOf(e.Message)
	serving, target := c.NGConnections()
	switch {
	case serving.is(e.From, ids):
		if !c.fromServing(e) {
			c.refuseInState(e)
		}
	case target.is(e.From, ids):
		if !c.fromTarget(e.Message) {
			c.refuseInState(e)
		}
	default:
		c.refuse(inconsistentIDs, "%v has AMF UE NGAP ID %d and RAN UE NGAP ID %d, which is no pair at that gNB", ngap.KindOf(e.Message), ids.AMF, ids.RAN)
		c.indicateError(e, ngap.CauseInconsistentRemoteUENGAPID)
	}
}

func (n NGConnection) is(from Association, ids ngap.OptionalIDs) bool {
	return from == n.Association && (!ids.HasAMF || ids.AMF == n.AMF) && (!ids.HasRAN || !n.HasRAN || ids.RAN == n.RAN)
}

// fromServing reports whether the message fits the state.
func (c *Connection) fromServing(e Received) bool {
	switch m := e.Message.(type) {
	case *ngap.UplinkNASTransport:
		c.uplink(m)
	case *ngap.NASNonDeliveryIndication:
		c.notDelivered(m)
	case *ngap.UplinkUEAssociatedNRPPaTransport:
		c.emit(NRPPa{string(m.RoutingID), m.NRPPaPDU})
	case *ngap.InitialContextSetupResponse:
		return c.contextSetUp(m)
	case *ngap.InitialContextSetupFailure:
		return c.contextRefused(m)
	case *ngap.UERadioCapabilityInfoIndication:
		c.radioCapability(m)
	case *ngap.UEContextReleaseRequest:
		c.release(m.Cause)
	case *ngap.UEContextReleaseComplete:
		c.moveTo(m.Location)
		c.end()
	case *ngap.HandoverRequired:
		c.handoverRequired(m, e.Target)
	case *ngap.HandoverCancel:
		c.handoverCancel(m)
	case *ngap.UplinkRANStatusTransfer:
		return c.ranStatus(m)
	case *ngap.ErrorIndication:
		if c.errorIndication(m) {
			c.lost(Lost{c.serving.Association, c.serving.AMF})
		}
	default:
		return c.state != Initial && c.aboutSessions(m)
	}
	return true
}

// errorIndication reports whether the sender has dropped the NG connection (10.6).
func (c *Connection) errorIndication(m *ngap.ErrorIndication) (dropped bool) {
	c.refuse(errorIndicated, "the gNB reports the error %v", m.Cause)
	return m.Cause == ngap.CauseUnknownLocalUENGAPID || m.Cause == ngap.CauseInconsistentRemoteUENGAPID
}

// refuseInState passes over what may have crossed the release command.
func (c *Connection) refuseInState(e Received) {
	if c.state != Releasing {
		c.refuse(unexpected, "%v does not fit a connection that is %v", ngap.KindOf(e.Message), c.state)
		c.indicateError(e, ngap.CauseMessageNotCompatibleWithReceiverState)
	}
}

func (c *Connection) indicateError(e Received, cause ngap.Cause) {
	if _, itself := e.Message.(*ngap.ErrorIndication); !itself {
		c.emit(Send{e.From, &ngap.ErrorIndication{OptionalIDs: ngap.IDsOf(e.Message), Cause: cause}})
	}
}
