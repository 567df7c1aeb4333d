package relay

import (
	"context"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// NotDelivered takes back an event from a node's queue, which that node could
// not deliver or which has expired. Acknowledge the event only afterwards.
//
// If the UE has moved, the event follows it. An SMS is tried once over the
// other access. Otherwise its senders are told.
func (r *Relay) NotDelivered(ctx context.Context, node string, e uectx.Event) error {
	_, err := r.change(detach(ctx), e.UE, nil, func(d *transaction) error {
		switch {
		case d.resend(node, e):
		case e.Kind == uectx.Page && d.PagingUntil.Equal(e.Expires):
			d.failPaging("the node could not page")
		default:
			d.fail(e, nf.FailureUnspecified)
		}
		return nil
	})
	return err
}

func (d *transaction) resend(failedNode string, e uectx.Event) bool {
	if d.Deleted || e.Expires.Before(d.now) || d.checkRoom(&e) != nil {
		return false
	}
	other := e.Access.Other()
	switch {
	case d.Node != failedNode && (e.Session == 0 || e.Kind == uectx.SessionReleased || d.SessionOf(sessionKey(&e)) != nil):
	case payloadType(&e) == nas.SMS && !e.Redirected && d.Accesses[other].CM == uectx.Connected:
		e.Access, e.Redirected = other, true
	default:
		return false
	}
	e.ID++ // another event to a node, yet the same one if this report is repeated
	d.emit(e)
	return true
}

// fail gives an event up. Nobody but the router would release a session whose
// accept is lost: both free5GC and Open5GS keep it.
func (d *transaction) fail(e uectx.Event, cause nf.TransferCause) {
	if e.Kind != uectx.Downlink {
		d.note(EventDropped, "an event of kind %d did not reach node %q", e.Kind, d.Node)
		return
	}
	d.note(NotDelivered, "a downlink was not delivered: %s", cause)
	for _, sender := range e.Senders {
		d.addTask(uectx.Task{Kind: uectx.NotifyTransferFailure, URI: sender.FailureURI, MessageID: sender.MessageID, Cause: string(cause)})
	}
	if s := d.SessionOf(sessionKey(&e)); s != nil && isEstablishmentAccept(&e) {
		d.announce(*s, ReasonAcceptUndelivered)
		d.release(*s, nf.ReleaseUnspecified)
	}
}

// expireEvents gives up the owed events that are of no use any more.
func (d *transaction) expireEvents() {
	var expired []uectx.Event
	for _, e := range d.Events {
		if e.Expires.Before(d.now) {
			expired = append(expired, e)
		}
	}
	d.removeEvents(expired)
	for _, e := range expired {
		d.fail(e, nf.FailureUnspecified)
	}
}

func sessionKey(e *uectx.Event) nf.SessionKey {
	return nf.SessionKey{UE: e.UE, ID: e.Session, Generation: e.Generation}
}

// payloadType returns the type of an event's payload, or zero if it has none.
func payloadType(e *uectx.Event) nas.PayloadContainerType {
	message, _ := nas.DecodeDLNASTransport(e.NAS)
	return message.PayloadContainerType
}

func isEstablishmentAccept(e *uectx.Event) bool {
	message, err := nas.DecodeDLNASTransport(e.NAS)
	return err == nil && nas.SMTypeOf(message.PayloadContainerType, message.Payload) == nas.SMEstablishmentAccept
}
