package relay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/restarts"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// A task that fails is tried again after 1, 2, 4, ... seconds: some four
// minutes in all, which outlasts the restart of an NF.
const (
	maxTaskAttempts = 9
	firstRetry      = time.Second
)

// maxOutstandingTasks bounds a record while an NF stays away. Beyond it a task is tried once.
const maxOutstandingTasks = 128

var (
	errNotOwner   = errors.New("another session owns the reference")
	errAnswerLost = errors.New("the replica that sent the create never stored the answer")
)

var deactivated = nf.RANReport{UserPlane: nf.Deactivated}

// attempt is what came of one try at a task.
type attempt struct {
	task uectx.Task
	n2   nf.N2Info // the SMF's command to release the RAN's resources
	err  error
	// again is set if it failed, and is to be tried later.
	again bool
}

func (a *attempt) failed() bool { return a.err != nil && !errors.Is(a.err, nf.ErrNotFound) }

// attemptTasks tries tasks side by side. Sessions go first, since an SMF needs
// the PCF and the UDM to know the UE while it releases one.
func (r *Relay) attemptTasks(ctx context.Context, ue *uectx.UE, tasks []uectx.Task) []attempt {
	if len(tasks) == 0 {
		return nil
	}
	attempts := make([]attempt, len(tasks))
	for _, releases := range []bool{true, false} {
		var round sync.WaitGroup
		for i, t := range tasks {
			if (t.Kind == uectx.ReleaseSMContext) == releases {
				round.Go(func() { attempts[i] = r.attemptTask(ctx, ue, t) })
			}
		}
		round.Wait()
	}
	for i := range attempts {
		a := &attempts[i]
		if a.again = a.failed() && len(ue.Tasks) <= maxOutstandingTasks && worthRetrying(a); a.failed() && !a.again {
			r.reportAbandoned(ue.ID(), a)
		}
	}
	return attempts
}

func (r *Relay) attemptTask(ctx context.Context, ue *uectx.UE, t uectx.Task) attempt {
	a := attempt{task: t}
	key := nf.SessionKey{UE: ue.ID(), ID: t.Session, Generation: t.Generation}
	call := func(to nf.Type, operation string, do func() error) error {
		return r.call(ctx, Call{UE: ue.ID(), NF: to, Target: t.Target, Operation: operation}, do)
	}
	switch t.Kind {
	case uectx.ReleaseSMContext:
		a.n2, a.err = r.releaseSMContext(ctx, ue, key, t)
	case uectx.ReleaseAccess:
		a.err = r.releaseAccess(ctx, ue, key, t.Access)
	case uectx.DeactivateUserPlane:
		if s := ue.SessionOf(key); s != nil && s.Access == t.Access {
			_, a.err = r.updateSMContext(ctx, key.UE, s.SMContext, &nf.UpdateSMContext{Subscriber: subscriberIn(ue, s, t.Access), Report: deactivated})
		}
	case uectx.TookBack:
	case uectx.AwaitCreate:
		a.err = errAnswerLost
	case uectx.ForgetReference:
		a.err = r.store.Unclaim(ctx, nf.Reference(t.URI), key)
	case uectx.NotifyTransferFailure:
		a.err = call("", "N1N2TransferFailureNotification", func() error {
			return r.nfs.NotifyTransferFailure(ctx, nf.TransferFailure{URI: t.URI, UE: ue.ID(), MessageID: t.MessageID, Cause: nf.TransferCause(t.Cause)})
		})
	case uectx.ActivateSMS, uectx.DeactivateSMS:
		a.err = r.switchSMS(ctx, ue, t)
	case uectx.DeleteAMPolicy:
		a.err = call(nf.PCF, "DeleteAMPolicy", func() error { return r.nfs.DeleteAMPolicy(ctx, t.URI) })
	case uectx.DeleteSDMSubscription:
		a.err = call(nf.UDM, "Unsubscribe", func() error { return r.nfs.UnsubscribeFromChanges(ctx, t.URI) })
	default:
		a.err = fmt.Errorf("a task of kind %d is unknown to this release", t.Kind)
	}
	return a
}

