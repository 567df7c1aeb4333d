package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// hungUplinks is how many uplinks hang, so that the next is the last that the router admits.
const hungUplinks = 3

var outOfService = sim.Fault{Status: http.StatusServiceUnavailable}

// setUp creates the case's preconditions.
func (r *liveRouter) setUp(ctx context.Context, c *Case) error {
	assumed, err := c.NewUE(time.Now())
	if err != nil {
		return err
	}
	r.ueID = string(assumed.ID())
	earlier := unrestricted(assumed)
	ue, err := r.Node.Register(ctx, earlier)
	if err != nil {
		return err
	}
	r.requestDNNReplacement(ctx, c.Given.PCFReplaces)
	for i := range assumed.Sessions {
		if err := r.establish(ctx, ue, &assumed.Sessions[i]); err != nil {
			return err
		}
	}
	for _, step := range []func() error{
		func() error { return r.put(ctx, earlier) },
		func() error { return r.callAsNFs(ctx, assumed.ID(), &c.Given) },
		func() error { return r.drain(ctx, c.Given.DrainedSMFs) },
		func() error { return r.putAssumed(ctx, c) },
		func() error { return r.checkSessions(ctx, assumed.Sessions) },
		func() error { return r.injectFaults(ctx, &c.Given) },
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// absentNode never attaches.
const absentNode = "scenario"

func (r *liveRouter) put(ctx context.Context, mm uectx.MMContext) error {
	mm.Node = absentNode
	_, err := r.Client.PutUE(ctx, &pb.PutUERequest{Ue: convert.MMContextToProto(&mm, time.Now())})
	return err
}

// putAssumed reads the UE anew, so that its service gap runs from now.
func (r *liveRouter) putAssumed(ctx context.Context, c *Case) error {
	assumed, err := c.NewUE(time.Now())
	if err != nil {
		return err
	}
	return r.put(ctx, assumed.MMContext)
}

func (r *liveRouter) requestDNNReplacement(ctx context.Context, given *PCFReplacement) {
	if given == nil {
		return
	}
	replacement := sim.DNNReplacement{With: given.To, SMFSelectionTrigger: given.trigger()}
	for _, pcf := range r.PCFs {
		_ = pcf.ReplaceDNNs(ctx, replacement) // it has no association yet, so it calls nobody
	}
}

// callAsNFs makes the subscriptions, and sends the downlinks whose correlation IDs are given.
func (r *liveRouter) callAsNFs(ctx context.Context, ue nf.UEID, given *Given) error {
	for _, s := range given.Subscriptions {
		err := r.asNF(s.NF, func(server *sim.Server) error {
			_, err := server.Subscribe(ctx, ue, s.Class)
			return err
		})
		if err != nil {
			return err
		}
	}
	for _, c := range given.Correlations {
		err := r.asNF(c.LMF, func(server *sim.Server) error {
			_, err := server.Transfer(ctx, nf.Transfer{UE: ue, PayloadType: nas.LPP, Payload: payload.LPPRequest, CorrelationID: c.ID})
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// asNF has the NF with an ID make a call. For "", the first LMF does, without giving its name.
func (r *liveRouter) asNF(id string, call func(*sim.Server) error) error {
	server := lab.Named(r.All, id)
	if id == "" && len(r.LMFs) > 0 {
		server = r.LMFs[0].Server
	}
	if server == nil {
		return fmt.Errorf("%w: the configuration has no %s", errors.ErrUnsupported, cmp.Or(id, "LMF"))
	}
	server.SetAnonymous(id == "")
	return call(server)
}

func (r *liveRouter) drain(ctx context.Context, smfs []string) error {
	for _, smf := range smfs {
		if _, err := r.Client.Admin.DrainSMF(ctx, &pb.DrainSMFRequest{Smf: smf}); err != nil {
			return err
		}
	}
	return nil
}

// injectFaults comes last, since it would be in the way of the rest. The UDMs know no
// subscriber, as there is none offline.
func (r *liveRouter) injectFaults(ctx context.Context, given *Given) error {
	for _, udm := range r.UDMs {
		if udm.SetDefault(nf.Subscription{}); given.UDMDown {
			udm.SetFault(outOfService)
		}
	}
	if given.Overload {
		return r.overload(ctx)
	}
	return nil
}

// overload has other UEs' uplinks hang at a UDM until the lab is closed.
func (r *liveRouter) overload(ctx context.Context) error {
	if len(r.UDMs) == 0 {
		return fmt.Errorf("%w: an overload needs a UDM to hang at", errors.ErrUnsupported)
	}
	for _, udm := range r.UDMs {
		udm.SetFault(sim.Fault{Hang: true, Operation: "SORAck"})
	}
	hanging := r.smfRecorder.begun.Load() + hungUplinks
	for n := range hungUplinks {
		ue, err := r.Node.Register(ctx, uectx.MMContext{Identity: nf.Identity{SUPI: fmt.Sprint("nai-hung", n)}})
		if err != nil {
			return err
		}
		go func() { _ = ue.SendPayload(ctx, nas.SOR, payload.Acknowledgement) }() // it fails when the UDM is closed
	}
	for r.smfRecorder.begun.Load() < hanging && ctx.Err() == nil {
		time.Sleep(time.Millisecond)
	}
	return ctx.Err()
}

// startBrokenNRF returns the URL of a server that refuses every request.
func (r *liveRouter) startBrokenNRF() (string, error) {
	server, err := sim.StartLMF(sim.Options{})
	if err != nil {
		return "", err
	}
	server.SetFault(outOfService)
	r.cleanups = append(r.cleanups, server.Kill)
	return server.URL(), nil
}
