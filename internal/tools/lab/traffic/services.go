package traffic

import (
	"context"
	"errors"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func (u *user) exchangeSMS(ctx context.Context) error {
	if err := u.SendSMS(ctx, "ping"); err != nil {
		return err
	}
	// The report's acknowledgement is the last of the exchange.
	_, err := u.Await(ctx, func(d *ran.Downlink) bool {
		sms, _ := payload.DecodeSMS(d.Payload, true)
		return sms.Kind == payload.SMSAck && sms.Terminating
	}, func() error { return u.core.SMSFs[0].SendSMS(ctx, u.ID(), "pong") })
	return err
}

func (u *user) beLocated(ctx context.Context) error {
	lmf := u.core.LMFs[u.random.IntN(len(u.core.LMFs))]
	_, byUE := lmf.Locate(ctx, u.ID())
	_, byRAN := lmf.Measure(ctx, u.ID())
	return errors.Join(byUE, byRAN)
}

// locationServices sends the other payloads for an LMF, as multiple payloads.
func (u *user) locationServices(ctx context.Context) error {
	entries := []nas.ULNASTransport{
		{PayloadContainerType: nas.LocationServices, Payload: payload.Opaque},
		{PayloadContainerType: nas.UPPCMI, Payload: payload.Opaque},
	}
	if ids := u.config.NFs[nf.LMF][0].RoutingIDs; len(ids) > 0 {
		entries = append(entries, nas.ULNASTransport{PayloadContainerType: nas.SLPP, Payload: payload.Opaque, AdditionalInformation: []byte(ids[0])})
	}
	message, err := nas.CombineUplinks(entries)
	if err != nil {
		return err
	}
	return u.Send(ctx, nas.Access3GPP, message.Encode())
}

func (u *user) takePolicy(ctx context.Context) error {
	_, err := u.core.PCFs[0].SendUEPolicy(ctx, u.ID())
	return err
}

func (u *user) takeContainers(ctx context.Context) error {
	return errors.Join(
		u.Deliver(ctx, nas.SOR, payload.SteeringOfRoaming),
		u.Deliver(ctx, nas.UEParametersUpdate, payload.ParametersUpdate),
		u.Deliver(ctx, nas.EventNotification, payload.EventNotification),
	)
}

// missPaging is out of coverage when an LMF asks for its position.
func (u *user) missPaging(ctx context.Context) error {
	if err := u.GoIdle(ctx); err != nil {
		return err
	}
	u.Behave(ran.Behaviour{OutOfCoverage: true})
	_, err := u.core.LMFs[0].Locate(ctx, u.ID())
	u.Behave(ran.Behaviour{})
	return errors.Join(failsAs[*sim.UndeliveredError](err), u.Connect(ctx))
}
