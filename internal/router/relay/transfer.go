package relay

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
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
			provisioned = d.now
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
		direct = nil
		if prepare != nil {
			if err := prepare(d); err != nil {
				return err
			}
		}
		event, remembered, err := d.downlinkOf(t)
		if err != nil {
			return err
		}
		if answer, err = d.admitDownlink(t, &event); err != nil {
			return err
		}
		switch {
		case answer.Cause == nf.N1NotTransferred:
			return unchangedUnless(remembered)
		case answer.Cause == nf.AttemptingToReachUE:
			return d.hold(event)
		case prepare == nil && !remembered && len(d.Events) == 0 && !d.endsConnection(t):
			// Nothing to store and nothing to stay behind: the outbox is enough.
			direct = []uectx.Event{d.stamp(event)}
			return errUnchanged
		}
		return d.send(t, event)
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

// downlinkOf builds the event for a transfer, and reports whether the transfer
// changed the record.
func (d *transaction) downlinkOf(t *nf.Transfer) (event uectx.Event, changed bool, err error) {
	event = uectx.Event{ID: newID(), Kind: uectx.Downlink, N2Class: t.N2Class, N2: t.N2}
	if len(t.Payload) == 0 && t.N2.IsZero() {
		return event, false, invalid("there is neither an N1 message nor N2 information")
	}
	if t.FailureURI != "" {
		event.Senders = []uectx.Sender{{FailureURI: t.FailureURI, MessageID: event.ID}}
	}
	message := nas.DLNASTransport{PayloadContainerType: t.PayloadType, Payload: t.Payload}
	switch {
	case t.PayloadType == nas.N1SM || t.PayloadType == nas.CIoTUserData || t.N2Class == nf.N2SM:
		s := d.Session(t.Session)
		if s == nil {
			return event, false, fmt.Errorf("%w %d", ErrUnknownSession, t.Session)
		}
		event.Session, event.Generation, event.Access = s.ID, s.Generation, s.Access
		event.SNSSAI = cmp.Or(t.SNSSAI, s.AlternativeSNSSAI, s.SNSSAI)
		message.PDUSessionID, message.HasPDUSessionID = s.ID, true
		changed = d.followSMF(s, t)
	case isPositioning(t.PayloadType) || t.N2Class == nf.N2NRPPa:
		message.AdditionalInformation, changed = d.correlate(t)
		if t.N2Class == nf.N2NRPPa {
			event.RoutingID = t.Sender
		}
	}
	if len(t.Payload) > 0 {
		event.NAS, err = encodeDownlink(&message)
	}
	return event, changed, err
}

// followSMF notes what a transfer says about its session.
func (d *transaction) followSMF(s *uectx.Session, t *nf.Transfer) (changed bool) {
	switch {
	case nas.SMTypeOf(t.PayloadType, t.Payload) == nas.SMEstablishmentReject:
		d.drop(*s) // Open5GS sends no status notification after this
		return true
	case t.Reallocation != 0 && t.Reallocation != s.Reallocation:
		s.Reallocation = t.Reallocation
		return true
	}
	return false
}

// admitDownlink picks the event's access, and says how the transfer is answered.
func (d *transaction) admitDownlink(t *nf.Transfer, event *uectx.Event) (nf.TransferAnswer, error) {
	if d.HandoverUntil.After(d.now) {
		return nf.TransferAnswer{}, ErrHandoverOngoing
	}
	if t.HasTargetAccess {
		event.Access = t.TargetAccess
	}
	if access, ok := d.openAccess(event); ok {
		event.Access = access
		return nf.TransferAnswer{Cause: nf.TransferInitiated}, nil
	}
	switch {
	case t.SkipIfIdle && len(t.Payload) > 0 && t.N2.Type != nf.N2SetupRequest:
		return nf.TransferAnswer{Cause: nf.N1NotTransferred}, nil
	case len(t.Payload) == 0 && t.N2.Type == nf.N2ReleaseCommand:
		return nf.TransferAnswer{}, ErrIdle
	case !d.canBePaged():
		return nf.TransferAnswer{}, ErrUnreachable
	}
	return nf.TransferAnswer{Cause: nf.AttemptingToReachUE, MessageID: event.ID}, nil
}

// send owes a downlink to the node, behind the events that are owed already.
func (d *transaction) send(t *nf.Transfer, event uectx.Event) error {
	if err := d.checkRoom(&event); err != nil {
		return err
	}
	d.emit(event)
	if d.endsConnection(t) {
		d.ReleaseAfterDownlink = false
		d.emit(uectx.Event{Kind: uectx.ReleaseConnection, Access: event.Access})
	}
	return nil
}

// endsConnection reports whether this is the one downlink that the UE said it
// expects, with nothing else for it (5.4.5.2.3 h2ii).
func (d *transaction) endsConnection(t *nf.Transfer) bool {
	isData := t.PayloadType == nas.CIoTUserData || isPositioning(t.PayloadType)
	return d.ReleaseAfterDownlink && isData && len(d.Waiting) == 0
}

// checkRoom bounds the downlinks that are held in a record.
func (d *transaction) checkRoom(event *uectx.Event) error {
	limits := d.relay.limits
	count, size := 0, 0
	for _, e := range slices.Concat(d.Waiting, d.Events, []uectx.Event{*event}) {
		if e.Kind == uectx.Downlink {
			count, size = count+1, size+len(e.NAS)+len(e.N2.Data)
		}
	}
	switch {
	case count > limits.WaitingDownlinks:
		return fmt.Errorf("%w: %d downlinks wait for this UE, which is limits.waiting_downlinks", ErrLimit, limits.WaitingDownlinks)
	case size > limits.WaitingBytes:
		return fmt.Errorf("%w: %d bytes would wait for this UE, above limits.waiting_bytes (%d)", ErrLimit, size, limits.WaitingBytes)
	}
	return nil
}
