package ran

import (
	"context"
	"errors"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// ErrNotAuthorized is the end of an authentication that the UAS-NF has refused.
var ErrNotAuthorized = errors.New("the UAV is not authorized")

// SendSMS sends a short message, and waits for the network's report.
func (ue *UE) SendSMS(ctx context.Context, text string) error {
	sms := payload.SMS{Kind: payload.SMSData, Reference: ue.newTransaction(), Text: text}
	_, err := ue.Await(ctx, func(d *Downlink) bool {
		report, _ := payload.DecodeSMS(d.Payload, true)
		return IsPayload(nas.SMS)(d) && report.Kind == payload.SMSReport && report.Reference == sms.Reference
	}, func() error { return ue.SendPayload(ctx, nas.SMS, sms.Encode(false)) })
	return err
}

// SendData sends CIoT user data over the control plane.
func (ue *UE) SendData(ctx context.Context, id nas.PDUSessionID, packet []byte, expected nas.DDX) error {
	return ue.transport(ctx, nas.Access3GPP, nas.ULNASTransport{
		PayloadContainerType: nas.CIoTUserData, Payload: packet, PDUSessionID: id, HasPDUSessionID: true, DDX: expected,
	})
}

// AuthenticateUAV is the service-level authentication at registration (TS 24.501 5.4.5.2.2 case i).
func (ue *UE) AuthenticateUAV(ctx context.Context) error {
	d, err := ue.Await(ctx, IsVerdict, func() error { return ue.SendPayload(ctx, nas.ServiceLevelAA, ue.uavContainer(nil)) })
	if err == nil && nas.DecodeServiceLevelAA(d.Payload).Response.ServiceLevel != nas.AASuccessful {
		return ErrNotAuthorized
	}
	return err
}

// IsVerdict matches the end of a service-level authentication outside a session.
func IsVerdict(d *Downlink) bool {
	return IsPayload(nas.ServiceLevelAA)(d) && nas.DecodeServiceLevelAA(d.Payload).Response.ServiceLevel != nas.AANoInformation
}

// uavContainer returns the UAV ID, with the answer to a challenge if there is one.
func (ue *UE) uavContainer(challenge []byte) []byte {
	container := nas.ServiceLevelAAContainer{DeviceID: ue.MMContext().UAVID}
	if len(challenge) > 0 {
		container.PayloadType, container.Payload = nas.AAPayloadUUAA, payload.Response(challenge)
		if ue.behaves().FailsChallenges {
			container.Payload = challenge
		}
	}
	return container.Encode()
}

// Deliver has the node send a container that no NF can send over the SBI, and
// waits until the UE has answered it.
func (ue *UE) Deliver(ctx context.Context, t nas.PayloadContainerType, container []byte) error {
	_, err := ue.Await(ctx, IsPayload(t), func() error {
		defer ue.observeSent("SendDownlink: " + t.String())()
		_, err := ue.node.client.SendDownlink(ctx, &pb.SendDownlinkRequest{
			UeId: string(ue.id), Node: ue.node.options.Name, PayloadContainerType: pb.PayloadContainerType(t), Payload: container,
		})
		return err
	})
	return err
}
