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

// usualSteps is what most jobs have at most.
const usualSteps = 4

// The refusals of a UE whose SUPI was never known go under its SUCI, cut to what the router takes, or else under unidentified.
const maxSubject, unidentified = 255, "unidentified"

// trace holds the steps of the running job, and earlier ones while it is not
// known whose they are.
type trace struct {
	steps []step
	// subject is the last that was known; a refusal's comes before 5GMM's.
	subject string
	refused bool
}

// A step is cheap to note. It is put into words only if it is kept.
type step struct {
	at                time.Time
	from, to, message string
	// A call to an NF has these.
	took   time.Duration
	target string
	err    error
	// The end of a procedure has one of these. The message of a success is its detail.
	succeeded string
	refusal   *refusal
}

func newStep(from, to, message string) step {
	return step{at: time.Now(), from: from, to: to, message: message}
}

func (s *step) toProto(replica string) *pb.TraceStep {
	m := &pb.TraceStep{Time: timestamppb.New(s.at), From: s.from, To: s.to, Message: s.message, Target: s.target, Replica: replica}
	if s.took != 0 {
		m.Took = durationpb.New(s.took)
	}
	switch r := s.refusal; {
	case s.err != nil:
		m.Reason = printable(s.err.Error())
	case s.succeeded != "":
		m.Message, m.Outcome = strings.TrimSpace(s.message+" "+inWords(s.succeeded)), "accepted"
	case r != nil:
		m.Message, m.Outcome, m.Rule, m.Code = inWords(r.procedure), r.outcome(), r.rule, r.code
		m.Cause, m.Reason = uint32(r.cause), printable(r.reason)
		if r.hint != "" {
			m.Hints = []string{r.hint}
		}
	}
	return m
}

func (u *ue) addStep(s step) {
	switch len(u.trace.steps) {
	case 0:
		u.trace.steps = make([]step, 0, usualSteps)
	case maxSteps:
		u.trace.steps = u.trace.steps[1:]
	}
	u.trace.steps = append(u.trace.steps, s)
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
	u.addStep(step{at: start, took: time.Since(start), from: partyAMF, to: string(t), message: operation, target: target, err: err})
}

func (u *ue) succeeded(procedure, detail string) {
	u.node.observer.succeeded(u.mm.Subject(), procedure, detail)
	u.addStep(step{at: time.Now(), from: partyAMF, to: partyAMF, message: detail, succeeded: procedure})
}

func (u *ue) refused(r refusal) {
	r.subject = cmp.Or(r.subject, u.mm.Subject(), u.trace.subject)
	u.node.observer.refused(r)
	u.addStep(step{at: time.Now(), from: partyAMF, to: partyAMF, refusal: &r})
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
		u.node.recordSteps(t.subject, t.steps...)
	} else if !last {
		t.refused = false
		return
	} else if refusals := slices.DeleteFunc(t.steps, func(s step) bool { return s.refusal == nil }); len(refusals) > 0 {
		u.node.recordSteps(cmp.Or(t.subject[:min(len(t.subject), maxSubject)], unidentified), refusals...)
	}
	t.steps, t.refused = nil, false
}

func (n *Node) recordSteps(subject string, steps ...step) {
	if !slices.ContainsFunc(steps, func(s step) bool { return s.refusal != nil }) && !n.router.WantsSteps(subject) {
		return
	}
	messages := make([]*pb.TraceStep, len(steps))
	for i := range steps {
		messages[i] = steps[i].toProto(n.options.Replica)
	}
	n.router.RecordSteps(printable(subject), messages...)
}

// inWords turns the label of a procedure into its name.
func inWords(procedure string) string { return strings.ReplaceAll(procedure, "_", " ") }
