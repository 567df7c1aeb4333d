package relay

import (
	"context"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// ReleaseSession ends a session at an operator's wish. The SMF tells neither
// the UE nor the RAN; the node gets a session-released event.
func (r *Relay) ReleaseSession(ctx context.Context, id nf.UEID, session nas.PDUSessionID) error {
	_, err := r.changeUE(detach(ctx), id, AnyNode, nil, func(d *transaction) error {
		if !d.ApplyByID(session, lifecycle.ReleasedByOperator) {
			return fmt.Errorf("%w %d", ErrUnknownSession, session)
		}
		return nil
	})
	return err
}

// SMContextStatus takes an SMF's notification. One about a session that is
// gone changes nothing, and is no error.
func (r *Relay) SMContextStatus(ctx context.Context, status nf.SMContextStatus) (err error) {
	if status.Released {
		_, err = r.apply(detach(ctx), status.Key.UE, nil, func(m *lifecycle.Machine) { m.Apply(status.Key, lifecycle.ReleasedBySMF) })
	}
	return err
}

// SyncSessions stores [lifecycle.Machine.SyncSessions].
func (r *Relay) SyncSessions(ctx context.Context, id nf.UEID, node string, access nas.Access, inUE nas.SessionSet) (active, released nas.SessionSet, err error) {
	_, err = r.changeState(detach(ctx), id, node, nil, func(d *transaction) error {
		active, released = d.SyncSessions(access, inUE)
		return d.errIfUnchanged()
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
