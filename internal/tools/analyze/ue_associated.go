package analyze

import (
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/ngap"
)

// readUEAssociated follows the procedures of NGAP that are about one UE. Where its
// NAS messages are ciphered, they are all that shows of its sessions.
func (a *analyzer) readUEAssociated(ciphered bool) {
	s, unlisted := &a.ue.party, unlessFailed
	if ciphered {
		unlisted = nil
	}
	switch m := a.pdu.Message.(type) {
	case *ngap.InitialUEMessage:
		a.confirm(Paging, 0)
	case *ngap.Paging:
		a.begin(s, Paging, 0, 0, "")
	case *ngap.InitialContextSetupRequest:
		a.begin(s, ContextSetup, 0, 0, "").unlisted = unlisted
		a.beginResourceSetups(m.Sessions, unlisted)
	case *ngap.InitialContextSetupResponse:
		a.confirm(ContextSetup, 0)
		a.endResourceSetups(m.Sessions, m.Failed)
	case *ngap.InitialContextSetupFailure:
		a.answer(s, ContextSetup, 0, Rejected, n2Cause(m.Cause), nil)
		s.open = slices.DeleteFunc(s.open, func(p *pending) bool { return p.Kind == ResourceSetup })
	case *ngap.PDUSessionResourceSetupRequest:
		a.beginResourceSetups(m.Sessions, unlisted)
	case *ngap.PDUSessionResourceSetupResponse:
		a.endResourceSetups(m.Sessions, m.Failed)
	case *ngap.PDUSessionResourceModifyResponse:
		for _, failed := range m.Failed {
			a.answer(s, SessionModification, failed.ID, Rejected, n2Cause(ngap.UnsuccessfulTransferCause(failed.Transfer)), nil)
		}
	case *ngap.UEContextReleaseRequest:
		a.noteForOpen("the gNB asked to release the connection", m.Cause)
	case *ngap.UEContextReleaseCommand:
		a.noteForOpen("the AMF released the connection", m.Cause)
	case *ngap.NASNonDeliveryIndication:
		a.noteForOpen("the gNB could not deliver a NAS message", m.Cause)
	case *ngap.ErrorIndication:
		a.noteForOpen("an ErrorIndication came", m.Cause)
		a.readErrorIndication(s, m)
	default:
		a.readMobility(s)
	}
}

func (a *analyzer) readMobility(s *party) {
	switch m := a.pdu.Message.(type) {
	case *ngap.HandoverRequired:
		a.begin(s, Handover, 0, 0, fmt.Sprintf("to %v in %v", m.Target.NodeID, m.Target.TAI))
	case *ngap.HandoverNotify:
		a.answer(s, Handover, 0, Accepted, nil, nil)
	case *ngap.HandoverFailure:
		a.noteForOpen("the target refused", m.Cause)
	case *ngap.HandoverPreparationFailure:
		a.answer(s, Handover, 0, Rejected, n2Cause(m.Cause), nil)
	case *ngap.HandoverCancel:
		a.answer(s, Handover, 0, Cancelled, n2Cause(m.Cause), nil)
	case *ngap.PathSwitchRequest:
		a.begin(s, PathSwitch, 0, 0, fmt.Sprint("to ", m.Location.TAI))
	case *ngap.PathSwitchRequestAcknowledge:
		a.answer(s, PathSwitch, 0, Accepted, nil, nil)
	case *ngap.PathSwitchRequestFailure:
		var cause ngap.Cause
		if len(m.Released) > 0 {
			cause = ngap.TransferCause(m.Released[0].Transfer)
		}
		a.answer(s, PathSwitch, 0, Rejected, n2Cause(cause), nil)
	}
}

func (a *analyzer) beginResourceSetups(sessions []ngap.SessionRequest, unlisted []Outcome) {
	for _, session := range sessions {
		p := a.begin(&a.ue.party, ResourceSetup, session.ID, 0, fmt.Sprint("session ", session.ID))
		p.SNSSAI, p.unlisted = session.SNSSAI, unlisted
	}
}

func (a *analyzer) endResourceSetups(done, failed []ngap.Session) {
	for _, session := range done {
		a.confirm(ResourceSetup, session.ID)
	}
	for _, session := range failed {
		a.answer(&a.ue.party, ResourceSetup, session.ID, Rejected, n2Cause(ngap.UnsuccessfulTransferCause(session.Transfer)), a.explainSliceAtGNB)
	}
}

// noteForOpen adds a finding to the procedures that are open on the connection.
func (a *analyzer) noteForOpen(what string, cause ngap.Cause) {
	for _, p := range a.ue.open {
		if p.connection == a.pdu.Connection && !p.needsNoAnswer {
			p.find("%s in frame %d: %v", what, a.pdu.Frame, cause)
		}
	}
}

func (a *analyzer) readErrorIndication(s *party, m *ngap.ErrorIndication) {
	a.answer(s, ErrorIndication, 0, Rejected, n2Cause(m.Cause), func(p *pending) {
		if a.pdu.Association.AMF.IsValid() {
			a.explainSender("gNB", "AMF")(p)
		}
		explainDiagnostics(p, m.Diagnostics)
	})
}

func explainDiagnostics(p *pending, d *ngap.CriticalityDiagnostics) {
	if d == nil {
		return
	}
	if d.HasKind {
		p.find("it is about the %v", d.Kind)
	}
	for _, ie := range d.IEs {
		p.find("%v", ie)
	}
}
