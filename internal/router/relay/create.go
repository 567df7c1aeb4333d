package relay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// longestPoll bounds the pause between two looks at a pending session.
const longestPoll = 50 * time.Millisecond

// beginCreate stores a session as pending, before any SMF hears of it: the
// SMF's accept may well arrive before its answer to the create.
func (d *transaction) beginCreate(s uectx.Session) *uectx.Session {
	s.Generation, s.PendingUntil = newID(), d.pendingUntil()
	d.abandonWaiting(nf.FailureUnspecified, func(e uectx.Event) bool { return e.Session == s.ID })
	d.PutSession(s)
	return d.Session(s.ID)
}

// pendingUntil leaves time for the release of a duplicate ID, for the create,
// and for storing its answer.
func (d *transaction) pendingUntil() time.Time {
	return d.now.Add(2*d.relay.callTimeout + 2*storeAllowance)
}

// create asks the SMFs in turn for the SM context of a pending session.
func (j *routingJob) create(ctx context.Context, result *Result) error {
	decision := &result.Decision
	request := &nf.CreateSMContext{
		Subscriber:    j.ue.Subscriber(j.uplink.Access),
		Key:           nf.SessionKey{UE: j.uplink.UE, ID: result.Session, Generation: result.Generation},
		Establishment: decision.Establishment,
		N1:            result.Payload.Payload,
	}
	var answer nf.SMAnswer
	var failure error
	for _, smf := range decision.Instances {
		j.awaitTask(ctx, j.ue, func(t *uectx.Task) bool {
			return t.Kind == uectx.ReleaseSMContext && t.Session == result.Session && t.Target == smf.ID
		})
		if err := j.assign(ctx, request.Key, smf); err != nil {
			return err
		}
		decision.Target = smf.ID
		if answer, failure = j.sendCreate(ctx, smf, request); !errors.Is(failure, nf.ErrNotSent) {
			break
		}
	}
	result.takeAnswer(answer, failure)
	if failure != nil {
		if err := j.abortCreate(ctx, request.Key, failure); err != nil {
			return err
		}
		j.backOffIfBusy(result, failure)
		return nil
	}
	decision.Target = cmp.Or(answer.Producer, decision.Target)
	return j.storeSMContextRef(ctx, request.Key, nf.SMContext{SMF: decision.Target, Reference: answer.Reference})
}

// assign stores which SMF is about to be asked, if that has changed or if too
// little of the session's time is left.
func (j *routingJob) assign(ctx context.Context, key nf.SessionKey, smf *nf.Instance) (err error) {
	s := j.ue.SessionOf(key)
	if s == nil || s.SMF == smf.ID && s.PendingUntil.Sub(j.now()) >= j.callTimeout+storeAllowance {
		return nil
	}
	j.ue, err = j.changeIf(ctx, key.UE, j.ue, func(d *transaction) bool {
		s := d.SessionOf(key)
		if s != nil {
			s.SMF, s.PendingUntil = smf.ID, d.pendingUntil()
		}
		return s != nil
	})
	return err
}

func (j *routingJob) sendCreate(ctx context.Context, smf *nf.Instance, request *nf.CreateSMContext) (answer nf.SMAnswer, err error) {
	if j.ue.SessionOf(request.Key) == nil {
		return answer, fmt.Errorf("%w: %w", nf.ErrNotSent, errSessionGone)
	}
	err = j.call(ctx, Call{UE: request.Key.UE, NF: nf.SMF, Target: smf.ID, Operation: "CreateSMContext"}, func() (err error) {
		answer, err = j.nfs.CreateSMContext(ctx, smf, request)
		return err
	})
	return answer, err
}

// abortCreate frees the ID of a session that got no SM context.
func (j *routingJob) abortCreate(ctx context.Context, key nf.SessionKey, failure error) (err error) {
	unanswered := !errors.Is(failure, nf.ErrNotSent) && !errors.Is(failure, nf.ErrRefused)
	if unanswered { // before the commit, after which no other replica would count it
		j.observer.Noted(Note{PossibleOrphan, key.UE, fmt.Sprintf("the create of session %d got no answer: %v", key.ID, failure)})
	}
	j.ue, err = j.change(ctx, key.UE, j.ue, func(d *transaction) error {
		d.stopAwaiting(key)
		if s := d.SessionOf(key); s != nil {
			if unanswered {
				d.announce(*s, ReasonCreateUnanswered) // its accept may have gone out
			}
			d.RemoveSession(key.ID)
		}
		d.dropAMPolicyIfDenied(failure)
		return nil
	})
	return err
}

// storeSMContextRef stores the reference of a new SM context. If the routing context has
// ended in the meantime, it releases the SM context.
//
// A reference that could be handed out again is stored first, then claimed,
// then confirmed: whichever step a replica dies at, the record leads to the
// claim and to the SM context.
func (j *routingJob) storeSMContextRef(ctx context.Context, key nf.SessionKey, sm nf.SMContext) (err error) {
	if !sm.Reference.EndsInUUID() {
		j.ue, err = j.change(ctx, key.UE, j.ue, func(d *transaction) error {
			d.noteReference(key, sm)
			return nil
		})
		if err != nil {
			return err
		}
		if err := j.claim(ctx, sm.Reference, key); err != nil {
			return err
		}
	}
	j.ue, err = j.change(ctx, key.UE, j.ue, func(d *transaction) error {
		if s := d.SessionOf(key); s != nil {
			s.SMContext, s.PendingUntil = sm, time.Time{}
			return nil
		}
		d.stopAwaiting(key)
		d.release(uectx.Session{ID: key.ID, Generation: key.Generation, SMContext: sm}, nf.ReleaseUnspecified)
		return nil
	})
	return err
}

func (d *transaction) noteReference(key nf.SessionKey, sm nf.SMContext) {
	if s := d.SessionOf(key); s != nil {
		s.SMContext = sm
		return
	}
	d.stopAwaiting(key)
	d.await(key, sm, d.pendingUntil())
}

// await stands in for a pending session that has ended, until its create has too.
func (d *transaction) await(key nf.SessionKey, sm nf.SMContext, until time.Time) {
	task := sessionTask(uectx.AwaitCreate, key, sm)
	task.ID, task.Due = newID(), until
	d.Tasks = append(d.Tasks, task)
}

func (d *transaction) stopAwaiting(key nf.SessionKey) {
	d.Tasks = slices.DeleteFunc(d.Tasks, func(t uectx.Task) bool { return t.Kind == uectx.AwaitCreate && concerns(&t, key) })
}

// awaitCreate returns the record once the session, if there is one, is no
// longer pending. The create may be another replica's, so it looks in the
// store. It gives up after the time that a create may take.
func (r *Relay) awaitCreate(ctx context.Context, ue *uectx.UE, node string, id nas.PDUSessionID) (_ *uectx.UE, err error) {
	var waited time.Duration
	for pause := time.Millisecond; waited < r.callTimeout; pause = min(2*pause, longestPoll) {
		if s := ue.Session(id); s == nil || !s.Pending() || s.PendingUntil.Before(r.now()) {
			break
		}
		time.Sleep(pause)
		waited += pause
		if ue, err = r.load(ctx, ue.ID(), node); err != nil {
			return nil, err
		}
	}
	return ue, nil
}
