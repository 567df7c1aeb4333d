package n2load

import (
	"context"
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

// Procedure is something that a UE does.
type Procedure string

// The procedures.
const (
	// Registration is an initial one by SUCI, with 5G-AKA, until the UE has the accept.
	Registration Procedure = "registration"
	// Establishment is that of a PDU session, until the UE has the accept and the SMF the gNB's tunnel.
	Establishment Procedure = "establishment"
	// Message is a 5GSM message on that session, until it is at the SMF, which answers 204.
	Message Procedure = "message"
	// Release is the AN release, until the UE is idle and the SMF has deactivated the user plane.
	Release Procedure = "release"
	// ServiceRequest is one from idle for that session, until the UE has the accept and the SMF the gNB's tunnel.
	ServiceRequest Procedure = "service_request"
	// Deregistration is the UE's own, until its connection is released.
	Deregistration Procedure = "deregistration"
)

// Procedures has them in an order in which a UE can do them.
var Procedures = []Procedure{Registration, Establishment, Message, Release, ServiceRequest, Deregistration}

const session nas.PDUSessionID = 1

func (g *Generator) perform(ctx context.Context, p Procedure, ue *ngran.UE) error {
	id, tunnel := nf.UEID(ue.SUPI()), update{n2: nf.N2SetupResponse}
	switch p {
	case Registration:
		return ue.Register(ctx, nas.InitialRegistration)
	case Establishment:
		return g.core.expect(ctx, id, tunnel, func() error {
			return ue.Establish(ctx, ngran.SessionRequest{ID: session, SNSSAI: g.SNSSAI, DNN: g.DNN})
		})
	case Message:
		return g.core.expect(ctx, id, update{n1: true}, func() error { return ue.SendSM(session, nas.SMModificationComplete) })
	case Release:
		return g.core.expect(ctx, id, update{}, func() error { return ue.GoIdle(ctx) })
	case ServiceRequest:
		return g.core.expect(ctx, id, tunnel, func() error { return ue.RequestService(ctx, session) })
	case Deregistration:
		return ue.Deregister(ctx, false)
	}
	return fmt.Errorf("no procedure is called %q", p)
}

// Run has each UE do a procedure once. If one fails, the others do not begin, and there is both a result and an error.
func (g *Generator) Run(ctx context.Context, p Procedure, ues []*ngran.UE, pace load.Pace, watch load.Watch) (*Result, error) {
	if err := pace.Check(); err != nil {
		return nil, err
	}
	result, err := g.meter(ctx, func() *load.Report {
		return load.Pass(ctx, len(ues), pace, watch, func(ctx context.Context, i int) error { return failure(ues[i], g.perform(ctx, p, ues[i])) })
	})
	if err != nil {
		return nil, err
	}
	result.Procedure = p
	return result, g.verdict(ctx, result)
}

// verdict returns what has gone wrong in a run.
func (g *Generator) verdict(ctx context.Context, r *Result) error {
	err := r.Err()
	if v := g.violation.Swap(nil); v != nil && err == nil {
		err = v
	}
	if err = errors.Join(err, ctx.Err()); err != nil {
		return fmt.Errorf("%s: %w", r.Procedure, err)
	}
	return nil
}

// failure gives an error its code.
func failure(ue *ngran.UE, err error) error {
	code := "failed"
	switch {
	case err == nil:
		return nil
	case errors.Is(err, context.DeadlineExceeded):
		code = "timeout"
	case errors.Is(err, ngran.ErrBarred):
		code = "barred"
	case errors.Is(err, ngran.ErrReleased):
		code = "released"
	case errors.As(err, new(*ngran.RejectedError)):
		code = "rejected"
	case errors.As(err, new(*ngran.Violation)):
		code = "violation"
	}
	return &load.Failure{Code: code, Example: ue.SUPI() + ": " + err.Error()}
}
