package telemetry

import (
	"net/http"

	"go.uber.org/zap"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
)

// Servers logs and counts what the gRPC and SBI servers report.
type Servers struct {
	Metrics *Metrics
	Logs    *Logs
}

// Attached reports a node's new stream.
func (s Servers) Attached(node string) {
	s.Metrics.streams.Inc()
	s.Logs.sampled.Info("node attached", zap.String("node", node))
}

// Detached reports the end of a node's stream.
func (s Servers) Detached(node string, why error) {
	s.Metrics.streams.Dec()
	s.Logs.sampled.Info("node detached", zap.String("node", node), zap.Error(why))
}

// Failed reports a gRPC call, or a request on a stream, that got an error.
func (s Servers) Failed(method, code string, err error) {
	s.Metrics.apiErrors.WithLabelValues(method, code).Inc()
	s.Logs.sampled.Warn("request refused", zap.String("method", method), zap.String("code", code), zap.Error(err))
}

// EventSent has nothing to add to the count of queued events.
func (Servers) EventSent(uectx.EventKind) {}

// Changed logs an operator's change. None is left out, however many come.
func (s Servers) Changed(c grpcapi.Change) {
	s.Logs.log.Info("operator's change", zap.String("method", c.Method), textIfAny("request", c.Request),
		zap.String("credential", c.Credential), textIfAny("user", c.User), textIfAny("address", c.Address), zap.Error(c.Err))
}

// SBIAnswered reports the answer to an NF's request.
func (s Servers) SBIAnswered(operation string, status int, err error) {
	s.Metrics.sbiRequests.WithLabelValues(operation, numbers[status]).Inc()
	if err == nil {
		return
	}
	level := zap.InfoLevel
	if status == http.StatusInternalServerError || status == http.StatusServiceUnavailable {
		level = zap.WarnLevel
	}
	s.Logs.sampled.Log(level, "SBI request refused", zap.String("operation", operation), zap.Int("status", status), zap.Error(err))
}
