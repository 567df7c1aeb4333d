package report

import (
	"cmp"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

// UE is what a service knows about a UE. What its node has stated has the keys of
// the UE file, but for the marks, which are listed by name.
type UE struct {
	Identity
	GPSI                string  `json:"gpsi,omitempty"`
	UnauthenticatedSUPI bool    `json:"unauthenticated_supi,omitempty"`
	Node                string  `json:"node"`
	HomePLMN            *plmn   `json:"home_plmn,omitempty"`
	TAC                 *uint32 `json:"tac,omitempty"`
	CellID              uint64  `json:"cell_id,omitempty"`
	RAT                 string  `json:"rat,omitempty"`
	Idle                bool    `json:"idle,omitempty"`
	IdleNon3GPP         bool    `json:"idle_non_3gpp,omitempty"`

	// An access on which the UE is not registered has nil.
	AllowedNSSAI        []allowedSlice `json:"allowed_nssai,omitzero"`
	AllowedNSSAINon3GPP []allowedSlice `json:"allowed_nssai_non_3gpp,omitzero"`
	PartiallyAllowed    []allowedSlice `json:"partially_allowed_nssai,omitempty"`
	NSSAAPending        []nas.SNSSAI   `json:"nssaa_pending,omitempty"`
	NSACRejected        []nas.SNSSAI   `json:"nsac_rejected,omitempty"`

	Subscription         []subscribedSlice `json:"subscription,omitzero"`
	StoredSMFs           []storedSMF       `json:"stored_smfs,omitempty"`
	SMSF                 string            `json:"smsf,omitempty"`
	PCF                  string            `json:"pcf,omitempty"`
	UAVID                string            `json:"uav_id,omitempty"`
	ServiceGap           Duration          `json:"service_gap,omitempty"`
	MaxUserPlaneSessions uint32            `json:"max_user_plane_sessions,omitempty"`
	Supports             []string          `json:"supports,omitempty"`
	Marks                []string          `json:"marks,omitempty"`
	Sessions             []session         `json:"sessions"`

	UDMSubscription  []subscribedSlice `json:"udm_subscription,omitzero"`
	UDMReadTime      time.Time         `json:"udm_read_time,omitzero"`
	WaitingDownlinks uint32            `json:"waiting_downlinks,omitempty"`
	UASRevoked       bool              `json:"uas_revoked,omitempty"`
}

type plmn struct {
	MCC string `json:"mcc"`
	MNC string `json:"mnc"`
}

type allowedSlice struct {
	SNSSAI nas.SNSSAI `json:"snssai"`
	Mapped nas.SNSSAI `json:"mapped,omitzero"`
	TACs   []uint32   `json:"tacs,omitempty"`
}

func (s allowedSlice) String() string {
	return joinGiven(" ", s.SNSSAI.String(), given("(maps to %v)", s.Mapped), given("(in TAC %s)", commas(s.TACs)))
}

type subscribedSlice struct {
	SNSSAI     nas.SNSSAI `json:"snssai"`
	Default    bool       `json:"default,omitempty"`
	DNNs       []string   `json:"dnns,omitempty"`
	DefaultDNN string     `json:"default_dnn,omitempty"`
}

func (s subscribedSlice) String() string {
	return fmt.Sprintf("slice %v%s: %s%s", s.SNSSAI, when(s.Default, " (default)"), cmp.Or(commas(s.DNNs), "no DNN"), given("; default %s", s.DefaultDNN))
}

type storedSMF struct {
	SMF       string     `json:"smf"`
	Session   uint32     `json:"session,omitempty"`
	DNN       string     `json:"dnn,omitempty"`
	SNSSAI    nas.SNSSAI `json:"snssai,omitzero"`
	PLMN      *plmn      `json:"plmn,omitempty"`
	Emergency bool       `json:"emergency,omitempty"`
}

func (s storedSMF) String() string {
	return joinGiven(", ", s.SMF, when(s.Emergency, "emergency"), given("session %d", s.Session), given("slice %v", s.SNSSAI), given("DNN %s", s.DNN))
}

// UEFromProto returns a service's record of a UE.
func UEFromProto(record *pb.UERecord) UE {
	m := cmp.Or(record.GetUe(), &pb.UE{})
	location := cmp.Or(m.Location, &pb.Location{})
	ue := UE{
		Identity: Identity{m.Supi, m.Pei}, GPSI: m.Gpsi, UnauthenticatedSUPI: m.UnauthenticatedSupi,
		Node: m.Node, HomePLMN: plmnOf(m.HomePlmn), TAC: location.Tac, CellID: location.CellId, RAT: location.Rat,
		Idle: m.ThreeGpp.GetCmState() == pb.CmState_CM_STATE_IDLE, IdleNon3GPP: m.NonThreeGpp.GetCmState() == pb.CmState_CM_STATE_IDLE,
		AllowedNSSAI: allowedNSSAIOf(m.ThreeGpp), AllowedNSSAINon3GPP: allowedNSSAIOf(m.NonThreeGpp),
		PartiallyAllowed: convert.Each(m.PartiallyAllowedNssai, func(s *pb.PartiallyAllowedSlice) allowedSlice {
			return allowedSlice{snssaiOf(s.Snssai), snssaiOf(s.MappedSnssai), s.Tacs}
		}),
		NSSAAPending: convert.Each(m.NssaaPending, snssaiOf), NSACRejected: convert.Each(m.NsacRejected, snssaiOf),
		Subscription: subscriptionOf(m.Subscription),
		StoredSMFs: convert.Each(m.StoredSmfs.GetEntries(), func(s *pb.StoredSmf) storedSMF {
			return storedSMF{s.Smf, s.PduSessionId, s.Dnn, snssaiOf(s.Snssai), plmnOf(s.Plmn), s.Emergency}
		}),
		SMSF: m.Smsf, PCF: m.Pcf, UAVID: m.UavId, MaxUserPlaneSessions: m.MaxUserPlaneSessions,
		ServiceGap: Duration(m.ServiceGap.AsDuration().Round(time.Second)), Supports: setFlags(m.Supports), Marks: setFlags(m.Marks),
		Sessions:        orEmpty(convert.Each(record.GetSessions(), sessionFromProto)),
		UDMSubscription: subscriptionOf(record.GetUdmSubscription()), WaitingDownlinks: record.GetWaitingDownlinks(), UASRevoked: record.GetUasRevoked(),
	}
	if at := record.GetUdmReadTime(); at != nil {
		ue.UDMReadTime = at.AsTime()
	}
	return ue
}

func plmnOf(m *pb.Plmn) *plmn {
	if m == nil {
		return nil
	}
	return &plmn{m.Mcc, m.Mnc}
}

func allowedNSSAIOf(m *pb.AccessState) []allowedSlice {
	if m == nil {
		return nil
	}
	return orEmpty(convert.Each(m.AllowedNssai, func(s *pb.AllowedSlice) allowedSlice {
		return allowedSlice{SNSSAI: snssaiOf(s.Snssai), Mapped: snssaiOf(s.MappedSnssai)}
	}))
}

func subscriptionOf(m *pb.Subscription) []subscribedSlice {
	if m == nil {
		return nil
	}
	return orEmpty(convert.Each(m.Slices, func(s *pb.SubscribedSlice) subscribedSlice {
		return subscribedSlice{snssaiOf(s.Snssai), s.IsDefault, s.Dnns, s.DefaultDnn}
	}))
}

// setFlags names the fields that are true, in a message that has only such.
func setFlags(m proto.Message) (names []string) {
	message := m.ProtoReflect()
	fields := message.Descriptor().Fields()
	for i := range fields.Len() {
		if message.Has(fields.Get(i)) {
			names = append(names, string(fields.Get(i).Name()))
		}
	}
	return names
}

// Block implements [Item].
func (u UE) Block() Block {
	b := Block{Title: "UE", Subtitle: u.id(), Style: Strong}
	b.Add("node", u.Node)
	b.Add("PEI", when(u.SUPI != "", u.PEI))
	b.Add("GPSI", u.GPSI)
	if u.HomePLMN != nil {
		b.Add("home PLMN", u.HomePLMN.MCC+"-"+u.HomePLMN.MNC)
	}
	b.Add("location", joinGiven(", ", given("TAC %s", tacText(u.TAC)), given("cell %#x", u.CellID), u.RAT))
	b.Add("3GPP", accessText(u.Idle, u.AllowedNSSAI))
	b.Add("non-3GPP", accessText(u.IdleNon3GPP, u.AllowedNSSAINon3GPP))
	b.Add("partially allowed", commas(u.PartiallyAllowed))
	b.Add("NSSAA pending", commas(u.NSSAAPending))
	b.Add("NSAC rejected", commas(u.NSACRejected))
	u.addSubscription(&b)
	b.Add("stored SMF", convert.Each(u.StoredSMFs, storedSMF.String)...)
	b.Add("SMSF", u.SMSF)
	b.Add("PCF", u.PCF)
	b.Add("UAV ID", u.UAVID)
	b.Add("service gap", given("%v left", u.ServiceGap))
	b.Add("user planes", given("at most %d", u.MaxUserPlaneSessions))
	b.Add("supports", commas(u.Supports))
	b.AddStyled(Caution, "marks", joinGiven(", ", commas(u.Marks), when(u.UnauthenticatedSUPI, "unauthenticated_supi"), when(u.UASRevoked, "uas_revoked")))
	b.Add("waiting", given("%d downlinks", u.WaitingDownlinks))
	for _, s := range u.Sessions {
		b.Add(fmt.Sprint("session ", s.ID), joinGiven(", ", "at "+s.SMF, given("slice %s", s.slice()), given("DNN %s", s.DNN), s.state()))
	}
	return b
}

func (u UE) addSubscription(b *Block) {
	slices := u.Subscription
	if slices == nil {
		slices = u.UDMSubscription
		b.Add("UDM", cmp.Or(when(slices == nil, "not asked yet"), when(u.UDMReadTime.IsZero(), "has announced a change"),
			"read at "+u.UDMReadTime.Local().Format(time.DateTime)))
	}
	b.Add("subscribed", when(slices != nil && len(slices) == 0, "nothing"))
	b.Add("subscribed", convert.Each(slices, subscribedSlice.String)...)
}

func accessText(idle bool, allowed []allowedSlice) string {
	return when(allowed != nil, cmp.Or(when(idle, "idle"), "connected")+"; allowed slices: "+cmp.Or(commas(allowed), "none"))
}

func tacText(tac *uint32) string {
	if tac == nil {
		return ""
	}
	return fmt.Sprint(*tac)
}
