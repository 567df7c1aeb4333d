package demo

import (
	"context"
	"errors"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/report"
)

const partyGNB = "gNB"

// attach plays the scenes on N2, with which the tour begins.
func (d *Demo) attach(ctx context.Context, show func(Scene) error) error {
	config := ngran.GNBConfig{ID: 1, TAI: nas.TAI{PLMN: d.Config.AMF.PLMN, TAC: 1}, Slices: []nas.SNSSAI{slice1}, Observe: d.recorder.onN2}
	phone, misprogrammed := lab.SUPI(d.Config, len(scripts)+1), lab.SUPI(d.Config, len(scripts)+2)
	for _, s := range []struct {
		Scene
		play func(context.Context) error
	}{
		{Scene{Title: "A gNB connects", pictured: true}, func(ctx context.Context) (err error) {
			d.gnb, err = ngran.Connect(ctx, d.N2, config)
			return err
		}},
		{Scene{Title: "A phone registers", SUPI: phone, pictured: true}, func(ctx context.Context) error {
			ue := d.gnb.NewUE(ngran.UEConfig{SUPI: phone, USIM: lab.SampleUSIM})
			_, err := ue.Expect(ctx, ngran.Is[*nas.ConfigurationUpdateCommand], func() error { return ue.Register(ctx, nas.InitialRegistration) })
			return err
		}},
		{Scene{Title: "A gNB in the wrong tracking area"}, func(ctx context.Context) error {
			config.ID, config.TAI.TAC = 2, 7
			if _, err := ngran.Connect(ctx, d.N2, config); !errors.As(err, new(*ngran.FailureError)) {
				return notRefused(err)
			}
			return d.explain(ctx, d.refusedGNB)
		}},
		{Scene{Title: "A USIM with the wrong OPc", SUPI: misprogrammed}, func(ctx context.Context) error {
			ue := d.gnb.NewUE(ngran.UEConfig{SUPI: misprogrammed, USIM: security.NewMilenage(lab.SampleCredentials.K, security.Key128{})})
			if err := ue.Register(ctx, nas.InitialRegistration); !errors.As(err, new(*ngran.RejectedError)) {
				return notRefused(err)
			}
			return d.explain(ctx, func(ctx context.Context) ([]*pb.TraceStep, error) { return d.traceOf(ctx, misprogrammed) })
		}},
	} {
		var err error
		if s.Steps, err = d.record(ctx, s.play); err != nil {
			return failedScene(s.Title, err)
		}
		if err := show(s.Scene); err != nil {
			return err
		}
	}
	return nil
}

// explain records the reason of a refusal, once the node has told the router, where operators read it.
func (d *Demo) explain(ctx context.Context, read func(context.Context) ([]*pb.TraceStep, error)) error {
	for ; ; time.Sleep(time.Millisecond) {
		steps, err := read(ctx)
		if err != nil {
			return err
		}
		for _, s := range report.FlowFromProto(steps) {
			if s.Code != "" {
				d.recorder.addBeforeAnswer(s)
				return nil
			}
		}
	}
}

func (d *Demo) refusedGNB(ctx context.Context) (steps []*pb.TraceStep, err error) {
	list, err := d.Client.Admin.ListGNBs(ctx, &pb.ListGNBsRequest{})
	for _, g := range list.GetGnbs() {
		steps = append(steps, &pb.TraceStep{
			From: uectx.PartyRouter, To: uectx.PartyRouter, Message: "decision",
			Outcome: "refused", Rule: g.Rule, Code: g.Code, Reason: g.Reason, Hints: g.Hints,
		})
	}
	return steps, err
}

func (d *Demo) traceOf(ctx context.Context, supi string) ([]*pb.TraceStep, error) {
	stream, err := d.Client.Admin.StreamTrace(ctx, &pb.StreamTraceRequest{UeId: supi})
	if err != nil {
		return nil, err
	}
	history, err := stream.Recv()
	return history.GetSteps(), err
}

// onN2 shows NG Setup, and of a UE's signalling the NAS messages.
func (r *recorder) onN2(uplink bool, e ngran.Event) {
	arrow := uectx.Step{At: time.Now(), From: uectx.PartyRouter, To: uectx.PartyUE}
	switch e.NGAP.(type) {
	case nil:
		arrow.Message = e.NAS.MessageType().String()
	case *ngap.NGSetupRequest, *ngap.NGSetupResponse, *ngap.NGSetupFailure:
		arrow.To, arrow.Message = partyGNB, ngap.KindOf(e.NGAP).String()
	default:
		return
	}
	if uplink {
		arrow.From, arrow.To = arrow.To, arrow.From
	}
	r.add(step{Step: arrow})
}

// addBeforeAnswer puts a decision behind the last message that the AMF has got.
func (r *recorder) addBeforeAnswer(decision uectx.Step) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, s := range r.steps {
		if s.To == uectx.PartyRouter {
			decision.At = s.At
		}
	}
	r.steps = append(r.steps, step{Step: decision})
}
