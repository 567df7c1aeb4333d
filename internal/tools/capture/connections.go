package capture

import (
	"net/netip"

	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/recent"
)

// rememberedUEs is how many other UEs may be active, at least, before a silent
// one is forgotten. It then comes back under a new number.
const rememberedUEs = 1 << 14

type connection struct {
	number    Connection
	location  ngap.UserLocation
	preparing bool // between HANDOVER REQUIRED and HANDOVER REQUEST
	ue        UE   // zero until [Reader.Next] needs it
}

// leg is a connection at one RAN node. In a handover it has two.
type leg struct {
	*connection
	amfID    ngap.AMFUENGAPID
	hasAMFID bool
}

// ranKey is an ID that a RAN node gave out.
type ranKey struct {
	association Association
	id          ngap.RANUENGAPID
}

// amfKey is an ID that an AMF gave out.
type amfKey struct {
	amf netip.Addr
	id  uint64
}

// connectionTracker tells which PDUs belong to the same connection.
type connectionTracker struct {
	count   Connection
	byRANID *recent.Map[ranKey, leg]
	byAMFID *recent.Map[amfKey, *connection]
	// An AMF may give a handover's target a new ID, but passes the source's container on as it is.
	byContainer *recent.Map[string, *connection]
	amfs        *recent.Map[netip.AddrPort, struct{}]
}

func newConnectionTracker() *connectionTracker {
	return &connectionTracker{
		byRANID:     recent.New[ranKey, leg](rememberedUEs),
		byAMFID:     recent.New[amfKey, *connection](rememberedUEs),
		byContainer: recent.New[string, *connection](fragmentMemory),
		amfs:        recent.New[netip.AddrPort, struct{}](rememberedFlows),
	}
}

// orient finds out which end of the route is the AMF.
func (t *connectionTracker) orient(p *PDU, route path) {
	direction, fixed := directionOf(p.Message)
	if !fixed && route.from != route.to {
		if _, fromAMF := t.amfs.Get(route.from); fromAMF || route.from.Port() == ngapPort && route.to.Port() != ngapPort {
			direction = Downlink
		}
	}
	if p.Direction = direction; direction == Downlink {
		route = route.back()
	}
	if p.Association = (Association{route.from, route.to}); fixed {
		t.amfs.Put(route.to, struct{}{})
	}
}

// follow finds the connection of a PDU, and notes what the PDU says about it.
func (t *connectionTracker) follow(p *PDU) {
	if !p.IDs.HasAMF && !p.IDs.HasRAN && len(p.NASPDUs) == 0 {
		return
	}
	c := t.lookUp(p)
	if c == nil {
		t.count++
		c = &connection{number: t.count}
	}
	if p.IDs.HasRAN || !p.IDs.HasAMF {
		// The AMF may answer a path switch with a new ID.
		_, switching := p.Message.(*ngap.PathSwitchRequest)
		t.byRANID.Put(ranKey{p.Association, p.IDs.RAN}, leg{c, p.IDs.AMF, p.IDs.HasAMF && !switching})
	}
	if p.IDs.HasAMF {
		t.byAMFID.Put(amfKey{p.Association.AMF.Addr(), uint64(p.IDs.AMF)}, c)
	}
	if m, ok := p.Message.(*ngap.HandoverRequired); ok {
		c.preparing = true
		t.byContainer.PutWeighing(string(m.SourceToTarget), c, len(m.SourceToTarget)+fragmentOverhead)
	}
	if !p.Location.IsZero() {
		c.location = p.Location
	}
	p.connection, p.Connection, p.Location = c, c.number, c.location
}

func (t *connectionTracker) lookUp(p *PDU) *connection {
	byAMFID, _ := t.byAMFID.Get(amfKey{p.Association.AMF.Addr(), uint64(p.IDs.AMF)})
	switch m := p.Message.(type) {
	case *ngap.InitialUEMessage: // its RAN ID may have been another UE's
		return nil
	case *ngap.HandoverRequest:
		source, _ := t.byContainer.Get(string(m.SourceToTarget))
		if source == nil || byAMFID != nil && byAMFID.preparing { // simulators give every UE the same container
			source = byAMFID
		}
		if source != nil {
			source.preparing = false
		}
		return source
	case *ngap.HandoverRequestAcknowledge, *ngap.HandoverNotify, *ngap.PathSwitchRequest:
		return byAMFID
	}
	if p.IDs.HasAMF && !p.IDs.HasRAN {
		return byAMFID
	}
	l, _ := t.byRANID.Get(ranKey{p.Association, p.IDs.RAN})
	if l.hasAMFID && p.IDs.HasAMF && l.amfID != p.IDs.AMF {
		return nil
	}
	return l.connection
}
