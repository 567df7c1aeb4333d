package ngran

import (
	"math/rand/v2"

	"github.com/amf-router/amf-router/internal/ngap"
)

// bars reports whether the gNB refuses an RRC connection, as OVERLOAD START has asked (TS 38.413 8.7.7.2).
func (g *GNB) bars(cause ngap.EstablishmentCause) bool {
	m := g.overload.Load()
	return m != nil && rejects(m.Action, cause) && (m.ReductionPercent == 0 || rand.N(100) < int(m.ReductionPercent))
}

// Barred reports whether the UE's gNB now refuses every RRC connection for signalling. It costs
// much less than an attempt.
func (ue *UE) Barred() bool {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	m := ue.gnb.overload.Load()
	return m != nil && rejects(m.Action, ngap.MOSignalling) && m.ReductionPercent == 0
}

func rejects(action ngap.OverloadAction, cause ngap.EstablishmentCause) bool {
	switch cause {
	case ngap.MTAccess:
		return false
	case ngap.Emergency:
		return action == ngap.PermitHighPriorityAndMTOnly
	case ngap.MOSignalling:
		return action >= ngap.RejectSignalling
	}
	return action != 0 // data, which is all else that these UEs ask for
}
