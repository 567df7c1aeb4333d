package routing

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/nf"
)

// a2 is an initial request with an old PDU session ID: the new session is to
// replace one of SSC mode 3. Only here does the SMF's indication count (NOTE 1).
func (r *request) a2() bool {
	r.Establishment.OldPDUSessionID = r.Payload.OldPDUSessionID
	old := r.UE.Session(r.Payload.OldPDUSessionID)
	if old == nil || old.ID == r.Released {
		return r.abnormalA9()
	}
	r.found.old = old
	switch old.Reallocation {
	case nf.ReuseSMF:
		return r.a2i()
	case nf.ReallocateSMF:
		return r.a2ii()
	}
	return r.abnormalA4()
}

// a2i: the SMF of the old session has asked to be reused.
func (r *request) a2i() bool {
	old := r.found.old
	return r.inherit(old.SNSSAI, old.MappedSNSSAI, old.DNN) || r.checkSlice() || r.replaceSlice() ||
		r.checkDNN() || r.p1a() || r.checkLimits() ||
		r.namedSMF(old.SMF) || r.create(accepted+"a2i", smfReused)
}

var smfReused = define(reasonCode{
	code: "smf_reused", rules: []Rule{accepted + "a2i"}, outcome: Forwarded,
	meaning: "The new session stays with the SMF of the old one, as that SMF asked",
	reason: func(r *request) string {
		return fmt.Sprintf("SMF %s of old PDU session %d asked to be reused", text(r.Target), r.found.old.ID)
	},
})

// a2ii: the SMF of the old session has asked to be reallocated. It is selected
// again only if no other serves.
func (r *request) a2ii() bool {
	r.found.selection = abnormal + "a2"
	return r.establish(accepted+"a2ii", smfReallocated)
}

var smfReallocated = define(reasonCode{
	code: "smf_reallocated", rules: []Rule{accepted + "a2ii"}, outcome: Forwarded,
	meaning: "The new session goes to another SMF than the old one, if another serves",
	reason: func(r *request) string {
		return fmt.Sprintf("SMF %s of old PDU session %d asked to be reallocated, and %s", text(r.found.old.SMF), r.found.old.ID, r.smfServes())
	},
})

// abnormalA4: the SMF of the old session has given no indication.
func (r *request) abnormalA4() bool {
	r.found.selection = abnormal + "a4"
	return r.establish(abnormal+"a4", smfSelected)
}

// abnormalA9: the old session is not known.
func (r *request) abnormalA9() bool {
	r.found.selection = abnormal + "a9"
	return r.establish(abnormal+"a9", smfSelected)
}
