package lifecycle

import (
	"fmt"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// handoverTime is how long an N2 handover that the node never ends keeps downlinks back.
const handoverTime = 15 * time.Second

var accesses = [...]nas.Access{nas.Access3GPP, nas.AccessNon3GPP}

// ConnectionOf returns the state of a UE's connection on an access.
func ConnectionOf(ue *uectx.UE, access nas.Access) ConnectionState {
	switch connected := ue.Accesses[access].CM == uectx.Connected; {
	case connected && access == nas.Access3GPP && !ue.HandoverUntil.IsZero():
		return Handover
	case connected:
		return Connected
	case slices.ContainsFunc(ue.Waiting, func(e uectx.Event) bool { return e.Access == access }):
		return Paging
	}
	return Idle
}

// enterConnectionState is the inverse of [ConnectionOf], but for the waiting
// downlinks, which the effects see to.
func (m *Machine) enterConnectionState(access nas.Access, from, to ConnectionState) {
	if to == same || from|to == Idle|Paging {
		return
	}
	if m.Changed = true; from != to {
		m.Connection++
	}
	if m.Accesses[access].CM = uectx.Connected; to == Idle {
		m.Accesses[access].CM = uectx.Idle
		for i := range m.Sessions {
			m.Sessions[i].SetupSentUntil = time.Time{}
		}
		m.expectDeactivations(access)
	}
	if to == Handover {
		m.HandoverUntil = m.Now.Add(handoverTime)
	} else if access == nas.Access3GPP {
		m.HandoverUntil, m.HandoverSessions = time.Time{}, 0
	}
}

// applyToConnection applies an event other than a downlink, and reports whether
// the table has a row for it.
func (m *Machine) applyToConnection(access nas.Access, event connectionEvent) bool {
	state := ConnectionOf(m.UE, access)
	row, found := connectionTable.find(state, event)
	if !found {
		return false
	}
	m.enterConnectionState(access, state, row.to)
	here := func(e *uectx.Event) bool { return e.Access == access }
	switch {
	case row.do&resubmitKept != 0:
		m.resubmit(here)
	case row.do&failKept != 0:
		why := "the node could not reach the UE"
		if event == waitExpired {
			why = fmt.Sprintf("the UE did not wake within %v", m.config.PagingTimeout)
		}
		failed := m.takeWaiting(here)
		m.note(PagingFailed, "%s; %d downlinks are given up", why, len(failed))
		m.fail(nf.UENotResponding, why, failed...)
	case row.do&extendWaiting != 0 && len(m.Waiting) > 0:
		m.PagingUntil = m.HandoverUntil
	case row.do&release != 0:
		m.emitOnce(uectx.Event{Kind: uectx.ReleaseConnection, Access: access})
	}
	if row.do&confirmStatus != 0 && slices.ContainsFunc(m.Tasks, isStatusFetched) {
		m.stopStatusTimer(access)
	}
	if row.do&pageIfUnaware != 0 {
		m.pageForStatus(access)
	}
	return true
}

// Uplink takes an uplink message as proof that the UE is connected on its access.
func (m *Machine) Uplink(access nas.Access) {
	m.ReleaseAfterDownlink = false // the UE had more to say after all
	if m.Accesses[access].CM == uectx.Idle {
		m.applyToConnection(access, established)
	}
}

// PagingFailed gives up what waits for a UE that has not answered.
func (m *Machine) PagingFailed() {
	for _, access := range accesses {
		m.applyToConnection(access, pagingFailed)
	}
}

func (m *Machine) expireWaiting() {
	m.expireHandover()
	if m.isDue(m.PagingUntil) {
		for _, access := range accesses {
			m.applyToConnection(access, waitExpired)
		}
	}
	if m.isDue(m.PagingUntil) { // kept for a handover whose end an older release has stored
		m.resubmit(func(*uectx.Event) bool { return true })
	}
}

// expireHandover comes ahead of whatever depends on a handover, since that has
// no timer unless downlinks wait.
func (m *Machine) expireHandover() {
	if m.isDue(m.HandoverUntil) {
		m.applyToConnection(nas.Access3GPP, handoverEnded)
	}
}

// followHandover runs before the SMF is told, since one that was refused during
// the handover tries again as soon as it hears of the end.
func (m *Machine) followHandover(id nas.PDUSessionID, report *nf.RANReport) {
	m.expireHandover()
	switch {
	case report.Handover == nf.HandoverPreparing || report.Handover == nf.HandoverPrepared:
		if m.applyToConnection(nas.Access3GPP, handoverStarted) {
			m.HandoverSessions = m.HandoverSessions.With(id)
		}
	case report.Handover == nf.HandoverCancelled:
		m.leaveHandover(id)
	case report.Handover == nf.HandoverCompleted || report.PathSwitch != 0:
		m.applyToConnection(nas.Access3GPP, handoverEnded)
	}
}

func isHandoverRefused(u *Update) bool {
	preparing := u.Report.Handover == nf.HandoverPreparing || u.Report.Handover == nf.HandoverPrepared
	return preparing && (u.Err != nil || u.Answer.Handover == nf.HandoverCancelled || u.Answer.N2.Type == nf.N2HandoverPreparationFailure)
}

// leaveHandover takes a session out of the handover, which ends with its last session.
func (m *Machine) leaveHandover(id nas.PDUSessionID) {
	m.Changed = m.Changed || m.HandoverSessions.Has(id)
	if m.HandoverSessions = m.HandoverSessions.Without(id); m.HandoverSessions == 0 {
		m.applyToConnection(nas.Access3GPP, handoverEnded)
	}
}
