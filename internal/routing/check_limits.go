package routing

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
)

// checkLimits tests how much the UE has already. A session that a12 releases
// does not count, and one that still waits for its SMF does.
func (r *request) checkLimits() bool { return r.p2() || r.p3AndP6() }

func (r *request) countSessions() (all, withUserPlane int) {
	for i := range r.UE.Sessions {
		if s := &r.UE.Sessions[i]; s.ID != r.Released {
			all++
			if s.UserPlane {
				withUserPlane++
			}
		}
	}
	return all, withUserPlane
}

// p2: one more session would be more than the PLMN allows a UE.
func (r *request) p2() bool {
	sessions, _ := r.countSessions()
	limit := r.Policy.MaxSessionsPerUE
	return r.found.context == nil && limit > 0 && sessions >= limit && r.decide(maxSessions)
}

var maxSessions = define(reasonCode{
	code: "max_sessions_reached", rules: []Rule{notAccepted + "P2"},
	outcome: Returned, cause: nas.CauseMaximumPDUSessionsReached,
	meaning: "The UE has as many sessions as `policy.max_sessions_per_ue` allows",
	reason: func(r *request) string {
		return fmt.Sprintf("the UE has reached its limit of PDU sessions, %d (IDs in use: %s)", r.Policy.MaxSessionsPerUE, r.sessionIDs())
	},
	fix: "release a session, or raise policy.max_sessions_per_ue",
})

// p3AndP6: a UE in NB-N1 mode has all the user planes that it supports. P6 is
// for an existing session, and P3 for a new one.
func (r *request) p3AndP6() bool {
	_, userPlanes := r.countSessions()
	switch limit := int(r.UE.MaxUserPlaneSessions); {
	case limit == 0 || userPlanes < limit || r.controlPlaneOnly():
		return false
	case r.is(nas.ExistingPDUSession):
		return r.decideUnder(notAccepted+"P6", maxUserPlanes)
	}
	return r.decideUnder(notAccepted+"P3", maxUserPlanes)
}

var maxUserPlanes = define(reasonCode{
	code: "max_user_planes_reached", rules: []Rule{notAccepted + "P3", notAccepted + "P6"},
	outcome: Returned, cause: nas.CauseInsufficientUserPlaneResources,
	meaning: "A UE in NB-N1 mode has user plane resources for as many sessions as it supports",
	reason: func(r *request) string {
		_, userPlanes := r.countSessions()
		return fmt.Sprintf("the UE has reached its limit of sessions with user plane resources, %d (it has %d)", r.UE.MaxUserPlaneSessions, userPlanes)
	},
	fix: "release a session, or its user plane",
})
