package telemetry

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/monitoring"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

const namespace = monitoring.Namespace

var latencyBuckets = []float64{.0001, .00025, .0005, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5}

// Metrics counts for Prometheus. docs/metrics.md lists every series.
type Metrics struct {
	relay.NopObserver
	Registry    *prometheus.Registry
	knownLabels atomic.Pointer[knownLabels]
	smfs, dnns  labelSet[string]
	snssais     labelSet[nas.SNSSAI]

	payloads, sessionRequests, apiErrors *prometheus.CounterVec
	transfers, events, incidents         *prometheus.CounterVec
	nfErrors, redisErrors, sbiRequests   *prometheus.CounterVec
	reloads, sessionOutcomes             *prometheus.CounterVec
	routingTime, nfTime, redisTime       *prometheus.HistogramVec
	configurationOK, streams             prometheus.Gauge
}

// NewMetrics returns metrics with a registry of their own.
func NewMetrics(version string) *Metrics {
	registry := monitoring.NewRegistry(version)
	with := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help}, labels)
	}
	histogram := func(name, help string, labels ...string) *prometheus.HistogramVec {
		return with.NewHistogramVec(prometheus.HistogramOpts{Namespace: namespace, Name: name, Help: help, Buckets: latencyBuckets}, labels)
	}
	gauge := func(name, help string) prometheus.Gauge {
		return with.NewGauge(prometheus.GaugeOpts{Namespace: namespace, Name: name, Help: help})
	}
	m := &Metrics{
		Registry:        registry,
		payloads:        counter("payloads_total", "Uplink payloads, by what became of them.", "payload_type", "outcome", "rule", "code", "cause"),
		sessionRequests: counter("session_requests_total", "Requests for new PDU sessions, by DNN and slice.", "dnn", "snssai", "outcome", "cause"),
		sessionOutcomes: counter("session_outcomes_total", "What SMFs made of requests for new PDU sessions.", "smf", "dnn", "snssai", "outcome", "sm_cause"),
		apiErrors:       counter("api_errors_total", "Calls and requests on a stream that got an error in place of a result.", "method", "code"),
		routingTime:     histogram("routing_duration_seconds", "Time for one payload, with its calls to Redis and NFs.", "payload_type"),
		transfers:       counter("transfers_total", "Downlinks that were offered, by the router's answer.", "payload_type", "result"),
		events:          counter("events_total", "Events queued for NGAP nodes.", "event"),
		incidents:       counter("incidents_total", "Things that went wrong outside a decision.", "code"),
		nfTime:          histogram("nf_request_duration_seconds", "Time for a call to an NF.", "nf", "target", "operation"),
		nfErrors:        counter("nf_errors_total", "Calls to NFs that failed.", "nf", "target", "operation", "code"),
		redisTime:       histogram("redis_duration_seconds", "Time for a request to Redis.", "operation"),
		redisErrors:     counter("redis_errors_total", "Requests to Redis that failed.", "operation"),
		sbiRequests:     counter("sbi_requests_total", "Requests that NFs made of the router.", "operation", "status"),
		reloads:         counter("config_reloads_total", "Changes of the configuration file.", "result"),
		configurationOK: gauge("config_last_reload_successful", "0 while the configuration file is bad and the old one is in use."),
		streams:         gauge("node_streams", "Streams of NGAP nodes that are attached to this replica."),
	}
	m.configurationOK.Set(1)
	m.Configure(&routing.Policy{}, nil)
	m.startAtZero()
	return m
}

// startAtZero makes the series that alerts watch, since increase() misses the
// first count of a series that was not there.
func (m *Metrics) startAtZero() {
	for _, incident := range lifecycle.Incidents {
		m.incidents.WithLabelValues(string(incident))
	}
	for _, event := range eventLabels {
		m.events.WithLabelValues(event)
	}
	for _, err := range []error{relay.ErrOverloaded, recordstore.ErrUnavailable} {
		m.apiErrors.WithLabelValues("SendUplink", errorLabel(err))
	}
	m.reloads.WithLabelValues("applied")
	m.reloads.WithLabelValues("refused")
}

