package convert

import (
	"math"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

const maxCellID = 1<<36 - 1

// MMContext reads a UE. A service gap runs from now.
func MMContext(m *pb.UE, now time.Time) (uectx.MMContext, error) {
	var r Reader
	if m.GetSupi() == "" && m.GetPei() == "" {
		r.Fail("ue.supi", "is required, or for an emergency UE ue.pei")
		return uectx.MMContext{}, r.Err()
	}
	mm := uectx.MMContext{
		Identity: nf.Identity{
			SUPI: r.Name("ue.supi", m.Supi), PEI: r.Name("ue.pei", m.Pei), GPSI: r.Name("ue.gpsi", m.Gpsi),
			UnauthenticatedSUPI: m.UnauthenticatedSupi,
		},
		Node:     r.Name("ue.node", m.Node),
		HomePLMN: r.plmn("ue.home_plmn", m.HomePlmn),
		Location: r.Location("ue.location", m.Location),
		Accesses: [...]uectx.AccessState{
			nas.Access3GPP:    r.accessState("ue.three_gpp", m.ThreeGpp),
			nas.AccessNon3GPP: r.accessState("ue.non_three_gpp", m.NonThreeGpp),
		},
		PartiallyAllowed:     List(&r, "ue.partially_allowed_nssai", m.PartiallyAllowedNssai, uectx.MaxSlices, r.partiallyAllowed),
		NSSAAPending:         r.nssai("ue.nssaa_pending", m.NssaaPending),
		NSACRejected:         r.nssai("ue.nsac_rejected", m.NsacRejected),
		StoredSMFs:           List(&r, "ue.stored_smfs.entries", m.StoredSmfs.GetEntries(), uectx.MaxStoredSMFs, r.storedSMF),
		HasStoredSMFs:        m.StoredSmfs != nil,
		SMSF:                 r.Name("ue.smsf", m.Smsf),
		PCF:                  r.Name("ue.pcf", m.Pcf),
		UAVID:                r.Name("ue.uav_id", m.UavId),
		MaxUserPlaneSessions: uint8(r.UpTo("ue.max_user_plane_sessions", m.MaxUserPlaneSessions, math.MaxUint8)),
	}
	if m.Subscription != nil {
		mm.Subscription = &nf.Subscription{Slices: List(&r, "ue.subscription.slices", m.Subscription.Slices, uectx.MaxSlices, r.subscribedSlice)}
	}
	if gap := r.Duration("ue.service_gap", m.ServiceGap); gap > 0 {
		mm.ServiceGapUntil = now.Add(gap)
	}
	if m.Supports != nil {
		mm.Supports = readFlags(capabilityFlags(m.Supports))
	}
	if m.Marks != nil {
		mm.Flags = readFlags(markFlags(m.Marks))
	}
	return mm, r.Err()
}

// Location reads an optional location.
func (r *Reader) Location(field string, m *pb.Location) nf.Location {
	if m == nil {
		return nf.Location{}
	}
	if m.CellId > maxCellID {
		r.Fail(field+".cell_id", "%#x has more than 36 bits", m.CellId)
	}
	return nf.Location{
		TAC: r.TAC(field+".tac", m.GetTac()), HasTAC: m.Tac != nil,
		CellID: m.CellId, RAT: nf.RAT(r.Name(field+".rat", m.Rat)),
	}
}

// TAC reads a tracking area code.
func (r *Reader) TAC(field string, tac uint32) nas.TAC {
	return nas.TAC(r.UpTo(field, tac, uint32(nas.MaxTAC)))
}

func (r *Reader) plmn(field string, m *pb.Plmn) nas.PLMN {
	if m == nil {
		return nas.PLMN{}
	}
	plmn, err := nas.ParsePLMN(r.Name(field, m.Mcc), r.Name(field, m.Mnc))
	if err != nil {
		r.Fail(field, "%v", err)
	}
	return plmn
}

func (r *Reader) accessState(field string, m *pb.AccessState) uectx.AccessState {
	if m == nil {
		return uectx.AccessState{}
	}
	state := uectx.AccessState{CM: uectx.Connected}
	if r.UpTo(field+".cm_state", uint32(m.CmState), uint32(pb.CmState_CM_STATE_CONNECTED)) == uint32(pb.CmState_CM_STATE_IDLE) {
		state.CM = uectx.Idle
	}
	field += ".allowed_nssai"
	state.AllowedNSSAI = List(r, field, m.AllowedNssai, uectx.MaxSlices, func(s *pb.AllowedSlice) uectx.AllowedSlice {
		return r.allowedSlice(field, s.GetSnssai(), s.GetMappedSnssai())
	})
	return state
}

func (r *Reader) allowedSlice(field string, snssai, mapped *pb.Snssai) uectx.AllowedSlice {
	return uectx.AllowedSlice{SNSSAI: r.requiredSNSSAI(field+".snssai", snssai), Mapped: r.SNSSAI(field+".mapped_snssai", mapped)}
}

func (r *Reader) requiredSNSSAI(field string, m *pb.Snssai) nas.SNSSAI {
	if m == nil {
		r.Fail(field, "is required")
	}
	return r.SNSSAI(field, m)
}

func (r *Reader) nssai(field string, members []*pb.Snssai) []nas.SNSSAI {
	return List(r, field, members, uectx.MaxSlices, func(m *pb.Snssai) nas.SNSSAI { return r.requiredSNSSAI(field, m) })
}

func (r *Reader) partiallyAllowed(m *pb.PartiallyAllowedSlice) uectx.PartiallyAllowedSlice {
	const field = "ue.partially_allowed_nssai"
	return uectx.PartiallyAllowedSlice{
		AllowedSlice: r.allowedSlice(field, m.GetSnssai(), m.GetMappedSnssai()),
		TACs:         List(r, field+".tacs", m.GetTacs(), uectx.MaxTACs, func(tac uint32) nas.TAC { return r.TAC(field+".tacs", tac) }),
	}
}

func (r *Reader) subscribedSlice(m *pb.SubscribedSlice) nf.SubscribedSlice {
	const field = "ue.subscription.slices"
	return nf.SubscribedSlice{
		SNSSAI:  r.requiredSNSSAI(field+".snssai", m.GetSnssai()),
		Default: m.GetIsDefault(),
		DNNs: List(r, field+".dnns", m.GetDnns(), uectx.MaxDNNs, func(dnn string) nas.DNN {
			return r.DNN(field+".dnns", r.Required(field+".dnns", dnn))
		}),
		DefaultDNN: r.DNN(field+".default_dnn", m.GetDefaultDnn()),
	}
}

func (r *Reader) storedSMF(m *pb.StoredSmf) nf.StoredSMF {
	const field = "ue.stored_smfs.entries"
	return nf.StoredSMF{
		SMF:       r.Required(field+".smf", m.GetSmf()),
		Session:   nas.PDUSessionID(r.UpTo(field+".pdu_session_id", m.GetPduSessionId(), uint32(nas.MaxPDUSessionID))),
		DNN:       r.DNN(field+".dnn", m.GetDnn()),
		SNSSAI:    r.SNSSAI(field+".snssai", m.GetSnssai()),
		PLMN:      r.plmn(field+".plmn", m.GetPlmn()),
		Emergency: m.GetEmergency(),
	}
}
