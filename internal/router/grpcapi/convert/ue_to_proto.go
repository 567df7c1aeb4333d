package convert

import (
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// MMContextToProto is the inverse of [MMContext].
func MMContextToProto(f *uectx.MMContext, now time.Time) *pb.UE {
	m := &pb.UE{
		Supi: f.SUPI, Pei: f.PEI, Gpsi: f.GPSI, UnauthenticatedSupi: f.UnauthenticatedSUPI,
		Node:                  f.Node,
		HomePlmn:              plmnToProto(f.HomePLMN),
		Location:              LocationToProto(f.Location),
		ThreeGpp:              accessStateToProto(f.Accesses[nas.Access3GPP]),
		NonThreeGpp:           accessStateToProto(f.Accesses[nas.AccessNon3GPP]),
		PartiallyAllowedNssai: Each(f.PartiallyAllowed, partiallyAllowedToProto),
		NssaaPending:          Each(f.NSSAAPending, SNSSAIToProto),
		NsacRejected:          Each(f.NSACRejected, SNSSAIToProto),
		Subscription:          SubscriptionToProto(f.Subscription),
		Smsf:                  f.SMSF,
		Pcf:                   f.PCF,
		UavId:                 f.UAVID,
		MaxUserPlaneSessions:  uint32(f.MaxUserPlaneSessions),
		Supports:              flagsToProto(f.Supports, capabilityFlags),
		Marks:                 flagsToProto(f.Flags, markFlags),
	}
	if f.HasStoredSMFs {
		m.StoredSmfs = &pb.StoredSmfs{Entries: Each(f.StoredSMFs, storedSMFToProto)}
	}
	if f.ServiceGapUntil.After(now) {
		m.ServiceGap = durationpb.New(f.ServiceGapUntil.Sub(now))
	}
	return m
}

// LocationToProto returns nil for a location that says nothing.
func LocationToProto(l nf.Location) *pb.Location {
	return onlyIf(l != nf.Location{}, &pb.Location{Tac: onlyIf(l.HasTAC, new(uint32(l.TAC))), CellId: l.CellID, Rat: string(l.RAT)})
}

// SubscriptionToProto returns nil for nil.
func SubscriptionToProto(s *nf.Subscription) *pb.Subscription {
	if s == nil {
		return nil
	}
	return &pb.Subscription{Slices: Each(s.Slices, func(s nf.SubscribedSlice) *pb.SubscribedSlice {
		return &pb.SubscribedSlice{Snssai: SNSSAIToProto(s.SNSSAI), IsDefault: s.Default, Dnns: Each(s.DNNs, Text), DefaultDnn: Text(s.DefaultDNN)}
	})}
}

var sessionStates = map[lifecycle.SessionState]pb.SessionState{
	lifecycle.Creating:       pb.SessionState_SESSION_STATE_CREATING,
	lifecycle.AcceptedEarly:  pb.SessionState_SESSION_STATE_CREATING,
	lifecycle.AwaitingAccept: pb.SessionState_SESSION_STATE_AWAITING_ACCEPT,
	lifecycle.AcceptOverdue:  pb.SessionState_SESSION_STATE_ACCEPT_OVERDUE,
	lifecycle.Active:         pb.SessionState_SESSION_STATE_ACTIVE,
	lifecycle.Moving:         pb.SessionState_SESSION_STATE_MOVING,
	lifecycle.Releasing:      pb.SessionState_SESSION_STATE_RELEASING,
}

// SessionIDs returns the members of a set, in order.
func SessionIDs(set nas.SessionSet) []uint32 {
	return Each(set.IDs(), func(id nas.PDUSessionID) uint32 { return uint32(id) })
}

// SessionToProto returns a routing context, without its generation. The user
// plane that the rules count for a new session is shown once that is accepted.
func SessionToProto(s uectx.Session) *pb.Session {
	state := lifecycle.StateOf(&s)
	s.UserPlane = s.UserPlane && state&(lifecycle.Creating|lifecycle.AwaitingAccept|lifecycle.AcceptOverdue) == 0
	return &pb.Session{
		PduSessionId: uint32(s.ID), Smf: Text(s.SMF), SmContext: Text(s.Reference), Pending: s.Pending(),
		Snssai: SNSSAIToProto(s.SNSSAI), MappedSnssai: SNSSAIToProto(s.MappedSNSSAI), AlternativeSnssai: SNSSAIToProto(s.AlternativeSNSSAI),
		Dnn: Text(s.DNN), Access: AccessToProto(s.Access), MultiAccess: s.MultiAccess, Emergency: s.Emergency,
		UserPlane: s.UserPlane, ControlPlaneOnly: s.ControlPlaneOnly, Reallocation: pb.Reallocation(s.Reallocation),
		State: sessionStates[state],
	}
}

func plmnToProto(p nas.PLMN) *pb.Plmn { return onlyIf(!p.IsZero(), &pb.Plmn{Mcc: p.MCC, Mnc: p.MNC}) }

func accessStateToProto(s uectx.AccessState) *pb.AccessState {
	if s.CM == uectx.Deregistered {
		return nil
	}
	return &pb.AccessState{CmState: pb.CmState(s.CM), AllowedNssai: Each(s.AllowedNSSAI, func(s uectx.AllowedSlice) *pb.AllowedSlice {
		return &pb.AllowedSlice{Snssai: SNSSAIToProto(s.SNSSAI), MappedSnssai: SNSSAIToProto(s.Mapped)}
	})}
}

func partiallyAllowedToProto(s uectx.PartiallyAllowedSlice) *pb.PartiallyAllowedSlice {
	return &pb.PartiallyAllowedSlice{
		Snssai: SNSSAIToProto(s.SNSSAI), MappedSnssai: SNSSAIToProto(s.Mapped),
		Tacs: Each(s.TACs, func(tac nas.TAC) uint32 { return uint32(tac) }),
	}
}

func storedSMFToProto(s nf.StoredSMF) *pb.StoredSmf {
	return &pb.StoredSmf{
		Smf: s.SMF, PduSessionId: uint32(s.Session), Dnn: string(s.DNN),
		Snssai: SNSSAIToProto(s.SNSSAI), Plmn: plmnToProto(s.PLMN), Emergency: s.Emergency,
	}
}
