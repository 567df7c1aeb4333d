package node

import (
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/amf-router/amf-router/internal/ngap"
)

// metrics have labels from closed sets only. docs/metrics.md lists every series.
type metrics struct {
	procedures, refusals, incidents *prometheus.CounterVec
	received, sent                  pduCounter
}

// newMetrics registers nothing with a nil registerer.
func newMetrics(registerer prometheus.Registerer, n *Node) *metrics {
	with := promauto.With(registerer)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Namespace: "amf_router", Subsystem: "node", Name: name, Help: help}, labels)
	}
	gauge := func(name, help string, value func() int) {
		with.NewGaugeFunc(prometheus.GaugeOpts{Namespace: "amf_router", Subsystem: "node", Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	gauge("gnbs", "gNBs that are connected.", func() int { return len(n.gnbs.connected()) })
	gauge("connections", "N2 connections of UEs.", func() int { return int(n.connections.Load()) })
	gauge("unauthenticated_connections", "N2 connections whose UE has not yet proved who it is.", func() int {
		unauthenticated, _ := n.admission.state()
		return unauthenticated
	})
	gauge("overloaded", "1 between OVERLOAD START and OVERLOAD STOP.", func() int {
		if _, overloaded := n.admission.state(); overloaded {
			return 1
		}
		return 0
	})
	pdus := counter("pdus_total", "NGAP PDUs.", "direction", "message")
	m := &metrics{
		procedures: counter("procedures_total", "Procedures that have ended.", "procedure", "outcome"),
		refusals:   counter("refusals_total", "Procedures that failed and messages that were discarded, by the reason.", "procedure", "code"),
		incidents:  counter("incidents_total", "Things that went wrong outside a decision.", "kind"),
		received:   pduCounter{vector: pdus, direction: "received"},
		sent:       pduCounter{vector: pdus, direction: "sent"},
	}
	m.startAtZero()
	return m
}

// startAtZero makes the series that alerts watch, since increase() misses the
// first count of a series that was not there.
func (m *metrics) startAtZero() {
	for _, kind := range []incident{storeFailed, keyUnsealable, encodingFailed, nodeLost} {
		m.incidents.WithLabelValues(string(kind))
	}
	for _, c := range codes {
		if c.Procedure == ngSetup {
			m.refusals.WithLabelValues(string(ngSetup), c.Name)
		}
	}
}

func (m *metrics) ended(procedure string, succeeded bool) {
	outcome := "failure"
	if succeeded {
		outcome = "success"
	}
	m.procedures.WithLabelValues(procedure, outcome).Inc()
}

// pduCounter spares each PDU the hashing of two labels.
type pduCounter struct {
	vector    *prometheus.CounterVec
	direction string
	byKind    sync.Map
}

func (c *pduCounter) count(kind ngap.Kind) {
	counter, ok := c.byKind.Load(kind)
	if !ok {
		counter, _ = c.byKind.LoadOrStore(kind, c.vector.WithLabelValues(c.direction, kind.String()))
	}
	counter.(prometheus.Counter).Inc()
}
