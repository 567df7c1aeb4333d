package demo

import (
	"context"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
)

// firstSession is the ID that a UE gives its first session.
const firstSession = 1

var (
	slice1   = nas.NewSNSSAI(1, nas.NoSD)
	internet = ran.Request{SNSSAI: slice1, DNN: "internet", SSCMode: 3}
)

var scripts = []script{
	{title: "A phone asks for a session", shown: establish(internet), pictured: true},
	{
		title:  "A phone names neither slice nor DNN, so the UDM is asked",
		adjust: func(mm *uectx.MMContext) { mm.Subscription = nil },
		shown:  establish(ran.Request{}),
	},
	{title: "An emergency call", shown: establish(ran.Request{Type: nas.InitialEmergencyRequest})},
	{title: "The SMF has a session moved to another SMF (SSC mode 3)", before: establish(internet), shown: relocate},
	{title: "A phone releases its session", before: establish(internet), shown: release},
	{
		title: "A mistyped DNN", pictured: true,
		shown: refused(nas.CauseDNNNotSupportedOrSubscribed, establish(ran.Request{SNSSAI: slice1, DNN: "intenet"})),
	},
	{title: "A session that the network does not have", shown: refused(nas.CausePayloadNotForwarded, release)},
	{title: "A sensor meets congestion", shown: refused(nas.CauseCongestion, establish(ran.Request{SNSSAI: slice1, DNN: "iot"}))},
	{
		title:  "A phone in a non-allowed area",
		adjust: func(mm *uectx.MMContext) { mm.Flags = uectx.NonAllowedArea },
		shown:  refused(nas.CauseRestrictedServiceArea, establish(internet)),
	},
	{title: "A text message", shown: sendSMS},
	{title: "A drone is authenticated", shown: authenticateUAV},
	{title: "An LMF locates an idle phone, which is paged", before: goIdle, shown: locate, pictured: true},
}

func establish(r ran.Request) action {
	return func(ctx context.Context, ue *ran.UE, _ *lab.Core) error {
		_, err := ue.Establish(ctx, r)
		return err
	}
}

// refused is an action that must end in a 5GMM cause.
func refused(cause nas.Cause, try action) action {
	return func(ctx context.Context, ue *ran.UE, core *lab.Core) error {
		if err := try(ctx, ue, core); ran.CauseOf(err) != cause {
			return notRefused(err)
		}
		return nil
	}
}

func relocate(ctx context.Context, ue *ran.UE, core *lab.Core) error {
	_, err := ue.Await(ctx, ran.IsSM(nas.SMEstablishmentAccept), func() error {
		_, err := core.SMFs[0].Relocate(ctx, ue.ID(), firstSession, nf.ReallocateSMF)
		return err
	})
	return err
}

func locate(ctx context.Context, ue *ran.UE, core *lab.Core) error {
	_, err := ue.Await(ctx, ran.IsPayload(nas.LPP), func() error {
		_, err := core.LMFs[0].Locate(ctx, ue.ID())
		return err
	})
	return err
}

func release(ctx context.Context, ue *ran.UE, _ *lab.Core) error {
	return ue.Release(ctx, firstSession)
}

func sendSMS(ctx context.Context, ue *ran.UE, _ *lab.Core) error { return ue.SendSMS(ctx, "On my way") }
func goIdle(ctx context.Context, ue *ran.UE, _ *lab.Core) error  { return ue.GoIdle(ctx) }

func authenticateUAV(ctx context.Context, ue *ran.UE, _ *lab.Core) error {
	return ue.AuthenticateUAV(ctx)
}
