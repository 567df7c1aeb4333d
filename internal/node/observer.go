package node

import (
	"cmp"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/platform/logging"
)

// A refusal is one of 5GMM, of a connection or of the node, in the form that
// feeds the trace, the log and the metrics.
type refusal struct {
	procedure string
	failed    bool // the procedure has ended
	subject   string
	rule      string
	code      string
	cause     nas.Cause
	reason    string
	hint      string
}

// outcome tells a failure from a message that is discarded, and from something
// that a procedure gets over, such as an SQN that is out of step.
func (r *refusal) outcome() string {
	switch {
	case r.failed:
		return "refused"
	case r.procedure == string(gmm.Transport) || r.procedure == string(connection.Signalling):
		return "dropped"
	}
	return "notice"
}

func refusalOf(c *code, reason string) refusal {
	return refusal{procedure: string(c.Procedure), failed: c.Procedure != connection.Signalling, rule: c.Rule, code: c.Name, reason: reason, hint: c.Hint}
}

// An incident is something that went wrong outside a decision.
type incident string

const (
	associationRefused incident = "association_refused"
	associationLost    incident = "association_lost"
	encodingFailed     incident = "encoding_failed"
	storeFailed        incident = "store_failed"
	keyUnsealable      incident = "key_unsealable"
	routerDetached     incident = "router_detached"
	routerFailed       incident = "router_failed"
	answerDropped      incident = "answer_dropped"
	purgeFailed        incident = "purge_failed"
	nodeLost           incident = "node_lost"
)

// observer logs and counts. What UEs and gNBs can cause at will is sampled in
// the log, and exact in the metrics.
type observer struct {
	log, sampled *zap.Logger
	incidents    *zap.Logger // which come in floods during an outage
	metrics      *metrics
}

func newObserver(log *zap.Logger, m *metrics) *observer {
	const first, thereafter = 100, 1000 // each second, of each message
	log = cmp.Or(log, zap.NewNop())
	return &observer{log, log.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, time.Second, first, thereafter)
	})), logging.Sampled(log), m}
}

func textIfAny(key, text string) zap.Field {
	if text == "" {
		return zap.Skip()
	}
	return zap.String(key, text)
}

func gnbFields(a *association, g *gnb) []zap.Field {
	fields := []zap.Field{zap.String("address", a.conn.Peer())}
	if g != nil {
		fields = append(fields, zap.Stringer("gnb", g.NodeID), textIfAny("name", g.Name))
	}
	return fields
}

func (o *observer) refused(r refusal, more ...zap.Field) {
	o.metrics.refusals.WithLabelValues(r.procedure, r.code).Inc()
	if r.failed {
		o.metrics.ended(r.procedure, false)
	}
	level := zap.InfoLevel
	if r.procedure == string(ngSetup) {
		level = zap.WarnLevel
	}
	if entry := o.sampled.Check(level, inWords(r.procedure)+": "+r.outcome()); entry != nil {
		if r.cause != 0 {
			more = append(more, zap.Uint8("cause", uint8(r.cause)))
		}
		entry.Write(append(more, textIfAny("ue", r.subject), zap.String("rule", r.rule), zap.String("code", r.code),
			zap.String("reason", r.reason), textIfAny("hint", r.hint))...)
	}
}

func (o *observer) refusedRAN(a *association, c *code, reason string) {
	o.gnbRefused(a, a.gnb.Load(), c, reason)
}

func (o *observer) gnbRefused(a *association, g *gnb, c *code, reason string) {
	o.refused(refusalOf(c, reason), gnbFields(a, g)...)
}

func (o *observer) succeeded(subject, procedure, detail string) {
	o.metrics.ended(procedure, true)
	if entry := o.log.Check(zap.DebugLevel, "procedure complete"); entry != nil {
		entry.Write(zap.String("ue", subject), zap.String("procedure", procedure), textIfAny("type", detail))
	}
}

func (o *observer) gnbConnected(a *association) {
	o.metrics.ended(string(ngSetup), true)
	o.sampled.Info("gNB connected", gnbFields(a, a.gnb.Load())...)
}

func (o *observer) gnbLost(a *association, why string, ues int) {
	g := a.gnb.Load()
	if g != nil {
		o.metrics.incidents.WithLabelValues(string(associationLost)).Inc()
	}
	o.sampled.Info("gNB disconnected", append(gnbFields(a, g), zap.String("reason", why), zap.Int("ues", ues))...)
}

func (o *observer) incident(kind incident, ue nf.UEID, err error) {
	o.metrics.incidents.WithLabelValues(string(kind)).Inc()
	o.incidents.Warn("node incident", textIfAny("ue", string(ue)), zap.String("code", string(kind)), zap.Error(err))
}
