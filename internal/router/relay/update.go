package relay

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// update forwards a 5GSM message on an existing SM context.
func (j *routingJob) update(ctx context.Context, result *Result) error {
	s, moves := j.sessionFor(result), result.Decision.Moves()
	if s == nil {
		return nil
	}
	answer, failure := j.updateSMContext(ctx, j.uplink.UE, s.SMContext, &nf.UpdateSMContext{
		Subscriber:   subscriberIn(j.ue, s, j.uplink.Access),
		N1:           result.Payload.Payload,
		Continuation: result.Decision.Continuation,
	})
	result.name(s)
	result.takeAnswer(answer, failure)
	j.backOffIfBusy(result, failure)
	return j.storeUpdate(ctx, s, &lifecycle.Update{
		Access: j.uplink.Access, N1: nas.SMTypeOf(nas.N1SM, result.Payload.Payload), Move: moves, Answer: answer, Err: failure,
	})
}

// sendMOData forwards CIoT user data.
func (j *routingJob) sendMOData(ctx context.Context, result *Result) error {
	s := j.sessionFor(result)
	if s == nil {
		return nil
	}
	var answer nf.SMAnswer
	failure := j.callSMContext(ctx, s.SMContext, Call{UE: j.uplink.UE, Operation: "SendMOData"}, func(sm nf.SMContext) (err error) {
		answer, err = j.nfs.SendMOData(ctx, sm, result.Payload.Payload)
		return err
	})
	result.name(s)
	result.failIf(failure)
	return j.storeUpdate(ctx, s, &lifecycle.Update{Access: j.uplink.Access, Answer: answer, Err: failure})
}

// sessionFor returns the decision's session. If that has ended since, it fails
// the result and returns nil.
func (j *routingJob) sessionFor(result *Result) *uectx.Session {
	s := j.ue.SessionOf(j.ue.Key(&result.Decision.Session))
	if s == nil {
		result.failIf(fmt.Errorf("%w: %w", nf.ErrNotSent, errSessionGone))
	}
	return s
}

func (j *routingJob) storeUpdate(ctx context.Context, s *uectx.Session, u *lifecycle.Update) error {
	if u.IsRoutine(s) {
		return nil
	}
	key, update := j.ue.Key(s), *u // a copy, so that u stays on the stack
	j.prepareMove(ctx, key, s.SMF, &update.Answer)
	j.suspectIfLost(ctx, s, &update)
	return j.apply(ctx, func(m *lifecycle.Machine) { m.Updated(key, &update) })
}

// suspectIfLost takes the 404 for an established session as a sign of a restart.
func (r *Relay) suspectIfLost(ctx context.Context, s *uectx.Session, u *lifecycle.Update) {
	if u.ShowsLoss() && lifecycle.IsEstablished(s) {
		r.noteSign(r.restarts.Suspect(ctx, s.SMContext, s.CreatedAt))
	}
}

// noteSign reports a sign that could not be stored. The next will do as well.
func (r *Relay) noteSign(err error) {
	if err != nil {
		r.deferred("", "noting a sign of an SMF's restart", err)
	}
}

// prepareMove claims the new reference of a context that has moved for good, and
// names its SMF. If the claim fails the move is forgotten, and the next call is
// redirected again.
func (r *Relay) prepareMove(ctx context.Context, key nf.SessionKey, smf string, answer *nf.SMAnswer) {
	if answer.Reference == "" {
		return
	}
	answer.Producer = answer.Holder(r.directory.Instances(nf.SMF).Value, smf)
	if !answer.Reference.EndsInUUID() && r.claim(ctx, nf.SMContext{Reference: answer.Reference}, key) != nil {
		answer.Reference = ""
	}
}

func (r *Relay) updateSMContext(ctx context.Context, ue nf.UEID, sm nf.SMContext, request *nf.UpdateSMContext) (answer nf.SMAnswer, err error) {
	err = r.callSMContext(ctx, sm, Call{UE: ue, Operation: "UpdateSMContext", Purpose: purposeOf(request)}, func(sm nf.SMContext) (err error) {
		answer, err = r.nfs.UpdateSMContext(ctx, sm, request)
		return err
	})
	return answer, err
}

func purposeOf(request *nf.UpdateSMContext) string {
	report := &request.Report
	return cmp.Or(string(report.N2.Type), string(report.Handover), string(report.UserPlane), string(request.Release))
}

func (r *Relay) callSMContext(ctx context.Context, sm nf.SMContext, c Call, do func(nf.SMContext) error) error {
	if sm.Reference == "" {
		return fmt.Errorf("%w: %w", nf.ErrNotSent, errNoReference)
	}
	c.NF, c.Target = nf.SMF, sm.SMF
	return r.call(ctx, c, func() error { return r.restarts.Use(ctx, sm, c.UE, do) })
}

// takeAnswer puts an SMF's answer in the result. A refusal that has a 5GSM
// message for the UE counts as forwarded: that message is the SMF's to give.
// A 404 for an existing context does not, since the context is gone.
func (r *Result) takeAnswer(answer nf.SMAnswer, failure error) {
	lostContext := errors.Is(failure, nf.ErrNotFound) && r.Decision.Operation != routing.CreateSMContext
	if failure != nil && (len(answer.N1) == 0 || lostContext) {
		r.failIf(failure)
		return
	}
	r.N2, r.SMCause = answer.N2, nas.SMCauseOf(nas.N1SM, answer.N1)
	var err error
	r.Downlink, err = smDownlink(r.Session, answer.N1)
	r.failIf(err)
}

// smDownlink wraps a 5GSM message, if there is one, in a DL NAS TRANSPORT.
func smDownlink(session nas.PDUSessionID, n1 []byte) ([]byte, error) {
	if len(n1) == 0 {
		return nil, nil
	}
	return encodeDownlink(&nas.DLNASTransport{PayloadContainerType: nas.N1SM, Payload: n1, PDUSessionID: session, HasPDUSessionID: true})
}

func encodeDownlink(m *nas.DLNASTransport) ([]byte, error) {
	if err := m.Validate(); err != nil {
		return nil, invalid("no DL NAS TRANSPORT can carry this: %v", err)
	}
	return m.Encode(), nil
}
