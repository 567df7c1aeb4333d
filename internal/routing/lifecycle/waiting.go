package lifecycle

import (
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// serviceRequestTime is how long after a UE's answer to paging its node may
// still be handling the same service request.
const serviceRequestTime = 5 * time.Second

// keep stores a downlink, and names its session in a page that has yet to leave.
// One that has come back from the node goes ahead of those that came since.
func (m *Machine) keep(e uectx.Event) {
	at := slices.IndexFunc(m.Waiting, func(w uectx.Event) bool { return e.Returned && !w.Returned })
	if at < 0 {
		at = len(m.Waiting)
	}
	m.Waiting, m.Changed = slices.Insert(m.Waiting, at, m.stamp(e)), true
	if m.PagingUntil.IsZero() {
		m.PagingUntil = m.HandoverUntil
	}
	for i := range m.Events {
		if p := &m.Events[i]; p.Kind == uectx.Page && p.Access == e.Access && e.Session != 0 {
			p.Sessions = p.Sessions.With(e.Session)
		}
	}
}

// takeWaiting removes and returns the waiting downlinks that match.
func (m *Machine) takeWaiting(match func(*uectx.Event) bool) (taken []uectx.Event) {
	m.Waiting = slices.DeleteFunc(m.Waiting, func(e uectx.Event) bool {
		matches := match(&e)
		if matches {
			taken, m.Changed = append(taken, e), true
		}
		return matches
	})
	if len(m.Waiting) == 0 {
		m.PagingUntil = time.Time{}
	}
	return taken
}

// resubmit submits again, in order, the waiting downlinks that match and those
// that can be sent now. It gives up the setup of resources for a session that
// has ended meanwhile, since nobody would release them; and an accept whose create
// is still unanswered after such a wait, since that answer may have died with a replica.
func (m *Machine) resubmit(match func(*uectx.Event) bool) {
	var ready []uectx.Event
	for _, e := range m.takeWaiting(func(e *uectx.Event) bool {
		rerouted := *e
		state, _ := m.route(&rerouted)
		return state == Connected || match(e)
	}) {
		e.Expires, e.Returned = time.Time{}, false // its time in the node's queue starts now
		s := m.SessionOf(sessionKey(&e))
		switch state, _ := m.route(&e); {
		case e.N2.Type == nf.N2SetupRequest && s == nil:
			m.fail(nf.FailureUnspecified, sessionEnded, e)
		case StateOf(s) == AcceptedEarly && isAccept(&e):
			m.fail(nf.FailureUnspecified, createUnconfirmed, e)
		case state != Connected:
			m.submit(e)
		case e.N2.Type == nf.N2SetupRequest:
			s.SetupSentUntil = m.Now.Add(serviceRequestTime)
			fallthrough
		default:
			ready = append(ready, e)
		}
	}
	if m.Supports.Has(uectx.MultiplePayloads) {
		ready = combineDownlinks(ready)
	}
	for _, e := range ready {
		m.submit(e)
	}
}

// combineDownlinks joins each run of plain NAS messages into one message with
// multiple payloads (5.4.5.3.2 case n).
func combineDownlinks(events []uectx.Event) (combined []uectx.Event) {
	var run []nas.DLNASTransport // the entries of the last combined event
	for _, e := range events {
		message, err := nas.DecodeDLNASTransport(e.NAS)
		if err != nil || !e.N2.IsZero() || message.PayloadContainerType == nas.MultiplePayloads ||
			EventOf(message.PayloadContainerType, message.Payload) == Accepted {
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
