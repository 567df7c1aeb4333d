package convert

import (
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/routing"
)

// SetDecision writes a decision into a result. A forwarded payload gets its
// reason, whose text costs CPU, only with includeReason.
func SetDecision(m *pb.Result, d *routing.Decision, includeReason bool) {
	m.Outcome, m.Rule, m.Code = OutcomeToProto(d.Outcome), string(d.Rule), string(d.Code)
	m.Nf, m.Target, m.Cause = string(d.NF), Text(d.Target), uint32(d.Cause)
	m.Warnings = Each(d.Warnings(), Text)
	m.LadnPresence = pb.LadnPresence(max(d.Establishment.LADNPresence, d.Continuation.LADNPresence))
	m.Snssai, m.AlternativeSnssai = SNSSAIToProto(d.Establishment.SNSSAI), SNSSAIToProto(d.Establishment.AlternativeSNSSAI)
	m.Dnn, m.SelectedDnn = Text(d.Establishment.DNN), Text(d.Establishment.SelectedDNN)
	if d.Released != 0 {
		m.Released = []uint32{uint32(d.Released)}
	}
	if d.BackOff > 0 {
		m.BackOff = durationpb.New(nas.NewGPRSTimer3(d.BackOff).Duration())
	}
	if includeReason || d.Outcome != routing.Forwarded {
		m.Reason, m.Hints = Text(d.Reason()), Each(d.Hints(), Text)
	}
}
