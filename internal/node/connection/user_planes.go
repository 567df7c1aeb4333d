package connection

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

// The types of N2 SM information that mean nothing to the router (TS 29.502 6.1.6.3.7).
const (
	n2ModifyRequest           nf.N2Type = "PDU_RES_MOD_REQ"
	n2ModifyResponse          nf.N2Type = "PDU_RES_MOD_RSP"
	n2ModifyFailure           nf.N2Type = "PDU_RES_MOD_FAIL"
	n2Notify                  nf.N2Type = "PDU_RES_NTY"
	n2ModifyIndication        nf.N2Type = "PDU_RES_MOD_IND"
	n2ModifyConfirm           nf.N2Type = "PDU_RES_MOD_CFM"
	n2ModifyIndicationFailure nf.N2Type = "PDU_RES_MOD_IND_FAIL"
	n2PathSwitchRequest       nf.N2Type = "PATH_SWITCH_REQ"
	n2PathSwitchSetupFailure  nf.N2Type = "PATH_SWITCH_SETUP_FAIL"
	n2PathSwitchAck           nf.N2Type = "PATH_SWITCH_REQ_ACK"
	n2PathSwitchFailure       nf.N2Type = "PATH_SWITCH_REQ_FAIL"
	n2HandoverRequired        nf.N2Type = "HANDOVER_REQUIRED"
	n2HandoverAck             nf.N2Type = "HANDOVER_REQ_ACK"
	n2HandoverAllocationFail  nf.N2Type = "HANDOVER_RES_ALLOC_FAIL"
	n2HandoverCommand         nf.N2Type = "HANDOVER_CMD"
	n2HandoverPreparationFail nf.N2Type = "HANDOVER_PREP_FAIL"
)

// userPlanes are the PDU session resources at the RAN.
type userPlanes struct {
	// active are set up, or have been asked for.
	active nas.SessionSet
	// releasing await a release response that an SMF is to get.
	releasing nas.SessionSet
	// current and released are generations. A new session may have an ID before
	// the RAN has confirmed the release of the old one.
	current, released [nas.MaxPDUSessionID + 1]uint64
}

// has reports whether the RAN has resources of just this session.
func (u *userPlanes) has(s Session) bool {
	return u.active.Has(s.ID) && (s.Generation == 0 || s.Generation == u.current[s.ID])
}

// request leaves out a session that the RAN has: it would refuse the second
// setup, upon which Open5GS's SMF switches the downlink off.
func (u *userPlanes) request(downlinks []Downlink) (sessions []ngap.SessionRequest) {
	for _, d := range downlinks {
		if s := d.Session; d.N2.Type == nf.N2SetupRequest && s.ID.Valid() && !u.has(s) {
			u.active, u.current[s.ID] = u.active|nas.SessionsOf(s.ID), s.Generation
			sessions = append(sessions, ngap.SessionRequest{ID: s.ID, NASPDU: d.NAS, SNSSAI: s.SNSSAI, Transfer: d.N2.Data})
		}
	}
	return sessions
}

// each returns the same report for each session of a set.
func (u *userPlanes) each(set nas.SessionSet, report nf.RANReport) (updates []Update) {
	for _, id := range set.IDs() {
		updates = append(updates, Update{id, u.current[id], report})
	}
	return updates
}

// add appends an update for each session of a RAN's list, with its transfer as
// information of that type. It skips IDs that no session can have, and repeats.
func (u *userPlanes) add(updates []Update, sessions []ngap.Session, n2 nf.N2Type, report nf.RANReport) []Update {
	seen := updated(updates)
	for _, s := range sessions {
		if s.ID.Valid() && !seen.Has(s.ID) && len(s.Transfer) > 0 {
			seen |= nas.SessionsOf(s.ID)
			report.N2 = nf.N2Info{Type: n2, Data: s.Transfer}
			updates = append(updates, Update{s.ID, u.current[s.ID], report})
		}
	}
	return updates
}

func updated(updates []Update) (set nas.SessionSet) {
	for _, u := range updates {
		set |= nas.SessionsOf(u.Session)
	}
	return set
}

func listed(sessions []ngap.Session) (set nas.SessionSet) {
	for _, s := range sessions {
		if s.ID.Valid() {
			set |= nas.SessionsOf(s.ID)
		}
	}
	return set
}

// split sorts the sessions that were asked about by their SMF's answer. One
// without an answer of either type fails with a transfer of the AMF's making.
func (a Answer) split(asked nas.SessionSet, success, failure nf.N2Type) (succeeded, failed []ngap.Session) {
	for _, r := range a.Results {
		switch s := (ngap.Session{ID: r.Session.ID, Transfer: r.N2.Data}); {
		case !asked.Has(s.ID):
		case r.N2.Type == success:
			succeeded = append(succeeded, s)
		case r.N2.Type == failure:
			failed = append(failed, s)
		}
	}
	for _, id := range (asked &^ listed(succeeded) &^ listed(failed)).IDs() {
		failed = append(failed, ngap.Session{ID: id, Transfer: ngap.CauseTransfer(ngap.CauseRadioNetworkUnspecified)})
	}
	return succeeded, failed
}
