package report

import (
	"fmt"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

// session is a routing context, with the keys of the UE file and three more.
type session struct {
	ID                uint32     `json:"id"`
	SMF               string     `json:"smf"`
	SNSSAI            nas.SNSSAI `json:"snssai,omitzero"`
	MappedSNSSAI      nas.SNSSAI `json:"mapped_snssai,omitzero"`
	AlternativeSNSSAI nas.SNSSAI `json:"alternative_snssai,omitzero"`
	DNN               string     `json:"dnn,omitempty"`
	Access            string     `json:"access,omitempty"`
	MultiAccess       bool       `json:"multi_access,omitempty"`
	Emergency         bool       `json:"emergency,omitempty"`
	UserPlane         bool       `json:"user_plane,omitempty"`
	ControlPlaneOnly  bool       `json:"control_plane_only,omitempty"`
	Reallocation      string     `json:"reallocation,omitempty"`

	SMContext string `json:"sm_context,omitempty"`
	Pending   bool   `json:"pending,omitempty"`
	State     string `json:"state,omitempty"`
}

func sessionFromProto(m *pb.Session) session {
	return session{
		ID: m.PduSessionId, SMF: m.Smf, DNN: m.Dnn, Access: accessName(m.Access),
		SNSSAI: snssaiOf(m.Snssai), MappedSNSSAI: snssaiOf(m.MappedSnssai), AlternativeSNSSAI: snssaiOf(m.AlternativeSnssai),
		MultiAccess: m.MultiAccess, Emergency: m.Emergency, UserPlane: m.UserPlane, ControlPlaneOnly: m.ControlPlaneOnly,
		Reallocation: enumName(m.Reallocation, "REALLOCATION_"), SMContext: m.SmContext, Pending: m.Pending,
		State: enumName(m.State, "SESSION_STATE_"),
	}
}

func (s session) slice() string {
	return joinGiven(", replaced by ", s.SNSSAI.String(), s.AlternativeSNSSAI.String())
}

// stateTexts has the states that are neither pending nor active.
var stateTexts = map[string]string{
	"awaiting_accept": "waiting for the SMF's accept",
	"accept_overdue":  "waiting for the SMF's accept, overdue: can it reach sbi.advertise?",
	"moving":          "moving",
	"releasing":       "releasing",
}

func (s session) state() string {
	return joinGiven(", ", when(s.State == "active" && !s.UserPlane, "active"), when(s.Pending, "pending"), stateTexts[s.State], when(s.Emergency, "emergency"), s.Access, when(s.MultiAccess, "multi-access"),
		when(s.UserPlane, "user plane"), when(s.ControlPlaneOnly, "control plane only"), given("%s SMF", s.Reallocation))
}

func (s session) cells() []string {
	return []string{fmt.Sprint(s.ID), s.SMF, s.slice(), s.DNN, s.state(), s.SMContext}
}

// Sessions writes a UE's routing contexts. Their JSON is {"sessions":[...]}.
func (p *Printer) Sessions(sessions []*pb.Session) error {
	text := table{"ID\tSMF\tSLICE\tDNN\tSTATE\tSM CONTEXT", "The UE has no PDU session."}
	return writeTable(p, "sessions", text, convert.Each(sessions, sessionFromProto))
}

// ueSession is a routing context in a list of many UEs.
type ueSession struct {
	Identity
	session
}

func (s ueSession) cells() []string { return append([]string{s.id()}, s.session.cells()...) }

// SessionsOfSMF writes a page of an SMF's routing contexts. Its JSON is {"sessions":[...],"next_page_token":"..."}.
func (p *Printer) SessionsOfSMF(page *pb.ListSessionsResponse) error {
	rows := convert.Each(page.UeSessions, func(m *pb.UESession) ueSession { return ueSession{IdentityOf(m.UeId), sessionFromProto(m.Session)} })
	return writePage(p, "sessions", table{"UE\tID\tSMF\tSLICE\tDNN\tSTATE\tSM CONTEXT", "The SMF has no PDU session."}, rows, page.NextPageToken)
}