// Configure gives labels to the DNNs, slices and NFs of a configuration.
func (m *Metrics) Configure(policy *routing.Policy, nfs nf.Static) {
	m.knownLabels.Store(newKnownLabels(policy, nfs))
}

// Routed implements [relay.Observer].
func (m *Metrics) Routed(_ context.Context, _ nf.UEID, result *relay.Result, start time.Time) {
	d, p := &result.Decision, result.Payload
	payloadType, cause := p.PayloadContainerType.Label(), numbers[d.Cause]
	m.payloads.WithLabelValues(payloadType, string(d.Outcome), string(d.Rule), string(d.Code), cause).Inc()
	m.routingTime.WithLabelValues(payloadType).Observe(time.Since(start).Seconds())
	if asksForSession(p) {
		subscription, e := d.KnownSubscription(), &d.Establishment
		dnn, snssai := cmp.Or(e.SelectedDNN, e.DNN, p.DNN), cmp.Or(e.SNSSAI, p.SNSSAI)
		m.sessionRequests.WithLabelValues(m.dnn(dnn, subscription), m.snssai(snssai, subscription), string(d.Outcome), cause).Inc()
	}
}

func asksForSession(p *nas.Payload) bool {
	return p.PayloadContainerType == nas.N1SM &&
		(p.RequestType == nas.InitialRequest || p.RequestType == nas.InitialEmergencyRequest || p.RequestType == nas.MAPDURequest)
}

// Called implements [relay.Observer].
func (m *Metrics) Called(_ context.Context, call relay.Call) {
	to, target := cmp.Or(string(call.NF), other), m.target(call.NF, call.Target)
	m.nfTime.WithLabelValues(to, target, call.Operation).Observe(time.Since(call.Start).Seconds())
	if call.Err != nil {
		m.nfErrors.WithLabelValues(to, target, call.Operation, callErrorLabel(call.Err)).Inc()
	}
}

// Transferred implements [relay.Observer].
func (m *Metrics) Transferred(t *nf.Transfer, _ time.Time, cause nf.TransferCause, err error) {
	result := transferResults[cause]
	if err != nil {
		result = errorLabel(err)
	}
	m.transfers.WithLabelValues(transferLabel(t), result).Inc()
}

// Queued implements [relay.Observer].
func (m *Metrics) Queued(event *uectx.Event) {
	m.events.WithLabelValues(cmp.Or(eventLabels[event.Kind], other)).Inc()
}

// Established implements [relay.Observer].
func (m *Metrics) Established(e *lifecycle.Establishment) {
	s := &e.Session
	dnn, snssai := m.dnn(s.DNN, e.Subscription), m.snssai(s.SNSSAI, e.Subscription)
	m.sessionOutcomes.WithLabelValues(m.target(nf.SMF, s.SMF), dnn, snssai, string(e.Outcome), numbers[e.Cause]).Inc()
}

// Noted implements [relay.Observer].
func (m *Metrics) Noted(note lifecycle.Note) {
	m.incidents.WithLabelValues(string(note.Incident)).Inc()
}

// RedisRequest counts a request to Redis.
func (m *Metrics) RedisRequest(operation string, took time.Duration, err error) {
	m.redisTime.WithLabelValues(operation).Observe(took.Seconds())
	// Each operation's errors start at zero, so that a short outage shows in a rate.
	if failures := m.redisErrors.WithLabelValues(operation); err != nil {
		failures.Inc()
	}
}

// Reloaded counts a change of the configuration file.
func (m *Metrics) Reloaded(err error) {
	result, ok := "applied", 1.0
	if err != nil {
		result, ok = "refused", 0
	}
	m.reloads.WithLabelValues(result).Inc()
	m.configurationOK.Set(ok)
}
