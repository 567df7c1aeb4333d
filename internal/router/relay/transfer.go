package relay

import (
	"context"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// Transfer takes an NF's message for a UE or its RAN (TS 24.501 5.4.5.3.2).
// When it returns without an error, the message is stored. It never waits for
// the sender, which may be holding a session's lock until it is answered.
func (r *Relay) Transfer(ctx context.Context, t *nf.Transfer) (nf.TransferAnswer, error) {
	return r.transfer(ctx, AnyNode, t, nil)
}

// Container is a downlink payload that has no N1 message class, and so comes
// from the node: steering of roaming, a UE parameters update or an event
// notification (cases d, j and m1).
type Container struct {
	Type    nas.PayloadContainerType
	Payload []byte
	// ProvisioningTime is the UDM's, for the acknowledgement. Zero means now.
	ProvisioningTime time.Time
}

// SendDownlink sends a container as [Relay.Transfer] would.
func (r *Relay) SendDownlink(ctx context.Context, id nf.UEID, node string, c Container) (nf.TransferAnswer, error) {
	return r.transfer(ctx, node, &nf.Transfer{UE: id, PayloadType: c.Type, Payload: c.Payload}, func(d *transaction) error {
		provisioned := c.ProvisioningTime
		if provisioned.IsZero() {
			provisioned = d.Now
		}
		switch c.Type {
		case nas.SOR:
			d.SORProvisioned = provisioned
		case nas.UEParametersUpdate:
			d.UPUProvisioned = provisioned
		case nas.EventNotification:
			if !d.Supports.Has(uectx.EventNotification) {
				return invalid("the UE does not support event notifications")
			}
		default:
			return invalid("payload container type %d comes from an NF, over the SBI", c.Type)
		}
		return nil
	})
}

// transfer commits prepare's changes, if it is given, together with the message.
func (r *Relay) transfer(ctx context.Context, node string, t *nf.Transfer, prepare func(*transaction) error) (answer nf.TransferAnswer, err error) {
	ctx, start := detach(ctx), time.Now()
	var direct []uectx.Event
	ue, err := r.changeUE(ctx, t.UE, node, nil, func(d *transaction) (err error) {
		direct, d.tasksInBackground, d.takesDownlink = nil, true, true
		if d.Changed = prepare != nil; prepare != nil {
			if err := prepare(d); err != nil {
				return err
			}
		}
		event, err := r.downlinkOf(d, t)
		if err != nil {
			return err
		}
		if answer, err = d.Transfer(t, event); err != nil {
			return err
		}
		if len(d.before.Events) == 0 && len(d.Events) == 1 && len(d.Waiting) == len(d.before.Waiting) {
			// It has nothing to stay behind, and the sender hears of a failure: the outbox is enough.
			direct, d.Events, d.EventsDue, d.SendEvents = d.Events, nil, time.Time{}, false
		}
		return d.errIfUnchanged()
	})
	if err == nil && direct != nil {
		err = r.enqueue(ctx, ue.Node, direct...)
	}
	if err != nil {
		answer = nf.TransferAnswer{}
	}
	r.observer.Transferred(t, start, answer.Cause, err)
	return answer, err
}

// downlinkOf encodes a transfer for the node.
func (r *Relay) downlinkOf(d *transaction, t *nf.Transfer) (event uectx.Event, err error) {
	event = uectx.Event{N2Class: t.N2Class, N2: t.N2}
	message := nas.DLNASTransport{PayloadContainerType: t.PayloadType, Payload: t.Payload}
	switch {
	case len(t.Payload) == 0 && t.N2.IsZero():
		return event, invalid("there is neither an N1 message nor N2 information")
	case t.IsForSession():
		message.PDUSessionID, message.HasPDUSessionID = t.Session, true
	case t.N2Class == nf.N2NRPPa:
		event.RoutingID = t.Sender
		fallthrough
	case t.IsPositioning():
		message.AdditionalInformation = r.correlate(d, t)
	}
	if len(t.Payload) > 0 {
		event.NAS, err = encodeDownlink(&message)
	}
	return event, err
}

// NotDelivered takes back an event from a node's queue, which that node could
// not deliver or which has expired. Acknowledge the event only afterwards.
func (r *Relay) NotDelivered(ctx context.Context, node string, e uectx.Event) error {
	_, err := r.apply(detach(ctx), e.UE, nil, func(m *lifecycle.Machine) { m.NotDelivered(node, e) })
	return err
}

// ReportPagingFailure gives up what waits for a UE that did not answer paging,
// and tells each sender. Without this call, that happens after the paging time-out.
func (r *Relay) ReportPagingFailure(ctx context.Context, id nf.UEID, node string) error {
	_, err := r.changeUE(detach(ctx), id, node, nil, func(d *transaction) error {
		d.PagingFailed()
		return d.errIfUnchanged()
	})
	return err
}
