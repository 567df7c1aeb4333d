package relay

import (
	"context"
	"errors"
	"fmt"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// Uplink is one message from a UE, split by [nas.AppendPayloads].
type Uplink struct {
	UE       nf.UEID
	Node     string // the caller, or AnyNode
	Access   nas.Access
	Payloads []nas.Payload

	admission admission
	only      [1]Result // saves an allocation in the usual case
}

// Result is what became of one payload.
type Result struct {
	Payload  *nas.Payload
	Decision routing.Decision

	// Downlink is the plain NAS message for the UE: a reject, or the NF's answer.
	Downlink []byte
	// N2 is what the SMF's answer held for the RAN.
	N2 nf.N2Info
	// SessionOutcome is set if the end of a create has settled it, and SMCause if
	// the SMF's answer to any 5GSM message has a cause.
	SessionOutcome lifecycle.Outcome
	SMCause        nas.SMCause
	// Session, Generation and SNSSAI name the routing context, if one was used.
	Session    nas.PDUSessionID
	Generation uint64
	SNSSAI     nas.SNSSAI
}

// SendUplink routes the payloads of a message in turn, and returns a result for
// each. A reject is a result. After an error, the results are those of the
// payloads before it. They last until u is used again.
//
// An uplink shows that the UE is connected on its access, so it wakes an idle UE.
// A caller that queues uplinks calls [Relay.Admit] when each arrives.
func (r *Relay) SendUplink(ctx context.Context, u *Uplink) ([]Result, error) {
	inFlight := r.inFlight.Add(1)
	defer r.inFlight.Add(-1)
	job := routingJob{Relay: r, uplink: u, loadLevel: r.loadLevelAt(inFlight)}
	ctx = detach(ctx)
	if len(u.Payloads) == 0 {
		return nil, job.start(ctx)
	}
	results := append(u.only[:0], make([]Result, len(u.Payloads))...)
	for i := range results {
		start, ctx := time.Now(), r.observer.Routing(ctx, u.UE)
		results[i].Payload = &u.Payloads[i]
		if err := job.route(ctx, &results[i]); err != nil {
			r.observer.Failed(ctx, u.UE, err)
			return results[:i], err
		}
		r.observer.Routed(ctx, u.UE, &results[i], start)
	}
	job.releaseConnectionIfDone(ctx, results)
	return results, nil
}

// routingJob is the work on one uplink.
type routingJob struct {
	*Relay
	uplink    *Uplink
	loadLevel loadLevel
	ue        *uectx.UE // the newest record seen; nil until it is loaded, and after a conflict
	admission admission
	// unstored is what lookups have put into ue since it was loaded.
	unstored []func(*transaction)
	// noFurtherData is set when data was forwarded that the UE said is its last.
	noFurtherData bool
}

// changeUE changes the job's UE, and keeps the result.
func (j *routingJob) changeUE(ctx context.Context, apply func(*transaction) error) error {
	ue, err := j.Relay.changeUE(ctx, j.uplink.UE, j.uplink.Node, j.ue, apply)
	if err == nil {
		j.ue = ue
	}
	return err
}

// apply applies events to the job's UE, even if that has been deleted or has moved.
func (j *routingJob) apply(ctx context.Context, events func(*lifecycle.Machine)) (err error) {
	j.ue, err = j.Relay.apply(ctx, j.uplink.UE, j.ue, events)
	return err
}

// route decides on one payload and carries the decision out.
func (j *routingJob) route(ctx context.Context, result *Result) error {
	if j.ue == nil {
		if err := j.start(ctx); err != nil {
			return err
		}
	} else if err := checkServed(j.ue, j.uplink.Node); err != nil { // deleted or moved during the payload before
		return err
	}
	if err := j.admission.checkRegistration(j.ue); err != nil {
		return err
	}
	if result.Payload.HasPDUSessionID {
		if err := j.awaitCreate(ctx, result.Payload.PDUSessionID); err != nil {
			return err
		}
	}
	if err := j.decideAndCommit(ctx, result); err != nil {
		return err
	}
	if result.Decision.Outcome == routing.Forwarded {
		if err := j.forward(ctx, result); err != nil {
			return err
		}
	}
	if result.Decision.Outcome != routing.Forwarded {
		result.Downlink = result.Decision.Downlink()
	}
	return nil
}

func (j *routingJob) awaitCreate(ctx context.Context, id nas.PDUSessionID) (err error) {
	j.ue, err = j.Relay.awaitCreate(ctx, j.ue, j.uplink.Node, id)
	return err
}

// decideAndCommit stores what must be stored before an NF hears of a payload.
// The decision holds only for the record that it was made on.
func (j *routingJob) decideAndCommit(ctx context.Context, result *Result) error {
	return retryConflicts(func() (err error) {
		if j.ue == nil {
			if j.ue, err = j.load(ctx, j.uplink.UE, j.uplink.Node); err != nil {
				return err
			}
		}
		if err = j.admission.checkRegistration(j.ue); err == nil {
			err = j.decide(ctx, result)
		}
		if err == nil && (result.Decision.HasEvents() || len(j.unstored) > 0) {
			j.ue, err = j.commit(ctx, j.begin(result))
		}
		unstored := j.unstored
		if j.unstored = nil; len(unstored) > 0 && errors.Is(err, recordstore.ErrConflict) {
			if _, err := j.storeLookups(ctx, j.uplink.UE, nil, unstored...); err != nil {
				return err
			}
		}
		return err
	})
}

// begin returns a transaction with the decision's events.
func (j *routingJob) begin(result *Result) *transaction {
	d, decision := j.newTransaction(j.ue), &result.Decision
	if decision.Begin(d.Machine); decision.Operation == routing.CreateSMContext {
		result.name(d.Session(decision.Session.ID))
	}
	return d
}

// forward hands a payload to its NF. The error is the store's: if the NF fails,
// the decision says so.
func (j *routingJob) forward(ctx context.Context, result *Result) error {
	switch operation := result.Decision.Operation; operation {
	case routing.CreateSMContext:
		return j.create(ctx, result)
	case routing.UpdateSMContext:
		return j.update(ctx, result)
	case routing.SendMOData:
		return j.withReleaseAssistance(ctx, result, j.sendMOData)
	case routing.NotifyN1Message:
		return j.withReleaseAssistance(ctx, result, j.notifyN1Message)
	case routing.SendSMS:
		return j.withReleaseAssistance(ctx, result, j.sendSMS)
	case routing.Acknowledge:
		result.failIf(j.acknowledge(ctx, result))
	case routing.AuthenticateUAV:
		return j.authenticateUAV(ctx, result)
	default:
		return fmt.Errorf("the rules asked for operation %d, which is unknown", operation)
	}
	return nil
}

func (r *Result) name(s *uectx.Session) {
	r.Session, r.Generation, r.SNSSAI = s.ID, s.Generation, s.SNSSAI
}

// failIf turns the result into that of a payload which could not be forwarded.
func (r *Result) failIf(err error) {
	if err != nil {
		r.Decision = r.Decision.Undelivered(err)
	}
}

// Explain returns what the rules would make of an uplink. It may read from the
// NRF and the UDM, but it changes nothing, here or at any NF.
func (r *Relay) Explain(ctx context.Context, u *Uplink) ([]Result, error) {
	ue, err := r.load(ctx, u.UE, u.Node)
	if err != nil {
		return nil, err
	}
	job := routingJob{Relay: r, uplink: u, ue: ue}
	decisions, _ := routing.DryRun(*job.input(nil), u.Payloads, func(in *routing.Input, d *routing.Decision) {
		if d.Need == routing.NeedReplacementDNN {
			in.ReplacementDNN = nf.Lookup[nas.DNN]{Settled: true, Err: errPCFNotAsked}
			return
		}
		r.lookUp(ctx, in, d)
	})
	results := make([]Result, len(decisions))
	for i, d := range decisions {
		results[i] = Result{Payload: &u.Payloads[i], Decision: d, Downlink: d.Downlink()}
	}
	return results, nil
}
