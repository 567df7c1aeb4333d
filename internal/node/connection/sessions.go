package connection

// Clause 8.2, PDU session management.

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

var unknownN2 = define(Signalling, "n2_information_unknown", "8.2", "The SMF has sent N2 information that belongs to no procedure which it can start.")

func (c *Connection) sessionDownlink(d Downlink) {
	switch id := d.Session.ID; {
	case id.Valid() && d.N2.Type == nf.N2SetupRequest:
		c.setUpSession(d)
	case id.Valid() && d.N2.Type == n2ModifyRequest:
		c.send(&ngap.PDUSessionResourceModifyRequest{UEIDs: c.serving.UEIDs, Sessions: []ngap.SessionRequest{{ID: id, NASPDU: d.NAS, Transfer: d.N2.Data}}})
	case id.Valid() && d.N2.Type == nf.N2ReleaseCommand:
		c.releaseSession(d)
	default:
		c.refuse(unknownN2, "N2 information of the type %.40q for session %d is dropped", d.N2.Type, id)
		c.sendNAS(d.NAS)
	}
}

func (c *Connection) setUpSession(d Downlink) {
	switch u := &c.userPlanes; {
	case u.has(d.Session):
		c.sendNAS(d.NAS)
		return
	case u.active.Has(d.Session.ID): // the ID's last session ended without a word to the RAN
		c.sessionsEnded(SessionsEnded{[]Session{{ID: d.Session.ID}}})
	}
	c.setUpSessions(nil, d)
}

func (c *Connection) setUpSessions(pdu []byte, downlinks ...Downlink) {
	sessions := c.userPlanes.request(downlinks)
	if len(sessions) == 0 {
		c.sendNAS(pdu)
		return
	}
	c.send(&ngap.PDUSessionResourceSetupRequest{UEIDs: c.serving.UEIDs, NASPDU: pdu, Sessions: sessions, UEAMBR: c.ambrFor(sessions)})
}

// releaseSession asks the RAN even if it has no resources, since Open5GS's SMF
// keeps the session until the RAN has answered.
func (c *Connection) releaseSession(d Downlink) {
	u, s := &c.userPlanes, d.Session
	if u.active.Has(s.ID) && !u.has(s) { // the resources are a successor's
		c.sendNAS(d.NAS)
		return
	}
	u.active, u.releasing, u.released[s.ID] = u.active&^nas.SessionsOf(s.ID), u.releasing|nas.SessionsOf(s.ID), s.Generation
	c.send(&ngap.PDUSessionResourceReleaseCommand{UEIDs: c.serving.UEIDs, NASPDU: d.NAS, Sessions: []ngap.Session{{ID: s.ID, Transfer: d.N2.Data}}})
}

func (c *Connection) sessionsEnded(e SessionsEnded) {
	var sessions []ngap.Session
	for _, s := range e.Sessions {
		if c.userPlanes.has(s) {
			c.userPlanes.active &^= nas.SessionsOf(s.ID)
			sessions = append(sessions, ngap.Session{ID: s.ID, Transfer: ngap.CauseTransfer(ngap.CauseReleaseDueTo5GCGeneratedReason)})
		}
	}
	if len(sessions) > 0 && c.state != Releasing {
		c.send(&ngap.PDUSessionResourceReleaseCommand{UEIDs: c.serving.UEIDs, Sessions: sessions})
	}
}

// aboutSessions reports whether the message is one of this clause.
func (c *Connection) aboutSessions(message ngap.Message) bool {
	u := &c.userPlanes
	switch m := message.(type) {
	case *ngap.PDUSessionResourceSetupResponse:
		c.sessionsSetUp(m.Sessions, m.Failed)
	case *ngap.PDUSessionResourceModifyResponse:
		c.moveTo(m.Location)
		c.report(u.add(u.add(nil, m.Sessions, n2ModifyResponse, nf.RANReport{}), m.Failed, n2ModifyFailure, nf.RANReport{}))
	case *ngap.PDUSessionResourceReleaseResponse:
		c.moveTo(m.Location)
		c.sessionsReleased(m.Sessions)
	case *ngap.PDUSessionResourceNotify:
		c.moveTo(m.Location)
		u.active &^= listed(m.Released)
		c.report(u.add(u.add(nil, m.Released, nf.N2NotifyReleased, nf.RANReport{}), m.Sessions, n2Notify, nf.RANReport{}))
	case *ngap.PDUSessionResourceModifyIndication:
		c.moveTo(m.Location)
		c.ask(u.add(nil, m.Sessions, n2ModifyIndication, nf.RANReport{}), func(a Answer) {
			confirmed, failed := a.split(listed(m.Sessions), n2ModifyConfirm, n2ModifyIndicationFailure)
			c.send(&ngap.PDUSessionResourceModifyConfirm{UEIDs: c.serving.UEIDs, Sessions: confirmed, Failed: failed})
		})
	default:
		return false
	}
	return true
}

func (c *Connection) sessionsSetUp(sessions, failed []ngap.Session) {
	u := &c.userPlanes
	if u.active &^= listed(failed); u.active == 0 { // the next session is the first that the RAN has
		c.context.ambrSent = false
	}
	c.report(u.add(u.add(nil, failed, nf.N2SetupFailure, nf.RANReport{}), sessions, nf.N2SetupResponse, nf.RANReport{}))
}

func (c *Connection) sessionsReleased(sessions []ngap.Session) {
	u := &c.userPlanes
	var updates []Update
	for _, update := range u.add(nil, sessions, nf.N2ReleaseResponse, nf.RANReport{}) {
		if u.releasing.Has(update.Session) {
			update.Generation = u.released[update.Session]
			updates = append(updates, update)
		}
	}
	u.releasing &^= listed(sessions)
	c.report(updates)
}
