package convert

import (
	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
)

// StepToProto returns a step of a call flow.
func StepToProto(s uectx.Step) *pb.TraceStep {
	return &pb.TraceStep{
		Time: TimeToProto(s.At), Took: DurationToProto(s.Took), Replica: Text(s.Replica),
		From: Text(s.From), To: Text(s.To), Message: Text(s.Message), OctetsHex: Text(s.Octets),
		Outcome: Text(s.Outcome), Rule: Text(s.Rule), Code: Text(s.Code), Cause: uint32(s.Cause), Reason: Text(s.Reason),
		Hints: Each(s.Hints, Text), Target: Text(s.Target),
	}
}

// Step is the inverse of [StepToProto]. It trusts the router, and checks nothing.
func Step(m *pb.TraceStep) uectx.Step {
	return uectx.Step{
		At: m.Time.AsTime(), Took: m.Took.AsDuration(), Replica: m.Replica,
		From: m.From, To: m.To, Message: m.Message, Octets: m.OctetsHex,
		Outcome: m.Outcome, Rule: m.Rule, Code: m.Code, Cause: uint8(m.Cause), Reason: m.Reason,
		Hints: m.Hints, Target: m.Target,
	}
}
