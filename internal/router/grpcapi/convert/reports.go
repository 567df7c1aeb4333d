package convert

import (
	"cmp"
	"math"
	"strings"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
)

// What is kept of a text that a node has written for people, in octets.
const (
	maxLabel    = 64
	maxSentence = 512
	maxHints    = 4
)

func cut(text string, length int) string {
	return strings.ToValidUTF8(text[:min(len(text), length)], "")
}

func cutHints(hints []string) []string {
	return Each(hints[:min(len(hints), maxHints)], func(hint string) string { return cut(hint, maxSentence) })
}

// NodeStep reads a step that a node has taken. Without a time it is now, and
// without parties it is a decision.
func (r *Reader) NodeStep(m *pb.TraceStep, node string, now time.Time) uectx.Step {
	step := uectx.Step{
		At: r.Time("ues.steps.time", m.Time), Took: r.Duration("ues.steps.took", m.Took), Replica: cut(cmp.Or(m.Replica, node), maxLabel),
		From: cut(cmp.Or(m.From, uectx.PartyRouter), maxLabel), To: cut(cmp.Or(m.To, uectx.PartyRouter), maxLabel), Target: cut(m.Target, maxLabel),
		Message: cut(m.Message, maxSentence), Octets: cut(m.OctetsHex, maxSentence),
		Outcome: cut(m.Outcome, maxLabel), Rule: cut(m.Rule, maxLabel), Code: cut(m.Code, maxLabel),
		Cause: uint8(r.UpTo("ues.steps.cause", m.Cause, math.MaxUint8)), Reason: cut(m.Reason, maxSentence), Hints: cutHints(m.Hints),
	}
	if step.At.IsZero() {
		step.At = now
	}
	return step
}

// GNB checks a reported gNB, and cuts its texts in place.
func (r *Reader) GNB(m *pb.GNB) *pb.GNB {
	if m.State != pb.GNBState_GNB_STATE_CONNECTED && m.State != pb.GNBState_GNB_STATE_REFUSED {
		r.Fail("gnbs.state", "must be connected or refused")
	}
	m.Id, m.Name, m.Address = cut(m.Id, maxLabel), cut(m.Name, maxSentence), cut(m.Address, maxSentence)
	m.Rule, m.Code, m.Reason, m.Hints = cut(m.Rule, maxLabel), cut(m.Code, maxLabel), cut(m.Reason, maxSentence), cutHints(m.Hints)
	r.Time("gnbs.time", m.Time)
	return m
}
