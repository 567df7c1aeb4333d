package report

import (
	"cmp"
	"fmt"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

type gnb struct {
	ID      string       `json:"id,omitempty"`
	Name    string       `json:"name,omitempty"`
	State   string       `json:"state"` // connected or refused
	Node    string       `json:"node"`
	Address string       `json:"address,omitempty"`
	Since   time.Time    `json:"since,omitzero"`
	TACs    []uint32     `json:"tacs,omitempty"`
	Slices  []nas.SNSSAI `json:"slices,omitempty"`
	UEs     uint32       `json:"ues"`
	Rule    string       `json:"rule,omitempty"`
	Code    string       `json:"code,omitempty"`
	Reason  string       `json:"reason,omitempty"`
	Hints   []string     `json:"hints,omitempty"`
}

func gnbFromProto(m *pb.GNB) gnb {
	g := gnb{
		ID: m.Id, Name: m.Name, State: enumName(m.State, "GNB_STATE_"), Node: m.Node, Address: m.Address,
		TACs: m.Tacs, Slices: convert.Each(m.Slices, snssaiOf), UEs: m.Ues, Rule: m.Rule, Code: m.Code, Reason: m.Reason, Hints: m.Hints,
	}
	if m.Time != nil {
		g.Since = m.Time.AsTime().Local()
	}
	return g
}

func (g gnb) cells() []string {
	return []string{g.Name, g.ID, g.State, when(!g.Since.IsZero(), g.Since.Format(time.DateTime)), fmt.Sprint(g.UEs), commas(g.TACs), commas(g.Slices), g.Node, g.Address}
}

// Block implements [Item]. It says why the gNB was refused.
func (g gnb) Block() Block {
	b := Block{Title: "REFUSED", Subtitle: cmp.Or(g.Name, g.ID, g.Address), Style: Bad}
	b.Add("reason", g.Reason)
	b.AddStyled(Advice, "hint", g.Hints...)
	b.Add("rule", g.Rule)
	b.Add("code", g.Code)
	return b
}

// GNBs writes the gNBs that the nodes report. Their JSON is {"gnbs":[...]}.
func (p *Printer) GNBs(gnbs []*pb.GNB) error {
	rows := convert.Each(gnbs, gnbFromProto)
	err := writeTable(p, "gnbs", table{"NAME\tID\tSTATE\tSINCE\tUES\tTACS\tSLICES\tNODE\tADDRESS", "No gNB is connected, and none was refused."}, rows)
	for _, g := range rows {
		if err == nil && !p.json && g.State == "refused" {
			fmt.Fprintln(p.w)
			err = p.Print(g)
		}
	}
	return err
}