// releaseSMContext releases an SM context, unless its reference has gone to
// another session.
func (r *Relay) releaseSMContext(ctx context.Context, ue *uectx.UE, key nf.SessionKey, t uectx.Task) (nf.N2Info, error) {
	sm, cause := t.SMContext(), nf.ReleaseCause(t.Cause)
	if err := r.checkOwner(ctx, sm.Reference, key); err != nil {
		return nf.N2Info{}, err
	}
	var answer nf.SMAnswer
	var err error
	if cause == nf.ReleaseDuplicateSessionID && t.Attempts == 1 {
		// TS 29.502 wants an update, whose answer frees the RAN's
		// resources. On a later try that answer would hit the new session.
		answer, err = r.updateSMContext(ctx, key.UE, sm, &nf.UpdateSMContext{Subscriber: ue.Subscriber(t.Access), Release: cause})
	} else {
		err = r.callSMContext(ctx, sm, Call{UE: key.UE, Operation: "ReleaseSMContext"}, func(sm nf.SMContext) error {
			return r.nfs.ReleaseSMContext(ctx, sm, cause)
		})
	}
	if errors.Is(err, restarts.ErrUnproven) {
		r.reportAbandoned(key.UE, &attempt{task: t, err: err})
	}
	if err != nil && !errors.Is(err, nf.ErrNotFound) {
		return nf.N2Info{}, err
	}
	if sm.Reference.EndsInUUID() {
		return answer.N2, nil
	}
	return answer.N2, r.store.Unclaim(ctx, sm.Reference, key)
}

// finishTask removes a task, or sets the time of its next try.
func finishTask(d *lifecycle.Machine, a attempt) {
	if !a.n2.IsZero() {
		d.ReleaseRANResources(a.task, a.n2)
	}
	at := slices.IndexFunc(d.Tasks, func(t uectx.Task) bool { return t.ID == a.task.ID })
	if at < 0 {
		return
	}
	if a.again {
		d.Tasks[at].Due = d.Now.Add(firstRetry << (a.task.Attempts - 1))
		return
	}
	d.Tasks = slices.Delete(d.Tasks, at, at+1)
	if t := &a.task; t.Kind == uectx.DeactivateUserPlane && !a.failed() {
		d.Updated(nf.SessionKey{UE: d.ID(), ID: t.Session, Generation: t.Generation}, &lifecycle.Update{Access: t.Access, Report: deactivated, Err: a.err})
	}
	if forget := a.task; a.failed() && forget.Kind == uectx.ReleaseSMContext && !nf.Reference(forget.URI).EndsInUUID() {
		forget.Kind, forget.Attempts, forget.Due = uectx.ForgetReference, 0, time.Time{}
		d.AddTask(forget)
	}
}

// worthRetrying is false for an NF that has said no and means it. A release is
// always tried again: the first form of it may be what the SMF disliked.
func worthRetrying(a *attempt) bool {
	if a.task.Attempts >= maxTaskAttempts || errors.Is(a.err, errNotOwner) || errors.Is(a.err, errAnswerLost) {
		return false
	}
	refusal, refused := errors.AsType[*nf.Refusal](a.err)
	return !refused || refusal.Temporary() || a.task.Kind == uectx.ReleaseSMContext
}

// reportAbandoned comes before the task is removed. A replica that dies in
// between has it reported twice, which is better than never.
func (r *Relay) reportAbandoned(ue nf.UEID, a *attempt) {
	if t := &a.task; t.Kind == uectx.ReleaseSMContext || t.Kind == uectx.AwaitCreate {
		r.note(lifecycle.PossibleOrphan, ue, "session %d could not be released at SMF %q: %v", t.Session, t.Target, a.err)
	} else {
		r.note(lifecycle.TaskAbandoned, ue, "gave up after %d attempts: %v", t.Attempts, a.err)
	}
}
