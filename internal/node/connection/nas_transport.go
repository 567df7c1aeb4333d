package connection

// Clause 8.6, transport of NAS messages, and 8.10, that of NRPPa.

import (
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

// maxUndelivered bounds the NAS messages that are kept for later.
const maxUndelivered = 8

var nasNotDelivered = define(Signalling, "nas_not_delivered", "8.6.4", "The UE has probably lost its radio link; the sender's timer repeats the message.")

// Takes reports whether a [Downlink] can go now, with N2 information or without.
// Otherwise it has to wait for a later state, if there is one.
func (c *Connection) Takes(n2 bool) bool {
	return c.state == Established || c.state == SettingUp && !n2 && !c.acceptPending
}

func (c *Connection) uplink(m *ngap.UplinkNASTransport) {
	if c.state != Releasing {
		c.moveTo(m.Location)
		c.acceptDelivered()
		c.emit(Uplink{m.NASPDU})
	}
}

func (c *Connection) downlink(d Downlink) {
	switch {
	case d.N2.IsZero():
		c.sendNAS(d.NAS)
	case d.N2.Type == nf.N2NRPPaPDU:
		c.sendNAS(d.NAS)
		c.send(&ngap.DownlinkUEAssociatedNRPPaTransport{UEIDs: c.serving.UEIDs, RoutingID: []byte(d.RoutingID), NRPPaPDU: d.N2.Data})
	default:
		c.sessionDownlink(d)
	}
}

func (c *Connection) sendNAS(pdu []byte) {
	switch {
	case len(pdu) == 0 || c.state == Releasing:
	case c.state == Executing || c.acceptPending:
		c.keep(pdu)
	default:
		c.send(&ngap.DownlinkNASTransport{UEIDs: c.serving.UEIDs, NASPDU: pdu})
	}
}

func (c *Connection) notDelivered(m *ngap.NASNonDeliveryIndication) {
	if m.Cause == ngap.CauseNGIntraSystemHandoverTriggered || m.Cause == ngap.CauseXnHandoverTriggered {
		c.keep(m.NASPDU)
		return
	}
	c.refuse(nasNotDelivered, "the gNB returned a NAS message with the cause %v", m.Cause)
}

func (c *Connection) keep(pdu []byte) {
	if len(c.undelivered) == maxUndelivered {
		c.refuse(nasNotDelivered, "%d NAS messages already wait for a context setup or a handover", maxUndelivered)
		return
	}
	c.undelivered = append(c.undelivered, pdu)
}

// resume ends a handover, whether it took place or not.
func (c *Connection) resume() {
	c.handover = nil
	c.enter(Established)
	c.sendUndelivered()
}

func (c *Connection) acceptDelivered() {
	if c.acceptPending {
		c.acceptPending = false
		c.sendUndelivered()
	}
}

func (c *Connection) sendUndelivered() {
	for _, pdu := range c.undelivered {
		c.sendNAS(pdu)
	}
	c.undelivered = nil
}
