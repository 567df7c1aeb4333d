package node

import (
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// receive takes a message that was queued for the connection.
func (u *ue) receive(from *association, m ngap.Message) {
	if u.ended() {
		// An error about other messages could hit a connection that has the RAN's ID by now.
		if request, ok := m.(*ngap.PathSwitchRequest); ok {
			u.node.refusePathSwitch(from, request)
		}
		return
	}
	event := connection.Received{From: from.id, Message: m}
	if required, ok := m.(*ngap.HandoverRequired); ok {
		event.Target = u.node.gnbs.target(required.Target.NodeID)
	}
	u.noteNGAP(partyGNB, partyAMF, m)
	u.stepN2(event)
}

// stepN2 gives the connection an event, and performs what it decides.
func (u *ue) stepN2(event connection.Event) {
	if u.n2 == nil {
		return
	}
	effects := u.n2.Step(time.Now(), event)
	u.rebind()
	for _, effect := range effects {
		switch e := effect.(type) {
		case connection.Send:
			u.send(e)
		case connection.Uplink:
			_ = u.stepGMM(gmm.Uplink{PDU: e.PDU, Cell: u.cell()})
		case connection.Report:
			u.report(e.Updates)
		case connection.Ask:
			results, _ := u.ask(e.Updates) // a failure gives none, and has been reported
			u.stepN2(connection.Answer{Results: results})
		case connection.NRPPa:
			u.forwardNRPPa(e)
		case connection.RadioCapability:
			u.radio = e
		case connection.Succeeded:
			u.succeeded(string(e.Procedure), "")
		case connection.Refusal:
			u.refused(refusalOf(e.Code, e.Reason))
		case connection.End:
			u.end = &e
		}
	}
}

func (u *ue) send(e connection.Send) {
	a := u.node.gnbs.association(e.To)
	if a == nil {
		u.unsent = errAssociationClosed
		return
	}
	u.noteNGAP(partyAMF, partyGNB, e.Message)
	if !u.node.send(a, e.Message) {
		u.unsent = errNotEncoded
	}
}

// rebind makes the table agree with the connection.
func (u *ue) rebind() {
	serving, target := u.n2.NGConnections()
	if u.target != nil && u.target.NGConnection == serving { // a handover is complete
		u.serving, u.target = u.target, u.serving
	}
	u.bind(&u.target, target)
	u.bind(&u.serving, serving)
}

func (u *ue) bind(b **binding, ng connection.NGConnection) {
	if *b == nil && ng.Association == 0 || *b != nil && (*b).NGConnection == ng {
		return
	}
	var lost *binding
	if *b, lost = u.node.gnbs.rebind(u, *b, ng); lost != nil {
		lost.ue.post(func() {})
	}
}

// cell returns where the UE is, for 5GMM.
func (u *ue) cell() gmm.Cell {
	location := u.n2.Location()
	cell := gmm.Cell{PLMN: location.TAI.PLMN, Location: locationOf(location)}
	if u.serving != nil && u.serving.association != nil {
		if g := u.serving.association.gnb.Load(); g != nil {
			cell.Slices = g.slicesIn(location.TAI)
		}
	}
	return cell
}

func locationOf(l ngap.UserLocation) nf.Location {
	location := nf.Location{TAC: l.TAI.TAC, HasTAC: l.RAT == ngap.NR || l.RAT == ngap.EUTRA, CellID: l.Cell.ID}
	if l.RAT == ngap.EUTRA {
		location.RAT = nf.EUTRA
	}
	return location
}
