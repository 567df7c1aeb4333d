package node

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

// The columns of a call flow, beside those of NFs.
const (
	partyUE  = "UE"
	partyGNB = "gNB"
	partyAMF = "amf-router"
)

// maxSteps bounds the steps that wait for a UE's identity. The oldest are lost.
const maxSteps = 48

// The refusals of a UE whose SUPI was never known go under its SUCI, cut to what the router takes, or else under unidentified.
const maxSubject, unidentified = 255, "unidentified"

// trace holds the steps of the running job, and earlier ones while it is not
// known whose they are.
type trace struct {
	steps []*pb.TraceStep
	// subject is the last that was known; a refusal's comes before 5GMM's.
	subject string
	refused bool
}

func newStep(from, to, message string) *pb.TraceStep {
	return &pb.TraceStep{Time: timestamppb.Now(), From: from, To: to, Message: message}
}

func (u *ue) addStep(step *pb.TraceStep) {
	if len(u.trace.steps) == maxSteps {
		u.trace.steps = u.trace.steps[1:]
	}
	u.trace.steps = append(u.trace.steps, step)
}

func (u *ue) note(from, to, message string) { u.addStep(newStep(from, to, message)) }

// noteNGAP leaves out what only carries a NAS message, which has a step of its own.
func (u *ue) noteNGAP(from, to string, m ngap.Message) {
	switch m.(type) {
	case *ngap.UplinkNASTransport, *ngap.DownlinkNASTransport:
	default:
		u.note(from, to, ngap.KindOf(m).String())
	}
}

func (u *ue) noteCall(t nf.Type, target, operation string, start time.Time, err error) {
	step := &pb.TraceStep{
		Time: timestamppb.New(start), Took: durationpb.New(time.Since(start)), From: partyAMF, To: string(t), Message: operation, Target: target,
	}
	if err != nil {
		step.Reason = printable(err.Error())
	}
	u.addStep(step)
}

func (u *ue) succeeded(procedure, detail string) {
	u.node.observer.succeeded(u.mm.Subject(), procedure, detail)
	step := newStep(partyAMF, partyAMF, strings.TrimSpace(detail+" "+inWords(procedure)))
	step.Outcome = "accepted"
	u.addStep(step)
}

func (u *ue) refused(r refusal) {
	r.subject = cmp.Or(r.subject, u.mm.Subject(), u.trace.subject)
	u.node.observer.refused(r)
	step := newStep(partyAMF, partyAMF, inWords(r.procedure))
	step.Outcome, step.Rule, step.Code, step.Cause, step.Reason = r.outcome(), r.rule, r.code, uint32(r.cause), printable(r.reason)
	if r.hint != "" {
		step.Hints = []string{r.hint}
	}
	u.addStep(step)
	u.trace.subject, u.trace.refused = r.subject, true
}

// flushTrace gives the steps to the router, once the UE has a name that an operator could ask for.
func (u *ue) flushTrace(last bool) {
	t := &u.trace
	if len(t.steps) == 0 {
		return
	}
	if !t.refused || t.subject == "" {
		t.subject = cmp.Or(u.mm.Subject(), t.subject)
	}
	if t.subject != "" && !strings.HasPrefix(t.subject, "suci-") {
		u.node.recordSteps(printable(t.subject), t.steps...)
	} else if !last {
		t.refused = false
		return
	} else if refusals := slices.DeleteFunc(t.steps, func(step *pb.TraceStep) bool { return step.Code == "" }); len(refusals) > 0 {
		u.node.recordSteps(printable(cmp.Or(t.subject[:min(len(t.subject), maxSubject)], unidentified)), refusals...)
	}
	t.steps, t.refused = nil, false
}

func (n *Node) recordSteps(subject string, steps ...*pb.TraceStep) {
	for _, step := range steps {
		step.Replica = n.options.Replica
	}
	n.router.RecordSteps(subject, steps...)
}

// inWords turns the label of a procedure into its name.
func inWords(procedure string) string { return strings.ReplaceAll(procedure, "_", " ") }
