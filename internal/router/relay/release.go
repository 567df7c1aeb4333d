package relay

import (
	"context"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// The reasons in a session-released event.
const (
	ReasonReleasedBySMF     = "released_by_smf"
	ReasonUnknownToSMF      = "unknown_to_smf"
	ReasonReferenceReused   = "reference_reused"
	ReasonCreateUnanswered  = "create_unanswered"
	ReasonAcceptUndelivered = "accept_undelivered"
	ReasonReleaseUnfinished = "release_unfinished"
	ReasonSliceNotAllowed   = "slice_not_allowed"
	ReasonOperator          = "operator"
)

// release ends a routing context, and owes the release of its SM context.
func (d *transaction) release(s uectx.Session, cause nf.ReleaseCause) {
	if d.remove(s) {
		task := sessionTask(uectx.ReleaseSMContext, d.Key(&s), s.SMContext)
		task.Cause, task.Access = string(cause), s.Access
		d.addTask(task)
	}
}

// drop ends a routing context whose SM context is gone already.
func (d *transaction) drop(s uectx.Session) {
	if d.remove(s) && !s.Reference.EndsInUUID() {
		d.addTask(sessionTask(uectx.ForgetReference, d.Key(&s), s.SMContext))
	}
}

// remove takes a routing context out, and reports whether its SM context is
// the caller's to deal with. That of a pending one is not: whoever sent the
// create releases what comes back.
func (d *transaction) remove(s uectx.Session) bool {
	if d.SessionOf(d.Key(&s)) != nil {
		d.RemoveSession(s.ID)
	}
	if s.Pending() {
		d.await(d.Key(&s), s.SMContext, s.PendingUntil)
	}
	return !s.Pending()
}

// announce tells the node that a session has ended without its doing.
func (d *transaction) announce(s uectx.Session, reason string) {
	d.emit(uectx.Event{
		Kind: uectx.SessionReleased, Access: s.Access, Reason: reason,
		Session: s.ID, Generation: s.Generation, SNSSAI: s.SNSSAI,
	})
}

// ReleaseSession ends a session at an operator's wish. The SMF tells neither
// the UE nor the RAN; the node gets a session-released event.
func (r *Relay) ReleaseSession(ctx context.Context, id nf.UEID, session nas.PDUSessionID) error {
	_, err := r.changeUE(detach(ctx), id, AnyNode, nil, func(d *transaction) error {
		s := d.Session(session)
		if s == nil {
			return fmt.Errorf("%w %d", ErrUnknownSession, session)
		}
		d.announce(*s, ReasonOperator)
		d.release(*s, nf.ReleaseUnspecified)
		return nil
	})
	return err
}

// SMContextStatus takes an SMF's notification. One about a session that is
// gone changes nothing, and is no error.
func (r *Relay) SMContextStatus(ctx context.Context, status nf.SMContextStatus) error {
	if !status.Released {
		return nil
	}
	_, err := r.changeIf(detach(ctx), status.Key.UE, nil, func(d *transaction) bool {
		s := d.SessionOf(status.Key)
		if s != nil {
			d.announce(*s, ReasonReleasedBySMF)
			d.drop(*s)
		}
		return s != nil
	})
	return err
}

// SessionSet is a set of PDU session IDs: bit n stands for ID n.
type SessionSet uint16

// Has reports whether id is in the set.
func (s SessionSet) Has(id nas.PDUSessionID) bool { return s&(1<<id) != 0 }

// With returns the set with id in it.
func (s SessionSet) With(id nas.PDUSessionID) SessionSet { return s | 1<<id }

// SyncSessions takes a UE's PDU session status for one access, releases what
// the UE no longer has there, and returns the network's status and what was
// released. An MA PDU session loses only that access.
func (r *Relay) SyncSessions(ctx context.Context, id nf.UEID, node string, access nas.Access, inUE SessionSet) (active, released SessionSet, err error) {
	_, err = r.changeState(detach(ctx), id, node, nil, func(d *transaction) error {
		active, released = 0, 0
		for _, s := range d.before.Sessions {
			switch {
			case s.Access != access && !s.MultiAccess:
			case inUE.Has(s.ID):
				active = active.With(s.ID)
			case s.MultiAccess:
				released = released.With(s.ID)
				s.MultiAccess, s.Access = false, access.Other()
				d.PutSession(s)
				d.addTask(uectx.Task{Kind: uectx.ReleaseAccess, Target: s.SMF, Session: s.ID, Generation: s.Generation, Access: access})
			default:
				released = released.With(s.ID)
				d.release(s, nf.ReleaseStatusMismatch)
			}
		}
		return unchangedUnless(released != 0)
	})
	return active, released, err
}

// releaseAccess tells an SMF that an MA PDU session has lost an access, unless
// the session has ended or is back there by now.
func (r *Relay) releaseAccess(ctx context.Context, ue *uectx.UE, key nf.SessionKey, lost nas.Access) error {
	s := ue.SessionOf(key)
	if s == nil || s.MultiAccess || s.Access == lost {
		return nil
	}
	_, err := r.updateSMContext(ctx, key.UE, s.SMContext, &nf.UpdateSMContext{Subscriber: ue.Subscriber(lost), ReleaseAccess: true})
	return err
}
