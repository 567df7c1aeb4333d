package ngran

import (
	"cmp"
	"context"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// SessionRequest is what a UE asks of a session. The zero value is session 1, and leaves the rest to the network.
type SessionRequest struct {
	ID        nas.PDUSessionID
	SNSSAI    nas.SNSSAI
	DNN       nas.DNN
	Emergency bool
}

// Establish is the PDU session establishment (TS 24.501 6.4.1).
func (ue *UE) Establish(ctx context.Context, r SessionRequest) error {
	m := nas.ULNASTransport{RequestType: nas.InitialRequest, SNSSAI: r.SNSSAI, DNN: r.DNN}
	if r.Emergency {
		m.RequestType = nas.InitialEmergencyRequest
	}
	return ue.manage(ctx, m, cmp.Or(r.ID, 1), nas.SMEstablishmentRequest, nas.SMEstablishmentAccept)
}

// Modify is the UE-requested PDU session modification (6.4.2).
func (ue *UE) Modify(ctx context.Context, id nas.PDUSessionID) error {
	return ue.manage(ctx, nas.ULNASTransport{RequestType: nas.ModificationRequest}, id, nas.SMModificationRequest, nas.SMModificationCommand)
}

// Release is the UE-requested PDU session release (6.4.3).
func (ue *UE) Release(ctx context.Context, id nas.PDUSessionID) error {
	return ue.manage(ctx, nas.ULNASTransport{}, id, nas.SMReleaseRequest, nas.SMReleaseCommand)
}

// SendSM sends a 5GSM message that has no answer.
func (ue *UE) SendSM(id nas.PDUSessionID, t nas.SMMessageType) error {
	return ue.Send(withSM(nas.ULNASTransport{}, payload.NewSM(id, t)))
}

// Forget is a local release, of which the network learns from the next PDU session status.
func (ue *UE) Forget(id nas.PDUSessionID) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	ue.state.Sessions &^= nas.SessionsOf(id)
}

// manage runs a 5GSM procedure, which ends with the success or with a reject.
func (ue *UE) manage(ctx context.Context, m nas.ULNASTransport, id nas.PDUSessionID, request, success nas.SMMessageType) error {
	var answer payload.SM
	err := ue.transport(ctx, func(pti uint8) *nas.ULNASTransport {
		return withSM(m, payload.SM{SMHeader: nas.SMHeader{PDUSessionID: id, PTI: pti, MessageType: request}})
	}, func(d *nas.DLNASTransport, pti uint8) bool {
		answer, _ = payload.DecodeSM(d.Payload)
		return d.PayloadContainerType == nas.N1SM && answer.PDUSessionID == id && answer.PTI == pti
	})
	if err == nil && answer.MessageType != success {
		return fmt.Errorf("%v with 5GSM cause #%d", answer.MessageType, answer.Cause)
	}
	return err
}

func withSM(m nas.ULNASTransport, sm payload.SM) *nas.ULNASTransport {
	m.PayloadContainerType, m.Payload, m.PDUSessionID, m.HasPDUSessionID = nas.N1SM, sm.Encode(), sm.PDUSessionID, true
	return &m
}

// SendSMS sends a short message, and waits for the network's report.
func (ue *UE) SendSMS(ctx context.Context, text string) error {
	return ue.transport(ctx, func(reference uint8) *nas.ULNASTransport {
		sms := payload.SMS{Kind: payload.SMSData, Reference: reference, Text: text}
		return &nas.ULNASTransport{PayloadContainerType: nas.SMS, Payload: sms.Encode(false)}
	}, func(d *nas.DLNASTransport, reference uint8) bool {
		report, _ := payload.DecodeSMS(d.Payload, true)
		return d.PayloadContainerType == nas.SMS && report.Kind == payload.SMSReport && report.Reference == reference
	})
}

// transport runs a transaction with an NF, after a service request if the UE is idle.
func (ue *UE) transport(ctx context.Context, first func(pti uint8) *nas.ULNASTransport, isLast func(*nas.DLNASTransport, uint8) bool) error {
	if !ue.State().Connected {
		if err := ue.RequestService(ctx); err != nil {
			return err
		}
	}
	const maxPTI = 254
	var pti uint8
	return ue.procedure(ctx, func(e Event) bool {
		d, ok := e.NAS.(*nas.DLNASTransport)
		return ok && isLast(d, pti)
	}, func() error {
		if ue.connection == nil {
			return ErrReleased
		}
		ue.pti = ue.pti%maxPTI + 1
		pti = ue.pti
		return ue.send(first(pti))
	})
}

// answerPayload plays the layers above 5GMM. A returned payload needs no answer.
func (ue *UE) answerPayload(d *nas.DLNASTransport) {
	answer := func(data []byte) {
		ue.answer(&nas.ULNASTransport{PayloadContainerType: d.PayloadContainerType, Payload: data, AdditionalInformation: d.AdditionalInformation})
	}
	switch t := d.PayloadContainerType; {
	case d.Cause != 0:
	case t == nas.N1SM:
		ue.answerSM(d.Payload)
	case t == nas.SMS:
		sms, _ := payload.DecodeSMS(d.Payload, true)
		for _, sms.Kind = range sms.Kind.Answers() {
			answer(sms.Encode(false))
		}
	case t == nas.LPP:
		answer(payload.LPPResponse)
	case t == nas.UEPolicy:
		answer(payload.UEPolicyComplete)
	}
}

func (ue *UE) answerSM(data []byte) {
	switch sm, _ := payload.DecodeSM(data); sm.MessageType {
	case nas.SMEstablishmentAccept:
		ue.state.Sessions |= nas.SessionsOf(sm.PDUSessionID)
	case nas.SMModificationCommand:
		ue.answer(withSM(nas.ULNASTransport{}, sm.Reply(nas.SMModificationComplete)))
	case nas.SMReleaseCommand:
		ue.state.Sessions &^= nas.SessionsOf(sm.PDUSessionID)
		ue.answer(withSM(nas.ULNASTransport{}, sm.Reply(nas.SMReleaseComplete)))
	}
}
