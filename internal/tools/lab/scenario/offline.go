package scenario

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Offline is the driver that asks the rules, as explain does. It calls no NF:
// each is taken to accept, unless a step says how it fails. Time stands still.
type Offline struct{}

// overloadBackOff stands for the one that the service draws at random.
const overloadBackOff = 10 * time.Second

// Start implements [Driver].
func (Offline) Start(_ context.Context, c *Case) (Router, error) {
	now := time.Now()
	ue, err := c.NewUE(now)
	if err != nil {
		return nil, err
	}
	c.Given.applyTo(ue)
	in := routing.Input{UE: ue, Policy: &c.Config.Policy, NFs: directory{c.Config.NFs, &c.Given}, Now: now}
	if c.Given.Overload {
		in.OverloadBackOff = overloadBackOff
	}
	return &offlineRouter{given: &c.Given, in: in}, nil
}

func (g *Given) applyTo(ue *uectx.UE) {
	for i, s := range g.Subscriptions {
		ue.N1N2Subscriptions = append(ue.N1N2Subscriptions, nf.N1N2Subscription{
			ID: strconv.Itoa(i + 1), Subscriber: s.NF, N1Class: s.Class, N1URI: "http://subscriber.invalid/n1",
		})
	}
	for _, c := range g.Correlations {
		ue.Correlations = append(ue.Correlations, uectx.Correlation{RoutingInformation: c.ID, CorrelationID: c.ID, LMF: c.LMF})
	}
	if p := g.PCFReplaces; p != nil {
		ue.AMPolicy.Trigger = p.trigger()
	}
}

// directory is the configured NFs, in the state that a case gives them.
type directory struct {
	configured nf.Static
	given      *Given
}

func (d directory) Instances(t nf.Type) nf.Lookup[[]*nf.Instance] {
	instances := nf.Known(slices.Clone(d.configured[t]))
	for i, instance := range instances.Value {
		if t == nf.SMF && slices.ContainsFunc(d.given.DrainedSMFs, instance.IsNamed) {
			drained := *instance
			drained.Drained = true
			instances.Value[i] = &drained
		}
	}
	if d.given.NRFDown {
		instances.Err = fmt.Errorf("the NRF is %w", nf.ErrNotSent)
	}
	return instances
}

type offlineRouter struct {
	given *Given
	in    routing.Input
}

var failures = map[Failure]error{
	Unreachable: nf.ErrNotSent,
	NotFound:    &nf.Refusal{Status: http.StatusNotFound},
	Refused:     &nf.Refusal{Status: http.StatusInternalServerError},
	NoAnswer:    context.DeadlineExceeded,
}

func (r *offlineRouter) Uplink(_ context.Context, step *Step) ([]Observation, error) {
	payloads, err := nas.AppendPayloads(nil, step.Uplink.Octets)
	if err != nil {
		return nil, err
	}
	r.in.Access = step.Access
	observations := make([]Observation, len(payloads))
	for i := range payloads {
		decisions, _ := routing.DryRun(r.in, payloads[i:i+1], r.applyAnswer)
		d := decisions[0]
		if step.NFFailure == NotFound && (d.Operation == routing.UpdateSMContext || d.Operation == routing.SendMOData) {
			r.in.UE.RemoveSession(d.Session.ID)
		}
		if step.NFFailure != "" {
			d = d.Undelivered(failures[step.NFFailure])
		}
		d.Apply(r.in.UE)
		observations[i] = Observation{report.NewResult(&payloads[i], &d), toldBy(&d)}
	}
	return observations, nil
}

func (r *offlineRouter) applyAnswer(in *routing.Input, d *routing.Decision) {
	udmDown := fmt.Errorf("the UDM is %w", nf.ErrNotSent)
	switch {
	case d.Need == routing.NeedSubscription && r.given.UDMDown:
		in.Subscription.Settled, in.Subscription.Err = true, udmDown
	case d.Need == routing.NeedStoredSMFs && r.given.UDMDown:
		in.StoredSMFs.Settled, in.StoredSMFs.Err = true, udmDown
	case d.Need == routing.NeedReplacementDNN:
		in.ReplacementDNN = nf.Known(r.given.PCFReplaces.To)
	}
}

func toldBy(d *routing.Decision) *Told {
	e, c := &d.Establishment, &d.Continuation
	return &Told{
		MappedSNSSAI: e.MappedSNSSAI, OldSession: e.OldPDUSessionID, SelectionMode: e.SelectionMode,
		Exemption:     c.Exemption,
		MARequest:     c.MARequest || e.RequestType == nas.MAPDURequest,
		MAUpgrade:     c.MAUpgradeAllowed || e.MAUpgradeAllowed,
		PathSwitching: e.PathSwitching, Onboarding: e.Onboarding, ControlPlaneOnly: e.ControlPlaneOnly,
		ReleaseAssistance: d.ReleaseAssistance,
	}
}

func (r *offlineRouter) Sessions(context.Context) (ids []nas.PDUSessionID, _ error) {
	for _, s := range r.in.UE.Sessions {
		ids = append(ids, s.ID)
	}
	return ids, nil
}

func (*offlineRouter) Close() error { return nil }
