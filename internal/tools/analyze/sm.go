package analyze

import (
	"cmp"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
)

// smRequests are the 5GSM messages with which a UE begins a procedure.
var smRequests = map[nas.SMMessageType]Kind{
	nas.SMEstablishmentRequest: SessionEstablishment,
	nas.SMModificationRequest:  SessionModification,
	nas.SMReleaseRequest:       SessionRelease,
}

func (a *analyzer) readUplinkTransport(whole *nas.ULNASTransport) {
	entries, _ := whole.Entries() // a broken entry says nothing about a session
	for _, ul := range append(entries, *whole) {
		m, ok := nas.ReadSM(ul.Payload)
		if !ok || ul.PayloadContainerType != nas.N1SM {
			continue
		}
		kind, isRequest := smRequests[m.MessageType]
		if !isRequest {
			a.readSM(&m)
			continue
		}
		p := a.begin(&a.ue.party, kind, m.PDUSessionID, m.PTI, join(", ", fmt.Sprint("session ", m.PDUSessionID),
			given("slice %v", ul.SNSSAI), given("DNN %s", ul.DNN), m.SessionType.String(), smCause(m.Cause).text()))
		p.SNSSAI, p.DNN, p.sessionType = ul.SNSSAI, ul.DNN, m.SessionType
	}
}

func (a *analyzer) readDownlinkTransport(whole *nas.DLNASTransport) {
	entries, _ := whole.Entries()
	for _, dl := range append(entries, *whole) {
		m, isSM := nas.ReadSM(dl.Payload)
		isSM = isSM && dl.PayloadContainerType == nas.N1SM
		_, returned := smRequests[m.MessageType]
		switch {
		case isSM && !returned && (dl.Cause == 0 || m.Cause != 0):
			a.readSM(&m)
		case dl.Cause != 0:
			a.readReturnedPayload(&dl, m.SMHeader)
		}
	}
}

// readReturnedPayload reads the AMF's own refusal (TS 24.501 5.4.5.3.1).
func (a *analyzer) readReturnedPayload(dl *nas.DLNASTransport, header nas.SMHeader) {
	kind, session := smRequests[header.MessageType], cmp.Or(header.PDUSessionID, dl.PDUSessionID)
	if kind == "" || dl.PayloadContainerType != nas.N1SM {
		kind = PayloadTransfer
		if a.ue.waiting(SessionEstablishment, session) != nil { // an AMF that does not return the request itself
			kind = SessionEstablishment
		}
	}
	a.answer(&a.ue.party, kind, session, Rejected, mmCause(dl.Cause), func(p *pending) {
		a.explainSession(p)
		if kind == PayloadTransfer {
			p.Request = dl.PayloadContainerType.String()
		}
		if dl.HasBackOff {
			p.find("the UE is told to back off: %v", dl.BackOff)
		}
	})
}

// readSM follows the procedures of 5GSM (TS 24.501 6.3 and 6.4), but for a UE's requests.
func (a *analyzer) readSM(m *nas.SMMessage) {
	a.message = m.MessageType.String()
	s, session, cause := &a.ue.party, m.PDUSessionID, smCause(m.Cause)
	switch m.MessageType {
	case nas.SMEstablishmentAccept:
		a.answer(s, SessionEstablishment, session, Accepted, cause, func(p *pending) {
			p.SNSSAI, p.DNN, p.Address, p.IPv6 = cmp.Or(m.SNSSAI, p.SNSSAI), cmp.Or(m.DNN, p.DNN), m.IPv4, m.IPv6
			a.network.noteAccepted(&p.Procedure)
		})
	case nas.SMEstablishmentReject:
		a.answer(s, SessionEstablishment, session, Rejected, cause, a.explainSession)
	case nas.SMModificationReject, nas.SMModificationCommandReject:
		a.answer(s, SessionModification, session, Rejected, cause, nil)
	case nas.SMReleaseReject:
		a.answer(s, SessionRelease, session, Rejected, cause, nil)
	case nas.SMModificationCommand:
		a.readSMCommand(SessionModification, m)
	case nas.SMReleaseCommand:
		a.readSMCommand(SessionRelease, m)
	case nas.SMModificationComplete:
		a.confirm(SessionModification, session)
	case nas.SMReleaseComplete:
		a.confirm(SessionRelease, session)
	case nas.SMStatus:
		a.answer(s, Status, session, Rejected, cause, a.explainSender("UE", "SMF"))
	default:
	}
}

// readSMCommand accepts the UE's request, or without a PTI begins the network's own procedure.
func (a *analyzer) readSMCommand(kind Kind, m *nas.SMMessage) {
	if p := a.ue.waiting(kind, m.PDUSessionID); p != nil && p.direction != a.pdu.Direction || p == nil && m.PTI != 0 {
		a.answer(&a.ue.party, kind, m.PDUSessionID, Accepted, nil, nil)
		return
	}
	a.begin(&a.ue.party, kind, m.PDUSessionID, m.PTI, join(", ", fmt.Sprint("session ", m.PDUSessionID), "by the network", smCause(m.Cause).text()))
	if p := a.ue.waiting(SessionEstablishment, m.PDUSessionID); p != nil && kind == SessionRelease {
		p.find("the SMF released the session in frame %d: %v", a.pdu.Frame, m.Cause)
	}
}
