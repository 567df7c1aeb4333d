package relay

import (
	"context"
	"errors"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// Deregister asks a UE's node to deregister it, and returns that node. The event
// goes out also for an idle UE, since the node can deregister it without paging.
func (r *Relay) Deregister(ctx context.Context, id nf.UEID, reregister bool) (node string, err error) {
	return r.queueDeregister(ctx, AnyNode, uectx.Event{UE: id, ReregistrationRequired: reregister})
}

// DeleteByOperator deletes a UE for an operator. Its node hears of it first, so that it
// does not take the UE for lost; a node whose queue is full cannot hold it up.
func (r *Relay) DeleteByOperator(ctx context.Context, id nf.UEID, node string) error {
	if _, err := r.queueDeregister(ctx, node, uectx.Event{UE: id, Deleted: true}); err != nil && !errors.Is(err, outbox.ErrFull) {
		return err
	}
	if err := r.DeleteUE(ctx, id, node); !errors.Is(err, ErrUnknownUE) { // else the node was quicker
		return err
	}
	return nil
}

func (r *Relay) queueDeregister(ctx context.Context, caller string, e uectx.Event) (node string, err error) {
	ue, err := r.load(ctx, e.UE, caller)
	if err != nil {
		return "", err
	}
	e.ID, e.Kind, e.Expires = newID(), uectx.Deregister, r.now().Add(r.limits.EventAge)
	return ue.Node, r.enqueueEvenIfFull(detach(ctx), ue.Node, e)
}
