package report

import (
	"cmp"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

type ueSummary struct {
	Identity
	Node     string   `json:"node"`
	Idle     bool     `json:"idle,omitempty"`
	TAC      *uint32  `json:"tac,omitempty"`
	Sessions []uint32 `json:"sessions,omitempty"`
}

func (u ueSummary) cells() []string {
	return []string{u.id(), u.Node, cmp.Or(when(u.Idle, "idle"), "connected"), tacText(u.TAC), commas(u.Sessions)}
}

// UEs writes a page of UEs. Its JSON is {"ues":[...],"next_page_token":"..."}.
func (p *Printer) UEs(page *pb.ListUEsResponse) error {
	rows := convert.Each(page.Ues, func(m *pb.UESummary) ueSummary {
		return ueSummary{IdentityOf(m.UeId), m.Node, m.CmState != pb.CmState_CM_STATE_CONNECTED, cmp.Or(m.Location, &pb.Location{}).Tac, m.PduSessionIds}
	})
	return writePage(p, "ues", table{"UE\tNODE\tSTATE\tTAC\tSESSIONS", "No UE is registered."}, rows, page.NextPageToken)
}
