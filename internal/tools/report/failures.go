package report

import (
	"fmt"
	"strings"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/failures"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

type failureGroup struct {
	Source       string    `json:"source"`
	Procedure    string    `json:"procedure"`
	Cause        uint32    `json:"cause,omitempty"`
	Code         string    `json:"code,omitempty"`
	Rule         string    `json:"rule,omitempty"`
	Reason       string    `json:"reason,omitempty"`
	MixedReasons bool      `json:"mixed_reasons,omitempty"`
	Hints        []string  `json:"hints,omitempty"`
	Count        uint64    `json:"count"`
	First        time.Time `json:"first"`
	Last         time.Time `json:"last"`
	UEs          []string  `json:"ues,omitempty"`
	GNBs         []string  `json:"gnbs,omitempty"`
	Replicas     []string  `json:"replicas,omitempty"`
}

func failureGroupFromProto(m *pb.FailureGroup) failureGroup {
	return failureGroup{
		Source: m.Source, Procedure: m.Procedure, Cause: m.Cause, Code: m.Code, Rule: m.Rule,
		Reason: m.Reason, MixedReasons: m.MixedReasons, Hints: m.Hints,
		Count: m.Count, First: m.FirstTime.AsTime().Local(), Last: m.LastTime.AsTime().Local(),
		UEs: m.UeIds, GNBs: m.Gnbs, Replicas: m.Replicas,
	}
}

// Block implements [Item].
func (g failureGroup) Block() Block {
	source, cause := g.Source, fmt.Stringer(nas.Cause(g.Cause))
	if source == string(failures.SMF) {
		source, cause = "SMF", nas.SMCause(g.Cause)
	}
	b := Block{Title: fmt.Sprintf("%d ×", g.Count), Subtitle: g.Procedure + ", at the " + source + when(g.Cause != 0, ": "+cause.String()), Style: Bad}
	b.Add("reason", when(g.MixedReasons, "various, such as: ")+g.Reason)
	b.AddStyled(Advice, "hint", g.Hints...)
	b.Add("code", joinGiven(", ", g.Code, g.Rule))
	b.Add("UEs", examples(g.UEs, g.Count))
	b.Add("gNBs", examples(g.GNBs, g.Count))
	b.Add("when", when(g.Count > 1, g.First.Format(time.DateTime)+" to ")+g.Last.Format(time.DateTime))
	b.AddStyled(Faint, "replicas", examples(g.Replicas, g.Count))
	return b
}

func examples(names []string, count uint64) string {
	return strings.Join(names, ", ") + when(len(names) == failures.MaxExamples && count > failures.MaxExamples, ", and perhaps more")
}

// Failures writes the groups of a period. Their JSON is {"failures":[...]}.
func (p *Printer) Failures(groups []*pb.FailureGroup, period time.Duration) error {
	rows := convert.Each(groups, failureGroupFromProto)
	if p.json || len(rows) == 0 {
		return p.Done(map[string][]failureGroup{"failures": orEmpty(rows)}, "Nothing has failed in the last %v.", period)
	}
	for _, g := range rows {
		if err := p.Print(g); err != nil {
			return err
		}
	}
	return nil
}
