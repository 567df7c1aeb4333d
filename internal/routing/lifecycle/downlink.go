package lifecycle

import (
	"cmp"
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Transfer takes an NF's message, of which e holds the encoded parts, and says
// how the NF is answered (TS 24.501 5.4.5.3.2).
func (m *Machine) Transfer(t *nf.Transfer, e uectx.Event) (answer nf.TransferAnswer, err error) {
	e.ID, e.Kind, e.SkipIfIdle = m.config.NewID(), uectx.Downlink, t.SkipIfIdle
	if t.FailureURI != "" {
		e.Senders = []uectx.Sender{{FailureURI: t.FailureURI, MessageID: e.ID}}
	}
	if t.IsForSession() {
		if err := m.bindToSession(t, &e); err != nil {
			return answer, err
		}
	}
	if t.HasTargetAccess {
		e.Access = t.TargetAccess
	}
	m.expireHandover()
	state, event := m.route(&e)
	if state == Handover && m.config.RejectDuringHandover {
		return answer, ErrHandoverOngoing
	}
	row, _ := connectionTable.find(state, event)
	switch {
	case row.do&skip != 0:
		return nf.TransferAnswer{Cause: nf.N1NotTransferred}, nil
	case row.do&refuse != 0 && event == n2Release:
		return answer, ErrIdle
	case row.do&refuse != 0:
		return answer, ErrUnreachable
	case row.do&keep != 0 || len(m.Events) > 0: // else it can go straight to the node's queue
		if err := m.checkRoom(&e); err != nil {
			return answer, err
		}
	}
	m.submit(e)
	if state&(Idle|Paging) != 0 {
		return nf.TransferAnswer{Cause: nf.AttemptingToReachUE, MessageID: e.ID}, nil
	}
	// The one downlink that the UE expects, with nothing else for it (5.4.5.2.3 h2ii).
	if m.ReleaseAfterDownlink && (t.PayloadType == nas.CIoTUserData || t.IsPositioning()) && len(m.Waiting) == 0 {
		m.ReleaseAfterDownlink = false
		m.Emit(uectx.Event{Kind: uectx.ReleaseConnection, Access: e.Access})
	}
	return nf.TransferAnswer{Cause: nf.TransferInitiated}, nil
}

// bindToSession gives a downlink its session and access, and applies what it
// says about that session.
func (m *Machine) bindToSession(t *nf.Transfer, e *uectx.Event) error {
	s := m.Session(t.Session)
	if s == nil {
		return fmt.Errorf("%w %d", ErrUnknownSession, t.Session)
	}
	e.Session, e.Generation, e.Access, e.SNSSAI = s.ID, s.Generation, s.Access, cmp.Or(s.AlternativeSNSSAI, s.SNSSAI, t.SNSSAI)
	if t.Reallocation != 0 && t.Reallocation != s.Reallocation {
		s.Reallocation, m.Changed = t.Reallocation, true
	}
	event, state := EventOf(t.PayloadType, t.Payload), StateOf(s)
	if state == Moving && event != "" {
		e.Access = s.Move.Access
	}
	e.ForWorkingSession = event == Accepted && state&(Creating|unaccepted) == 0
	m.applyWithMessage(m.Key(s), event, t.Payload)
	return nil
}

// route picks a downlink's access, and returns the state there and the event
// that the downlink is. N2 information is bound to its access; a NAS message takes
// the other one rather than wait, as does an SMS to a MICO UE (5.4.5.3.2 case b).
func (m *Machine) route(e *uectx.Event) (ConnectionState, connectionEvent) {
	own, other := m.Accesses[e.Access].CM, m.Accesses[e.Access.Other()].CM
	if own != uectx.Connected && other == uectx.Connected && (e.N2.IsZero() || own == uectx.Deregistered) {
		e.Access = e.Access.Other()
	}
	// A UE is reached over 3GPP access: by paging, or by a NOTIFICATION if it is connected there.
	cm := m.Accesses[nas.Access3GPP].CM
	switch state := ConnectionOf(m.UE, e.Access); {
	case state&(Connected|Handover) != 0:
		return state, downlink
	case e.SkipIfIdle && e.N2.Type != nf.N2SetupRequest:
		return state, skippable
	case len(e.NAS) == 0 && e.N2.Type == nf.N2ReleaseCommand:
		return state, n2Release
	case cm == uectx.Deregistered || cm == uectx.Idle && m.Flags.Has(uectx.MICO):
		return state, unpageable
	default:
		return state, downlink
	}
}

// submit sends or keeps a downlink that has been accepted. If the table has it
// skipped or refused by now, it has failed.
func (m *Machine) submit(e uectx.Event) {
	row, _ := connectionTable.find(m.route(&e))
	if row.do&page != 0 {
		m.PagingUntil = m.Now.Add(m.config.PagingTimeout)
		m.Emit(uectx.Event{Kind: uectx.Page, Access: e.Access, Expires: m.PagingUntil})
	}
	switch {
	case row.do&send != 0:
		m.Emit(e)
	case row.do&keep != 0:
		m.keep(e)
	default:
		m.fail(nf.FailureUnspecified, "the UE cannot be paged for it", e)
	}
}

// checkRoom bounds the downlinks that are held in a record.
func (m *Machine) checkRoom(event *uectx.Event) error {
	count, size := 0, 0
	for _, e := range slices.Concat(m.Waiting, m.Events, []uectx.Event{*event}) {
		if e.Kind == uectx.Downlink {
			count, size = count+1, size+len(e.NAS)+len(e.N2.Data)
		}
	}
	switch limits := m.config; {
	case count > limits.WaitingDownlinks:
		return fmt.Errorf("%w: %d downlinks wait for this UE, which is limits.waiting_downlinks", ErrLimit, limits.WaitingDownlinks)
	case size > limits.WaitingBytes:
		return fmt.Errorf("%w: %d bytes would wait for this UE, above limits.waiting_bytes (%d)", ErrLimit, size, limits.WaitingBytes)
	}
	return nil
}
