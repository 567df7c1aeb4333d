package lifecycle

import (
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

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
	if m.PageWhenIdle = false; !m.Flags.Has(uectx.MICO) && ConnectionOf(m.UE, access) == Idle {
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
	m.Events = append(slices.Delete(m.Events, at, at+1), first)
}
