package demo

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"sync"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// recorder turns exchanges into steps, between start and stop.
type recorder struct {
	mu        sync.Mutex
	recording bool
	steps     []step
}

type step struct {
	uectx.Step
	// isLookup marks a request by which the router prepares a decision.
	isLookup bool
}

func (r *recorder) start() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.recording, r.steps = true, nil
}

func (r *recorder) add(steps ...step) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.recording {
		r.steps = append(r.steps, steps...)
	}
}

// stop returns the steps in the order in which they began. A decision has the
// time of its uplink, and so is moved behind the lookups that it needed. One that
// says nothing new is left out.
func (r *recorder) stop() (flow report.Flow) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.recording = false
	steps := r.steps
	slices.SortStableFunc(steps, func(a, b step) int { return a.At.Compare(b.At) })
	for i := range steps {
		if i+1 < len(steps) && steps[i].Outcome != "" && steps[i+1].isLookup {
			steps[i].At = steps[i+1].At
			steps[i], steps[i+1] = steps[i+1], steps[i]
		}
		s := steps[i].Step
		if s.Outcome == "" || !slices.ContainsFunc(flow, func(earlier uectx.Step) bool { return earlier.Code == s.Code }) {
			flow = append(flow, s)
		}
	}
	return flow
}

func (r *recorder) onNode(e ran.Exchange) {
	arrow := uectx.Step{At: e.Start, From: uectx.PartyRouter, To: uectx.PartyUE, Message: e.Summary}
	if e.ToRouter {
		arrow.From, arrow.To = arrow.To, arrow.From
	}
	steps := []step{{Step: arrow}}
	for _, result := range report.ResultsFromProto(e.Results, nil) {
		steps = append(steps, step{Step: uectx.Step{
			At: e.Start, From: uectx.PartyRouter, To: uectx.PartyRouter, Message: "decision",
			Outcome: string(result.Outcome), Rule: string(result.Rule), Code: string(result.Code),
			Cause: uint8(result.Cause), Reason: result.Reason, Hints: result.Hints,
		}})
	}
	r.add(steps...)
}

// onSBI shows an answer only if it has something for the UE, or says to wait.
func (r *recorder) onSBI(e sim.Exchange) {
	request := uectx.Step{At: e.Start, From: uectx.PartyRouter, To: string(e.NF), Target: e.NFID, Message: e.Operation}
	if e.FromNF {
		request.From, request.To = request.To, request.From
	}
	if content := describe(&e.Request); content != "" && e.FromNF {
		request.Message += ": " + content
	}
	if data := new(model.N1N2MessageTransferRspData); e.Status == http.StatusAccepted && json.Unmarshal(e.Response.Body, data) == nil {
		request.Reason = fmt.Sprintf("answered %d %s", e.Status, data.Cause)
	}
	r.add(step{request, !e.FromNF && describe(&e.Request) == "" && e.NF == nf.UDM})
	if content := describe(&e.Response); content != "" {
		r.add(step{Step: uectx.Step{
			At: e.Start.Add(e.Took), From: request.To, To: request.From, Target: e.NFID, Message: fmt.Sprintf("%d: %s", e.Status, content),
		}})
	}
}

func describe(c *sim.Content) string { return payload.DescribeWithN2(c.PayloadType, c.Payload, c.N2) }
