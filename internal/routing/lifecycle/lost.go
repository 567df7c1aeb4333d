package lifecycle

import (
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// maxStatusPages is how often a UE that stays idle is paged to learn of a loss.
const maxStatusPages = 3

// IsEstablished reports whether the UE has been given a session, which may be nil,
// and has not given it up.
func IsEstablished(s *uectx.Session) bool { return StateOf(s)&inUse != 0 }

// tellUEOfLoss is for a session that has ended without a 5GSM message. The PDU
// session status of the UE's next service request or registration shows it the
// loss (TS 24.501 5.6.1.4.1), so the UE is made to send one. An emergency
// session goes first: the UE is then paged once its connection has ended by itself.
func (m *Machine) tellUEOfLoss(lost *uectx.Session) {
	inEmergency := slices.ContainsFunc(m.Sessions, func(s uectx.Session) bool { return s.Emergency && s.ID != lost.ID })
	switch m.PageWhenIdle = m.PageWhenIdle || lost.Access == nas.Access3GPP; {
	case inEmergency && m.Accesses[nas.Access3GPP].CM == uectx.Connected:
	case m.config.DeregisterOnLoss && !inEmergency:
		m.PageWhenIdle = false
		m.emitOnce(uectx.Event{Kind: uectx.Deregister, Access: lost.Access, ReregistrationRequired: true})
	default:
		m.applyToConnection(lost.Access, sessionLost)
	}
}

// pageForStatus pages a UE that has yet to learn of a loss. Nothing waits for it.
func (m *Machine) pageForStatus(access nas.Access) {
	if !m.PageWhenIdle || access != nas.Access3GPP {
		return
	}
	m.PageWhenIdle = false
	m.sendStatusPage(1)
}

// sendStatusPage sets the timer for the next one, since a page may end with its
// node, and the UE's answer may be refused.
func (m *Machine) sendStatusPage(attempt uint8) {
	m.stopStatusPages(nas.Access3GPP)
	if m.Flags.Has(uectx.MICO) || m.Accesses[nas.Access3GPP].CM == uectx.Connected {
		return
	}
	m.emitOnce(uectx.Event{Kind: uectx.Page, Access: nas.Access3GPP, StatusOutdated: true})
	if attempt < maxStatusPages {
		m.AddTask(uectx.Task{Kind: uectx.StatusPageTimer, Attempts: attempt, Due: m.Now.Add(m.config.PagingTimeout)})
	}
}

func (m *Machine) stopStatusPages(access nas.Access) {
	if access == nas.Access3GPP {
		m.removeTasks(uectx.StatusPageTimer, nf.SessionKey{})
	}
}

func (m *Machine) expireStatusPage() {
	if at := slices.IndexFunc(m.Tasks, func(t uectx.Task) bool { return t.Kind == uectx.StatusPageTimer && m.isDue(t.Due) }); at >= 0 {
		m.sendStatusPage(m.Tasks[at].Attempts + 1)
	}
}

// emitOnce spares a UE that loses several sessions together the repeats.
func (m *Machine) emitOnce(e uectx.Event) {
	at := slices.IndexFunc(m.Events, func(o uectx.Event) bool { return o.Kind == e.Kind && o.Access == e.Access })
	if at < 0 {
		m.Emit(e)
		return
	}
	first := m.Events[at] // it belongs behind the last session-released event
	first.StatusOutdated = e.StatusOutdated
	m.Events = append(slices.Delete(m.Events, at, at+1), first)
}
