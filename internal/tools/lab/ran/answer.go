package ran

import (
	"context"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// answerNAS is the UE's side of a downlink. A returned payload needs no answer.
func (ue *UE) answerNAS(ctx context.Context, d *Downlink, from *pb.Downlink) error {
	if d.Cause != 0 {
		return nil
	}
	answer := nas.ULNASTransport{PayloadContainerType: d.PayloadContainerType, AdditionalInformation: d.AdditionalInformation}
	switch d.PayloadContainerType {
	case nas.N1SM:
		return ue.answerSM(ctx, d, from.Session.GetGeneration())
	case nas.SMS:
		return ue.answerSMS(ctx, d)
	case nas.LPP:
		answer.Payload = payload.LPPResponse
	case nas.UEPolicy:
		answer.Payload = payload.UEPolicyComplete
	case nas.SOR, nas.UEParametersUpdate:
		answer.Payload = payload.Acknowledgement
	case nas.ServiceLevelAA:
		if challenge := nas.DecodeServiceLevelAA(d.Payload).Payload; len(challenge) > 0 {
			answer.Payload = ue.uavContainer(challenge)
		}
	}
	if answer.Payload == nil {
		return nil
	}
	return ue.transport(ctx, d.Access, answer)
}

func (ue *UE) answerSM(ctx context.Context, d *Downlink, generation uint64) error {
	old := ue.session(d.Session)
	var answer payload.SM
	switch d.SM.MessageType {
	case nas.SMEstablishmentAccept:
		ue.changeSession(&pb.SessionRef{PduSessionId: uint32(d.Session)}, func(s *Session) {
			s.Accepted, s.UserPlane, s.generation = true, d.N2 != "", generation
		})
		return nil
	case nas.SMEstablishmentReject:
		ue.Forget(d.Session)
		return nil
	case nas.SMServiceLevelAuthenticationCommand: // 6.3.1A
		answer = d.SM.Reply(nas.SMServiceLevelAuthenticationComplete)
		answer.ServiceLevelAA = ue.uavContainer(nas.DecodeServiceLevelAA(d.SM.ServiceLevelAA).Payload)
	case nas.SMModificationCommand: // 6.3.2
		answer = d.SM.Reply(nas.SMModificationComplete)
	case nas.SMReleaseCommand: // 6.3.3
		answer = d.SM.Reply(nas.SMReleaseComplete)
		defer ue.Forget(d.Session) // only then is its ID free
	default:
		return nil
	}
	if err := ue.transport(ctx, d.Access, smTransport(answer)); err != nil || d.SM.Cause != payload.ReactivationRequested {
		return err
	}
	return ue.reestablish(ctx, old, d.SM.MessageType == nas.SMModificationCommand)
}

// reestablish follows cause #39 with a request for the same slice and DNN. After
// a modification the old session stays, and the request names it (SSC mode 3).
func (ue *UE) reestablish(ctx context.Context, old Session, oldStays bool) error {
	r := Request{Access: old.Access, SNSSAI: old.SNSSAI, DNN: old.DNN, SSCMode: old.SSCMode, AsUAV: old.AsUAV}
	if oldStays {
		r.Replaces = old.ID
	}
	if _, err := ue.reserve(&r); err != nil {
		return err
	}
	err := ue.request(ctx, r)
	if err != nil {
		ue.Forget(r.ID)
	}
	return err
}

// answerSMS acknowledges each CP-DATA, and reports that a short message has arrived (TS 24.011).
func (ue *UE) answerSMS(ctx context.Context, d *Downlink) error {
	sms, _ := payload.DecodeSMS(d.Payload, true)
	for _, kind := range sms.Kind.Answers() {
		sms.Kind = kind
		if err := ue.transport(ctx, d.Access, nas.ULNASTransport{PayloadContainerType: nas.SMS, Payload: sms.Encode(false)}); err != nil {
			return err
		}
	}
	return nil
}
