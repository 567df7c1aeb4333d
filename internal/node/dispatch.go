package node

import (
	"errors"
	"fmt"
	"time"

	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/connection"
)

// maxQueued bounds the PDUs that wait for one connection.
const maxQueued = 256

// receive is the node's entry point for a PDU. It never waits.
func (n *Node) receive(a *association, pdu []byte) {
	m, err := ngap.Decode(pdu)
	if fault, ok := errors.AsType[*ngap.Error](err); ok {
		n.undecodable(a, fault, m == nil)
	}
	if m == nil {
		return
	}
	n.observer.metrics.received.count(ngap.KindOf(m))
	if setup, ok := m.(*ngap.NGSetupRequest); ok {
		n.ngSetup(a, setup)
		return
	}
	if a.gnb.Load() == nil {
		n.refusePDU(a, m, notSetUp, ngap.CauseMessageNotCompatibleWithReceiverState, "came before a successful NG Setup")
		return
	}
	switch m := m.(type) {
	case *ngap.RANConfigurationUpdate:
		n.updateConfiguration(a, m)
	case *ngap.NGReset:
		n.wakeLost(n.gnbs.reset(a, m.Connections))
		n.send(a, &ngap.NGResetAcknowledge{Connections: m.Connections})
	case *ngap.InitialUEMessage:
		n.initialUEMessage(a, m)
	case *ngap.PathSwitchRequest:
		if b := n.gnbs.findAnywhere(m.AMF); b != nil {
			n.pass(b.ue, a, m)
		} else {
			n.refusePathSwitch(a, m)
		}
	default:
		n.dispatch(a, m)
	}
}

func (n *Node) refusePathSwitch(a *association, m *ngap.PathSwitchRequest) {
	n.observer.refusedRAN(a, unknownSource, fmt.Sprintf("no connection has the AMF UE NGAP ID %d", m.AMF))
	n.send(a, connection.PathSwitchFailure(m, ngap.CauseUnknownLocalUENGAPID))
}

// undecodable answers by TS 38.413 clause 10. A procedure whose response was
// faulty ends by its time limit.
func (n *Node) undecodable(a *association, fault *ngap.Error, refused bool) {
	if setup, ok := fault.Partial.(*ngap.NGSetupRequest); ok && refused && a.gnb.Load() == nil {
		n.refuseGNB(a, &gnb{*setup, time.Now()}, setupMalformed, fault.Error())
	} else {
		n.observer.refusedRAN(a, pduMalformed, fault.Error())
	}
	if reply := fault.Reply(); reply != nil {
		n.send(a, reply)
	}
}

// dispatch finds the UE that a message is about.
func (n *Node) dispatch(a *association, m ngap.Message) {
	ids := ngap.IDsOf(m)
	if b := n.gnbs.find(a, ids); b != nil {
		n.pass(b.ue, a, m)
		return
	}
	switch m := m.(type) {
	case *ngap.UEContextReleaseComplete: // the connection was not kept for it
	case *ngap.ErrorIndication:
		n.observer.refusedRAN(a, gnbError, fmt.Sprintf("the gNB reports the error %v", m.Cause))
	default:
		if ids.HasAMF || ids.HasRAN {
			n.refusePDU(a, m, unknownConnection, ngap.CauseUnknownLocalUENGAPID, fmt.Sprintf("has the AMF UE NGAP ID %d, which is none of this gNB's", ids.AMF))
		} else {
			n.refusePDU(a, m, notForAMF, ngap.CauseMessageNotCompatibleWithReceiverState, "belongs to no procedure of the node")
		}
	}
}

func (n *Node) refusePDU(a *association, m ngap.Message, c *code, cause ngap.Cause, what string) {
	n.observer.refusedRAN(a, c, ngap.KindOf(m).String()+" "+what)
	if _, itself := m.(*ngap.ErrorIndication); !itself {
		n.send(a, &ngap.ErrorIndication{OptionalIDs: ngap.IDsOf(m), Cause: cause})
	}
}

// pass queues a message for its UE.
func (n *Node) pass(u *ue, from *association, m ngap.Message) {
	if u.queued.Add(1) > maxQueued {
		u.queued.Add(-1)
		n.refusePDU(from, m, queueFull, ngap.CauseControlProcessingOverload, fmt.Sprintf("is dropped, since %d PDUs of its UE wait", maxQueued))
		return
	}
	u.post(func() {
		u.queued.Add(-1)
		u.receive(from, m)
	})
}

func (n *Node) initialUEMessage(a *association, m *ngap.InitialUEMessage) {
	ng := connection.NGConnection{Association: a.id, UEIDs: ngap.UEIDs{AMF: n.gnbs.newAMFID(), RAN: m.RAN}, HasRAN: true}
	if !n.admitUE(m) {
		n.observer.refusedRAN(a, overloaded, fmt.Sprintf("%d UEs are not yet authenticated, which is the limit", n.options.NGAP.Limits.UnauthenticatedUEs))
		n.send(a, &ngap.UEContextReleaseCommand{UEIDs: ng.UEIDs, Cause: ngap.CauseControlProcessingOverload})
		return
	}
	n.connect(ng, m)
}
