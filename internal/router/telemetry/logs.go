package telemetry

import (
	"cmp"
	"context"
	"errors"
	"log"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/logging"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// overloaded is the code of a request that the router sheds.
const overloaded routing.Code = "overloaded"

// outageCodes are those that every UE gets while the NRF lists no NF for it, or
// once its SMF has lost its sessions.
var outageCodes = []routing.Code{
	"dnn_not_supported", "no_smf_in_area", "smfs_drained", "smf_unknown", "no_routing_context",
	"no_smsf", "no_pcf", "no_uas_nf", "nf_unknown",
}

// floods reports whether a reject is one of an outage, an overload or a
// congestion. Those come just when there is no time to write about each.
func floods(d *routing.Decision) bool {
	return d.NFFailed() || d.BackOff > 0 || slices.Contains(outageCodes, d.Code)
}

// Logs writes a line for each payload that is not forwarded, and at debug level
// for the others too.
type Logs struct {
	relay.NopObserver
	log *zap.Logger
	// sampled is for what comes in floods during an outage. Metrics count it all.
	sampled *zap.Logger
	// incidents are sampled apart, so that a flood of one hides no other.
	incidents map[lifecycle.Incident]*zap.Logger
}

// NewLogs returns an observer that writes to log.
func NewLogs(log *zap.Logger) *Logs {
	l := &Logs{log: log, sampled: logging.Sampled(log), incidents: map[lifecycle.Incident]*zap.Logger{}}
	for _, incident := range lifecycle.Incidents {
		l.incidents[incident] = logging.Sampled(log)
	}
	return l
}

func ueField(ue nf.UEID) zap.Field { return zap.String("ue", string(ue)) }

func textIfAny(key, text string) zap.Field {
	if text == "" {
		return zap.Skip()
	}
	return zap.String(key, text)
}

// Routed implements [relay.Observer].
func (l *Logs) Routed(_ context.Context, ue nf.UEID, result *relay.Result, start time.Time) {
	d, log, level := &result.Decision, l.log, zap.InfoLevel
	if d.Outcome == routing.Forwarded {
		level = zap.DebugLevel
	} else if floods(d) {
		log = l.sampled
	}
	entry := log.Check(level, "payload routed")
	if entry == nil {
		return
	}
	fields := []zap.Field{
		ueField(ue), zap.String("payload_type", result.Payload.PayloadContainerType.Label()),
		zap.String("outcome", string(d.Outcome)), zap.String("rule", string(d.Rule)),
		zap.String("code", string(d.Code)), zap.String("reason", d.Reason()),
		textIfAny("target", d.Target), zap.Duration("took", time.Since(start)),
	}
	if result.Payload.HasPDUSessionID {
		fields = append(fields, zap.Uint8("pdu_session_id", uint8(result.Payload.PDUSessionID)))
	}
	if d.Cause != 0 {
		fields = append(fields, zap.Uint8("cause", uint8(d.Cause)))
	}
	if hints := d.Hints(); len(hints) > 0 {
		fields = append(fields, zap.Strings("hints", hints))
	}
	if warnings := d.Warnings(); len(warnings) > 0 {
		fields = append(fields, zap.Strings("warnings", warnings))
	}
	entry.Write(fields...)
}

// Called implements [relay.Observer].
func (l *Logs) Called(_ context.Context, call relay.Call) {
	if call.Err == nil {
		return
	}
	level := zap.WarnLevel
	if errors.Is(call.Err, nf.ErrRefused) {
		level = zap.InfoLevel // the NF works, and has said no
	}
	l.sampled.Log(level, "call to an NF failed", ueField(call.UE), textIfAny("nf", string(call.NF)),
		textIfAny("target", call.Target), zap.String("operation", call.Operation), zap.Error(call.Err))
}

// Transferred implements [relay.Observer].
func (l *Logs) Transferred(t *nf.Transfer, _ time.Time, cause nf.TransferCause, err error) {
	if err != nil {
		l.sampled.Info("downlink refused", ueField(t.UE), zap.String("payload_type", transferLabel(t)), zap.String("code", errorLabel(err)), zap.Error(err))
	} else if entry := l.log.Check(zap.DebugLevel, "downlink taken"); entry != nil {
		entry.Write(ueField(t.UE), zap.String("payload_type", transferLabel(t)), zap.String("answer", string(cause)))
	}
}

// Established implements [relay.Observer].
func (l *Logs) Established(e *lifecycle.Establishment) {
	log, level, cause := l.sampled, zap.InfoLevel, zap.Skip()
	if e.Outcome == lifecycle.OutcomeAccepted {
		log, level = l.log, zap.DebugLevel
	}
	if e.Cause != 0 {
		cause = zap.Uint8("sm_cause", uint8(e.Cause))
	}
	if entry := log.Check(level, "session outcome"); entry != nil {
		entry.Write(ueField(e.UE), zap.Uint8("pdu_session_id", uint8(e.Session.ID)), zap.String("outcome", string(e.Outcome)),
			cause, zap.String("target", e.Session.SMF), zap.String("reason", describeEstablishment(e)))
	}
}

// Noted implements [relay.Observer].
func (l *Logs) Noted(note lifecycle.Note) {
	entry := cmp.Or(l.incidents[note.Incident], l.sampled).Check(zap.WarnLevel, "incident")
	if entry == nil {
		entry = l.log.Check(zap.DebugLevel, "incident")
	}
	entry.Write(textIfAny("ue", string(note.UE)), zap.String("code", string(note.Incident)), zap.String("reason", note.Detail))
}

// Standard returns a logger for a library's complaints, such as failed handshakes.
func (l *Logs) Standard(source string) *log.Logger {
	return logging.Standard(l.sampled, source)
}
