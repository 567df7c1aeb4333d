package relay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

const (
	// longestPoll bounds the pause between two looks at a pending session.
	longestPoll = 50 * time.Millisecond
	// storeAllowance is the time that a lease leaves for steps in the store.
	storeAllowance = 3 * time.Second
)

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
	var failure, busy error
	var askedAt string
	for _, smf := range decision.Instances {
		j.awaitTask(ctx, j.ue, func(t *uectx.Task) bool {
			return t.Kind == uectx.ReleaseSMContext && t.Session == result.Session && t.Target == smf.ID
		})
		if err := j.assign(ctx, request.Key, smf); err != nil {
			return err
		}
		decision.Target, askedAt = smf.ID, smf.URL
		if answer, failure = j.sendCreate(ctx, smf, request); !errors.Is(failure, nf.ErrNotSent) {
			busy = nil
			break
		} else if errors.Is(failure, nf.ErrBusy) {
			busy = failure // it will be back, whatever ails the next
		}
	}
	result.takeAnswer(answer, failure)
	result.SessionOutcome = lifecycle.OutcomeOfCreate(answer.N1, failure)
	if failure != nil {
		if err := j.abortCreate(ctx, request.Key, failure, answer.N1); err != nil {
			return err
		}
		j.backOffIfBusy(result, busy)
		return nil
	}
	decision.Target = answer.Holder(j.directory.Instances(nf.SMF).Value, decision.Target)
	if answer.Producer != "" {
		askedAt = ""
	}
	j.noteSign(j.restarts.Recovered(ctx, answer.Reference, answer.RecoveryTime))
	sm := nf.SMContext{SMF: decision.Target, Reference: answer.Reference, Incarnation: answer.Incarnation}
	err := j.storeSMContextRef(ctx, request.Key, sm, askedAt, answer.N1)
	if errors.Is(err, nf.ErrRestarted) {
		result.failIf(err)
		return nil
	}
	return err
}

// assign stores which SMF is about to be asked, if that has changed or if too
// little of the session's time is left.
func (j *routingJob) assign(ctx context.Context, key nf.SessionKey, smf *nf.Instance) error {
	s := j.ue.SessionOf(key)
	if s == nil || s.SMF == smf.ID && s.PendingUntil.Sub(j.now()) >= j.callTimeout+storeAllowance {
		return nil
	}
	return j.apply(ctx, func(m *lifecycle.Machine) { m.AssignSMF(key, smf.ID) })
}

func (j *routingJob) sendCreate(ctx context.Context, smf *nf.Instance, request *nf.CreateSMContext) (answer nf.SMAnswer, err error) {
	if j.ue.SessionOf(request.Key) == nil {
		return answer, fmt.Errorf("%w: %w", nf.ErrNotSent, errSessionGone)
	}
	err = j.call(ctx, Call{UE: request.Key.UE, NF: nf.SMF, Target: smf.ID, Operation: "CreateSMContext"}, func() (err error) {
		answer, err = j.restarts.Create(ctx, smf, func(incarnation nf.Incarnation) (nf.SMAnswer, error) {
			request.Incarnation = incarnation
			return j.nfs.CreateSMContext(ctx, smf, request)
		})
		return err
	})
	return answer, err
}

func (j *routingJob) abortCreate(ctx context.Context, key nf.SessionKey, failure error, n1 []byte) error {
	if lifecycle.MayHaveArrived(failure) && !errors.Is(failure, nf.ErrRemoved) { // before the commit, after which no other replica would count it
		j.note(lifecycle.PossibleOrphan, key.UE, "the create of session %d got no usable answer: %v", key.ID, failure)
	}
	return j.apply(ctx, func(m *lifecycle.Machine) { m.CreateFailed(key, failure, n1) })
}

// storeSMContextRef ends a create. If the SMF has restarted since its answer, the
// session ends, and the error is [nf.ErrRestarted].
func (j *routingJob) storeSMContextRef(ctx context.Context, key nf.SessionKey, sm nf.SMContext, askedAt string, n1 []byte) error {
	var lost error
	if !sm.Reference.EndsInUUID() {
		if lost = j.storeCounted(ctx, key, &sm, askedAt); lost != nil && !errors.Is(lost, nf.ErrRestarted) {
			return lost
		}
	}
	return cmp.Or(j.apply(ctx, func(m *lifecycle.Machine) {
		if lost != nil {
			m.Apply(key, lifecycle.SMFRestarted)
		}
		m.Created(key, sm, n1)
	}), lost)
}

// storeCounted stores a reference that could be handed out again, then claims it,
// then confirms its incarnation: whichever step a replica dies at, the record leads
// to the claim and to the SM context.
func (j *routingJob) storeCounted(ctx context.Context, key nf.SessionKey, sm *nf.SMContext, askedAt string) error {
	return retryConflicts(func() error {
		if err := j.apply(ctx, func(m *lifecycle.Machine) { m.StoreReference(key, *sm) }); err != nil {
			return err
		}
		if err := j.claim(ctx, *sm, key); err != nil {
			return err
		}
		incarnation, err := j.restarts.Confirm(ctx, *sm, askedAt)
		if err != nil || incarnation == sm.Incarnation {
			return err
		}
		sm.Incarnation = incarnation
		return recordstore.ErrConflict
	})
}

// claim makes a session the owner of the reference that its SMF has just
// handed out. If another session has it, the SMF has forgotten that one. It is
// dropped first, so that there never are two owners; unless it is of a later
// incarnation, and this answer has been long on its way.
func (r *Relay) claim(ctx context.Context, sm nf.SMContext, key nf.SessionKey) error {
	var displaced nf.SessionKey
	return retryConflicts(func() error {
		owner, err := r.store.Claim(ctx, sm.Reference, key, displaced)
		if err != nil || owner == key {
			return err
		}
		var owned nf.SMContext
		var createdAt uint32
		var late bool
		if _, err := r.apply(ctx, owner.UE, nil, func(m *lifecycle.Machine) {
			owned, createdAt = m.SMContextOf(owner), uint32(m.Now.Unix())
			if s := m.SessionOf(owner); s != nil && !s.Pending() {
				createdAt = s.CreatedAt
			}
			if late = sm.Incarnation != 0 && sm.Incarnation < owned.Incarnation; !late {
				m.DropReusedReference(owner, sm.Reference, owned.Incarnation != 0 && owned.Incarnation < sm.Incarnation)
			}
		}); err != nil {
			return err
		}
		if late {
			return nf.ErrRestarted
		}
		if owned.Reference != "" {
			r.noteSign(r.restarts.Suspect(ctx, owned, createdAt))
		}
		displaced = owner
		return recordstore.ErrConflict
	})
}

// checkOwner fails with errNotOwner if a session other than key owns ref.
func (r *Relay) checkOwner(ctx context.Context, ref nf.Reference, key nf.SessionKey) error {
	if ref.EndsInUUID() {
		return nil
	}
	owner, err := r.store.Owner(ctx, ref)
	if err == nil && owner != key && owner != (nf.SessionKey{}) {
		return errNotOwner
	}
	return err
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
