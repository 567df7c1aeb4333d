package relay

import (
	"context"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// connectedAccess returns an access on which the UE is connected, 3GPP first.
func (d *transaction) connectedAccess() (nas.Access, bool) {
	for access, state := range d.Accesses {
		if state.CM == uectx.Connected {
			return nas.Access(access), true
		}
	}
	return nas.Access3GPP, false
}

// openAccess returns the access over which an event can go now. N2 information
// is bound to its access; a NAS message takes the other one rather than wait.
// That also gives an SMS to a MICO UE its non-3GPP access (5.4.5.3.2 case b).
func (d *transaction) openAccess(e *uectx.Event) (nas.Access, bool) {
	switch state := d.Accesses[e.Access].CM; {
	case state == uectx.Connected:
		return e.Access, true
	case e.N2.IsZero() || state == uectx.Deregistered:
		return d.connectedAccess()
	}
	return e.Access, false
}

// canBePaged reports whether the node can reach the UE over 3GPP access: by
// paging, or by a NOTIFICATION if only the other access is idle.
func (d *transaction) canBePaged() bool {
	state := d.Accesses[nas.Access3GPP].CM
	return state == uectx.Connected || state == uectx.Idle && !d.Flags.Has(uectx.MICO)
}

// hold keeps a downlink until the UE wakes. The first one asks for paging.
func (d *transaction) hold(e uectx.Event) error {
	if err := d.checkRoom(&e); err != nil {
		return err
	}
	if len(d.Waiting) == 0 {
		d.PagingUntil = d.now.Add(d.relay.limits.PagingTimeout)
		d.emit(uectx.Event{Kind: uectx.Page, Access: e.Access, Expires: d.PagingUntil})
	}
	d.Waiting = append(d.Waiting, d.stamp(e))
	return nil
}

// takeWaiting removes and returns the waiting downlinks that match.
func (d *transaction) takeWaiting(match func(uectx.Event) bool) (taken []uectx.Event) {
	d.Waiting = slices.DeleteFunc(d.Waiting, func(e uectx.Event) bool {
		matches := match(e)
		if matches {
			taken = append(taken, e)
		}
		return matches
	})
	if len(d.Waiting) == 0 {
		d.PagingUntil = time.Time{}
	}
	return taken
}

// wake sends, in order, what has waited for an access that is connected now.
// It gives up the setup of resources for a session that has ended meanwhile,
// since nobody would release them.
func (d *transaction) wake() {
	d.abandonWaiting(nf.FailureUnspecified, func(e uectx.Event) bool {
		return e.N2.Type == nf.N2SetupRequest && d.SessionOf(sessionKey(&e)) == nil
	})
	ready := d.takeWaiting(func(e uectx.Event) bool {
		_, open := d.openAccess(&e)
		return open
	})
	for i := range ready {
		ready[i].Access, _ = d.openAccess(&ready[i])
		ready[i].Expires = time.Time{} // its time in the node's queue starts now
	}
	if d.Supports.Has(uectx.MultiplePayloads) {
		ready = combineDownlinks(ready)
	}
	for _, e := range ready {
		d.emit(e)
	}
}

// combineDownlinks joins each run of plain NAS messages into one message with
// multiple payloads (5.4.5.3.2 case n).
func combineDownlinks(events []uectx.Event) (combined []uectx.Event) {
	var run []nas.DLNASTransport // the entries of the last combined event
	for _, e := range events {
		message, err := nas.DecodeDLNASTransport(e.NAS)
		if err != nil || !e.N2.IsZero() || isEstablishmentAccept(&e) {
			combined, run = append(combined, e), nil
			continue
		}
		if len(run) > 0 {
			last := &combined[len(combined)-1]
			if joined, err := nas.CombineDownlinks(append(run, message)); err == nil && last.Access == e.Access {
				run = append(run, message)
				*last = uectx.Event{ID: last.ID, Kind: uectx.Downlink, Access: e.Access, NAS: joined.Encode(), Senders: slices.Concat(last.Senders, e.Senders)}
				continue
			}
		}
		combined, run = append(combined, e), []nas.DLNASTransport{message}
	}
	return combined
}

func (d *transaction) abandonWaiting(cause nf.TransferCause, match func(uectx.Event) bool) {
	for _, e := range d.takeWaiting(match) {
		d.fail(e, cause)
	}
}

func (d *transaction) failPaging(why string) {
	d.note(PagingFailed, "%s; %d downlinks are given up", why, len(d.Waiting))
	d.abandonWaiting(nf.UENotResponding, func(uectx.Event) bool { return true })
}

// ReportPagingFailure gives up what waits for a UE that did not answer paging,
// and tells each sender. Without this call, that happens after the paging time-out.
func (r *Relay) ReportPagingFailure(ctx context.Context, id nf.UEID, node string) error {
	_, err := r.changeUE(detach(ctx), id, node, nil, func(d *transaction) error {
		if len(d.Waiting) == 0 {
			return errUnchanged
		}
		d.failPaging("the node reports that paging failed")
		return nil
	})
	return err
}
