package lifecycle

import (
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// maxStatusPrompts is how often a UE is prompted to fetch the PDU session status after a loss.
const maxStatusPrompts = 3

// IsEstablished reports whether the UE has been given a session, which may be nil,
// and has not given it up.
func IsEstablished(s *uectx.Session) bool { return StateOf(s)&inUse != 0 }

// tellUEOfLoss is for a session that has ended without a 5GSM message. The PDU
// session status of the UE's next service request or registration shows it the
// loss (TS 24.501 5.6.1.4.1), so the UE is made to send one. An emergency
// session goes first: the UE is then paged once its connection has ended by itself.
func (m *Machine) tellUEOfLoss(lost *uectx.Session) {
	inEmergency := m.hasEmergencySessionBeside(lost.ID)
	if m.config.DeregisterOnLoss && !inEmergency {
		m.PageWhenIdle = false
		m.emitOnce(uectx.Event{Kind: uectx.Deregister, Access: lost.Access, ReregistrationRequired: true})
		return
	}
	m.promptStatus(lost.Access, inEmergency, 1)
}

func (m *Machine) hasEmergencySessionBeside(id nas.PDUSessionID) bool {
	return slices.ContainsFunc(m.Sessions, func(s uectx.Session) bool { return s.Emergency && s.ID != id })
}

// promptStatus sets a timer for the next attempt, which a connection with a PDU session
// status stops. A page may end with its node, its answer may be refused, or the UE may just
// have been given the old status.
func (m *Machine) promptStatus(access nas.Access, inEmergency bool, attempt uint8) {
	if m.stopStatusTimer(access); access == nas.Access3GPP {
		if m.PageWhenIdle = true; attempt < maxStatusPrompts {
			m.AddTask(uectx.Task{Kind: uectx.StatusTimer, Attempts: attempt, Due: m.Now.Add(m.config.PagingTimeout)})
		}
	}
	if !inEmergency || m.Accesses[nas.Access3GPP].CM != uectx.Connected {
		m.applyToConnection(access, sessionLost)
	}
}

// fetched is the Cause of a status timer whose UE is idle still, so that its request may yet fail.
const fetched = "fetched"

func isStatusFetched(t uectx.Task) bool { return t.Kind == uectx.StatusTimer && t.Cause == fetched }

func (m *Machine) statusFetched(access nas.Access) {
	switch at := slices.IndexFunc(m.Tasks, func(t uectx.Task) bool { return t.Kind == uectx.StatusTimer }); {
	case at < 0 || access != nas.Access3GPP:
	case m.Accesses[access].CM == uectx.Connected:
		m.stopStatusTimer(access)
	default:
		m.Tasks[at].Cause, m.Changed = fetched, true
	}
}

func (m *Machine) stopStatusTimer(access nas.Access) {
	if access == nas.Access3GPP {
		m.removeTasks(uectx.StatusTimer, nf.SessionKey{})
	}
}

func (m *Machine) expireStatusTimer() {
	if at := slices.IndexFunc(m.Tasks, func(t uectx.Task) bool { return t.Kind == uectx.StatusTimer && m.isDue(t.Due) }); at >= 0 {
		m.promptStatus(nas.Access3GPP, m.hasEmergencySessionBeside(0), m.Tasks[at].Attempts+1)
	}
}

// pageForStatus pages a UE that has yet to learn of a loss. Nothing waits for it.
func (m *Machine) pageForStatus(access nas.Access) {
	if !m.PageWhenIdle || access != nas.Access3GPP {
		return
	}
	if m.PageWhenIdle = false; !m.Flags.Has(uectx.MICO) {
		m.emitOnce(uectx.Event{Kind: uectx.Page, Access: access, StatusOutdated: true})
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
