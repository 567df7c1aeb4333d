package relay

import (
	"cmp"
	"context"
	"errors"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// authenticateUAV forwards a Service-level-AA container, and returns the
// UAS-NF's answer in the result (5.4.5.3.2 case m).
func (j *routingJob) authenticateUAV(ctx context.Context, result *Result) error {
	container := nas.DecodeServiceLevelAA(result.Payload.Payload)
	request := &nf.UAVAuthentication{
		Subscriber: j.ue.Subscriber(j.uplink.Access), UAVID: result.Decision.UAVID,
		ServerAddress: container.ServerAddress.String(),
		PayloadType:   uint8(container.PayloadType), Payload: container.Payload,
	}
	var answer nf.UAVAnswer
	failure := j.callTarget(ctx, &result.Decision, "AuthenticateAuthorize", func(uas *nf.Instance) (err error) {
		answer, err = j.nfs.AuthenticateUAV(ctx, uas, request)
		return err
	})
	var payload []byte
	if failure == nil {
		payload, failure = uavContainer(answer)
	}
	if failure == nil && len(payload) > 0 {
		result.Downlink, failure = encodeDownlink(&nas.DLNASTransport{PayloadContainerType: nas.ServiceLevelAA, Payload: payload})
	}
	if failure != nil {
		result.failIf(failure)
		return nil // the NF's failure is in the result
	}
	answer.UAVID = cmp.Or(answer.UAVID, request.UAVID)
	return j.changeUE(ctx, func(d *transaction) error {
		noted := j.noteCallback(d, nf.UAVCallback)
		return unchangedUnless(d.applyUASNFResponse(answer) || noted)
	})
}

// UAVNotification passes a UAS-NF's later word on to the UE. A revocation
// marks the UE, whether or not it can be reached.
func (r *Relay) UAVNotification(ctx context.Context, n nf.UAVNotification) error {
	if n.Revoked {
		n.Result = nf.UAVRefused
	}
	payload, err := uavContainer(n.UAVAnswer)
	if err != nil {
		return err
	}
	_, err = r.changeUE(detach(ctx), n.UE, AnyNode, nil, func(d *transaction) error { return unchangedUnless(d.applyUASNFResponse(n.UAVAnswer)) })
	if err != nil || len(payload) == 0 {
		return err
	}
	_, err = r.Transfer(ctx, &nf.Transfer{UE: n.UE, PayloadType: nas.ServiceLevelAA, Payload: payload})
	if n.Revoked && (errors.Is(err, lifecycle.ErrUnreachable) || errors.Is(err, lifecycle.ErrHandoverOngoing)) {
		return nil // the UE learns of it from the #79 that its next request gets
	}
	return err
}

func (d *transaction) applyUASNFResponse(answer nf.UAVAnswer) (changed bool) {
	was := d.UAS
	d.UAS.UAVID = cmp.Or(answer.UAVID, was.UAVID)
	d.UAS.CorrelationID = cmp.Or(answer.CorrelationID, was.CorrelationID)
	if answer.Result != 0 {
		d.UAS.Revoked = answer.Result == nf.UAVRefused
	}
	return d.UAS != was
}

// uavContainer encodes what a UAS-NF has for the UE; that may be nothing.
func uavContainer(answer nf.UAVAnswer) ([]byte, error) {
	var container nas.ServiceLevelAAContainer
	if len(answer.Payload) > 0 {
		container.PayloadType, container.Payload = nas.AAPayloadType(answer.PayloadType), answer.Payload
	}
	switch answer.Result {
	case nf.UAVAuthorized:
		container.DeviceID, container.Response.ServiceLevel = answer.UAVID, nas.AASuccessful
	case nf.UAVRefused:
		container.Response.ServiceLevel = nas.AANotSuccessful
	}
	if answer.Result == 0 && len(answer.Payload) == 0 {
		return nil, nil
	}
	if err := container.Validate(); err != nil {
		return nil, invalid("no Service-level-AA container can carry this: %v", err)
	}
	return container.Encode(), nil
}
