package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/routing"
)

// Flow is a UE's call flow, oldest step first.
type Flow []uectx.Step

// FlowFromProto returns recorded steps in the order of their times. They are
// recorded as they end, so an SMF's callback can come before the create.
func FlowFromProto(steps []*pb.TraceStep) Flow {
	flow := make(Flow, len(steps))
	for i, m := range steps {
		flow[i] = convert.Step(m)
		flow[i].At = flow[i].At.Local()
	}
	slices.SortStableFunc(flow, func(a, b uectx.Step) int { return a.At.Compare(b.At) })
	return flow
}

// Flow writes a whole call flow. Its JSON is {"steps":[...]}.
func (p *Printer) Flow(flow Flow) error {
	if p.json {
		return p.JSON(map[string]Flow{"steps": orEmpty(flow)})
	}
	return p.Steps(flow)
}

// Steps continues a call flow. Its JSON is a line for each step.
func (p *Printer) Steps(flow Flow) error {
	for i := range flow {
		var err error
		if p.json {
			err = p.JSON(flow[i])
		} else {
			_, err = io.WriteString(p.w, p.stepText(&flow[i]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// stepText is a step in three columns: its time, its arrow, and what happened.
// The router stays in the middle of the arrows, between the UE and the NFs.
func (p *Printer) stepText(step *uectx.Step) string {
	const timeFormat, margin = "15:04:05.000", len("15:04:05.000  UE --> router --> UAS-NF  ")
	var ue, nf string
	switch {
	case step.From == uectx.PartyUE:
		ue = "UE ──▶"
	case step.To == uectx.PartyUE:
		ue = "UE ◀──"
	case step.From == uectx.PartyGNB:
		ue = "gNB ─▶"
	case step.To == uectx.PartyGNB:
		ue = "gNB ◀─"
	case step.From != uectx.PartyRouter:
		nf = "◀── " + step.From
	case step.To != uectx.PartyRouter:
		nf = "──▶ " + step.To
	}
	var text strings.Builder
	if step.Replica != p.replica {
		p.replica = step.Replica
		fmt.Fprintln(&text, p.Paint(Faint, Safe("on replica "+step.Replica)))
	}
	prefix := fmt.Sprintf("%s  %-6s router %-10s  ", p.Paint(Faint, step.At.Format(timeFormat)), ue, Safe(nf))
	for _, row := range stepRows(step) {
		for _, line := range wrap(Safe(joinGiven(": ", row.Label, row.Value)), p.width-margin) {
			fmt.Fprintln(&text, prefix+p.Paint(row.Style, line))
			prefix = strings.Repeat(" ", margin)
		}
	}
	return text.String()
}

// stepRows is what there is to say of a step: a headline, and why.
func stepRows(step *uectx.Step) []Row {
	headline, style := step.Message, Plain
	if step.Outcome != "" {
		headline, style = joinGiven(" ", strings.ToUpper(step.Outcome), given("%v", nas.Cause(step.Cause))), Bad
		if step.Message != "decision" { // a node's names its procedure
			headline = joinGiven(": ", step.Message, headline)
		}
		if step.Outcome == string(routing.Forwarded) || step.Outcome == "accepted" {
			style = Good
		} else if step.Outcome == "notice" {
			style = Plain
		}
	}
	var b Block
	b.AddStyled(style, "", joinGiven(" ", headline, given("(%s)", joinGiven(", ", step.Target, step.Rule, step.Code, given("%v", Rounded(step.Took))))))
	b.Add("", step.Reason)
	b.AddStyled(Advice, "hint", step.Hints...)
	return b.Rows
}

// Rounded returns a measured time with at most three digits.
func Rounded(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}

// Mermaid returns the flow as a Mermaid sequence diagram.
func (f Flow) Mermaid() string {
	const noteWidth = 70
	var head, body strings.Builder
	names := map[string]string{}
	participant := func(party, target string) string {
		if party != uectx.PartyUE && party != uectx.PartyRouter {
			party = joinGiven(" ", party, target)
		}
		if names[party] == "" {
			names[party] = fmt.Sprint("p", len(names))
			fmt.Fprintf(&head, "  participant %s as %s\n", names[party], mermaidText(party))
		}
		return names[party]
	}
	participant(uectx.PartyUE, "")
	participant(uectx.PartyRouter, "")
	for _, step := range f.withTargets() {
		var lines []string
		for _, row := range stepRows(&step) {
			for _, line := range wrap(joinGiven(": ", row.Label, row.Value), noteWidth) {
				lines = append(lines, mermaidText(line))
			}
		}
		from, to, text := participant(step.From, step.Target), participant(step.To, step.Target), strings.Join(lines, "<br/>")
		if from == to {
			fmt.Fprintf(&body, "  Note over %s: %s\n", from, text)
		} else {
			fmt.Fprintf(&body, "  %s->>%s: %s\n", from, to, text)
		}
	}
	return "sequenceDiagram\n" + head.String() + body.String()
}

// withTargets takes an NF that did not name itself for the one of its type that
// was called last, so that its callbacks start from that one's line.
func (f Flow) withTargets() Flow {
	f = slices.Clone(f)
	called := map[string]string{}
	for i := range f {
		if step := &f[i]; step.From == uectx.PartyRouter {
			called[step.To] = step.Target
		} else {
			step.Target = cmp.Or(step.Target, called[step.From])
		}
	}
	return f
}

// mermaidText writes all that Mermaid or HTML would act on as an entity code.
func mermaidText(text string) string {
	var safe strings.Builder
	for _, r := range Safe(text) {
		if strings.ContainsRune("#;:<>&%{}`$\\", r) {
			fmt.Fprintf(&safe, "#%d;", r)
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}
