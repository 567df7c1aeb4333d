package node

import (
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/connection"
)

// A binding is the table's entry for one NG connection.
type binding struct {
	connection.NGConnection
	association *association // nil if it was gone from the start
	ue          *ue
	// lost is set when the table drops the entry by itself. The UE looks at it
	// before each job, so it never uses IDs that the RAN node has given up.
	lost atomic.Bool
}

// newAMFID is never zero, which UERANSIM's gNB takes for absent.
func (t *gnbTable) newAMFID() ngap.AMFUENGAPID {
	t.mu.Lock()
	defer t.mu.Unlock()
	for {
		if t.lastAMFID = t.lastAMFID%ngap.MaxAMFUENGAPID + 1; t.bindings[t.lastAMFID] == nil {
			return t.lastAMFID
		}
	}
}

// rebind replaces one of a UE's bindings; either may be absent. If the RAN node
// has used its ID again, the earlier connection is lost (TS 38.413 10.6), and returned.
func (t *gnbTable) rebind(u *ue, old *binding, ng connection.NGConnection) (b, displaced *binding) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if old != nil {
		t.unbind(old)
	}
	if ng.Association == 0 {
		return nil, nil
	}
	a := t.associations[ng.Association]
	b = &binding{NGConnection: ng, association: a, ue: u}
	if a == nil {
		b.lost.Store(true)
		return b, b
	}
	if ng.HasRAN {
		if displaced = a.byRAN[ng.RAN]; displaced != nil {
			t.lose(displaced)
		}
		a.byRAN[ng.RAN] = b
	}
	t.bindings[ng.AMF], a.bindings[ng.AMF] = b, b
	return b, displaced
}

func (t *gnbTable) unbind(b *binding) {
	if t.bindings[b.AMF] == b {
		delete(t.bindings, b.AMF)
		delete(b.association.bindings, b.AMF)
		if b.HasRAN {
			delete(b.association.byRAN, b.RAN)
		}
	}
}

func (t *gnbTable) lose(b *binding) {
	b.lost.Store(true)
	t.unbind(b)
}

func (t *gnbTable) loseAll(a *association) (lost []*binding) {
	for _, b := range a.bindings {
		t.lose(b)
		lost = append(lost, b)
	}
	return lost
}

// reset drops some NG connections of an association, or if none is named, all.
func (t *gnbTable) reset(a *association, connections []ngap.OptionalIDs) (lost []*binding) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(connections) == 0 {
		return t.loseAll(a)
	}
	for _, ids := range connections {
		if b := a.binding(ids); b != nil {
			t.lose(b)
			lost = append(lost, b)
		}
	}
	return lost
}

func (a *association) binding(ids ngap.OptionalIDs) *binding {
	switch {
	case ids.HasAMF:
		return a.bindings[ids.AMF]
	case ids.HasRAN:
		return a.byRAN[ids.RAN]
	}
	return nil
}

// find looks among the RAN node's own connections, so it cannot act on another's UE.
func (t *gnbTable) find(a *association, ids ngap.OptionalIDs) *binding {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return a.binding(ids)
}

// findAnywhere is for a path switch, which names a connection of the source.
func (t *gnbTable) findAnywhere(id ngap.AMFUENGAPID) *binding {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.bindings[id]
}

// target returns an unused NG connection to a RAN node, or zero if that is not connected.
func (t *gnbTable) target(id ngap.RANNodeID) connection.NGConnection {
	t.mu.RLock()
	a := t.byNodeID[id]
	t.mu.RUnlock()
	if a == nil {
		return connection.NGConnection{}
	}
	return connection.NGConnection{Association: a.id, UEIDs: ngap.UEIDs{AMF: t.newAMFID()}}
}
