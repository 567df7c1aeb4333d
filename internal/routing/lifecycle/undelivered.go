package lifecycle

import (
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Reasons for which an event is given up.
const (
	expiredInQueue    = "it expired before the node took it"
	sessionEnded      = "its session has ended"
	createUnconfirmed = "the SMF's answer to the create has not been stored"
)

// maxTookBack is the number of tasks up to which a record remembers the downlinks that it takes back.
const maxTookBack = 32

// NotDelivered takes back an event from a node's queue. If the UE has moved, the
// event follows it. A downlink is also submitted again if the connection has
// changed since, and an SMS once over the other access. Otherwise it has failed.
func (m *Machine) NotDelivered(node string, e uectx.Event) {
	e.FormerNode = ""
	e.ID++ // another event to a node, yet the same one if this report is repeated
	useful := !m.Deleted && !e.Expires.Before(m.Now)
	switch {
	case e.Kind == uectx.Page && !m.PagingUntil.Equal(e.Expires): // that paging is over
	case e.Kind != uectx.Downlink && useful && m.Node != node:
		m.Emit(e)
	case e.Kind == uectx.Page:
		m.PagingFailed()
	case slices.ContainsFunc(m.Waiting, func(w uectx.Event) bool { return w.ID == e.ID }):
	case slices.ContainsFunc(m.Tasks, func(t uectx.Task) bool { return t.Kind == uectx.TookBack && t.MessageID == e.ID }):
	case e.Expires.Before(m.Now):
		e.ForWorkingSession = e.ForWorkingSession || m.Node != node // which may have delivered it before it went
		m.fail(nf.FailureUnspecified, expiredInQueue, e)
	case e.Kind != uectx.Downlink || !useful || !m.retry(node, e):
		m.fail(nf.FailureUnspecified, "the node could not deliver it", e)
	}
}

func (m *Machine) retry(failedNode string, e uectx.Event) bool {
	s := m.SessionOf(sessionKey(&e))
	if s != nil && e.N2.Type == nf.N2SetupRequest {
		s.SetupSentUntil, m.Changed = time.Time{}, true
	}
	if e.Session != 0 && s == nil || StateOf(s) == AcceptedEarly && isAccept(&e) || m.checkRoom(&e) != nil {
		return false
	}
	m.expireHandover()
	message, _ := nas.DecodeDLNASTransport(e.NAS)
	switch other := e.Access.Other(); {
	case m.Node != failedNode || m.Connection != e.Connection || ConnectionOf(m.UE, e.Access) != Connected:
	case message.PayloadContainerType == nas.SMS && !e.Redirected && m.Accesses[other].CM == uectx.Connected:
		e.Access, e.Redirected = other, true
	default:
		return false
	}
	if len(m.Tasks) < maxTookBack {
		m.AddTask(uectx.Task{Kind: uectx.TookBack, MessageID: e.ID, Due: e.Expires})
	}
	e.Returned = true
	m.submit(e)
	return true
}

// fail gives events up, and has their senders told the cause. The reason is for people.
func (m *Machine) fail(cause nf.TransferCause, reason string, events ...uectx.Event) {
	for _, e := range events {
		if e.Kind != uectx.Downlink {
			m.note(EventDropped, "an event of kind %d did not reach node %q: %s", e.Kind, m.Node, reason)
			continue
		}
		m.note(NotDelivered, "a downlink was not delivered: %s", reason)
		for _, sender := range e.Senders {
			m.AddTask(uectx.Task{Kind: uectx.NotifyTransferFailure, URI: sender.FailureURI, MessageID: sender.MessageID, Cause: string(cause)})
		}
		if isAccept(&e) && !e.ForWorkingSession {
			m.Apply(sessionKey(&e), AcceptUndelivered)
		}
	}
}

func isAccept(e *uectx.Event) bool {
	dl, _ := nas.DecodeDLNASTransport(e.NAS)
	return EventOf(dl.PayloadContainerType, dl.Payload) == Accepted
}

func sessionKey(e *uectx.Event) nf.SessionKey {
	return nf.SessionKey{UE: e.UE, ID: e.Session, Generation: e.Generation}
}
