package relay

import (
	"context"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

// claim makes a session the owner of the reference that its SMF has just
// handed out. If another session has it, the SMF has restarted and forgotten
// that one. It is dropped first, so that there never are two owners.
func (r *Relay) claim(ctx context.Context, ref nf.Reference, key nf.SessionKey) error {
	var displaced nf.SessionKey
	return retryConflicts(func() error {
		owner, err := r.store.Claim(ctx, ref, key, displaced)
		if err != nil || owner == key {
			return err
		}
		if _, err := r.changeIf(ctx, owner.UE, nil, func(d *transaction) bool { return d.dropReusedReference(ref, owner) }); err != nil {
			return err
		}
		displaced = owner
		return uectx.ErrConflict
	})
}

// dropReusedReference forgets a session whose reference now means another, along with any
// release that is owed for it. The SMF is not called. The end of its claim is
// owed in their place, since the new owner may die before it takes over.
func (d *transaction) dropReusedReference(ref nf.Reference, key nf.SessionKey) (changed bool) {
	owed := len(d.Tasks)
	d.Tasks = slices.DeleteFunc(d.Tasks, func(t uectx.Task) bool { return concerns(&t, key) })
	if s := d.SessionOf(key); s != nil {
		d.note(ReferenceReused, "SMF %q gave the reference of session %d to another session", s.SMF, s.ID)
		d.announce(*s, ReasonReferenceReused)
		d.RemoveSession(key.ID)
	} else if len(d.Tasks) == owed {
		return false
	}
	d.addTask(sessionTask(uectx.ForgetReference, key, nf.SMContext{Reference: ref}))
	return true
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
