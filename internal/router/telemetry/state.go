package telemetry

import (
	"github.com/prometheus/client_golang/prometheus"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

// State is a replica's view of things at the time of a scrape.
type State struct {
	Counts                 uectx.Counts
	StoreUp                bool
	QueuedEvents           int
	UplinksInFlight        int
	UplinksLimit           int
	CongestionControls     int
	OpenBreakers           int
	HasNRF, Registered     bool
	HasDurability, Durable bool
	StoreMemoryRatio       float64 // zero: Redis has no limit, or there is none
}

// gauges are the parts of a State that have no labels. One whose value is not
// known gives no sample.
var gauges = []struct {
	desc  *prometheus.Desc
	value func(*State) (value int, known bool)
}{
	{describe("ues", "UEs in the store. All replicas report the same."), func(s *State) (int, bool) { return s.Counts.UEs, s.StoreUp }},
	{describe("queued_events", "Events that nodes have not acknowledged. All replicas report the same."), func(s *State) (int, bool) { return s.QueuedEvents, s.StoreUp }},
	{describe("store_up", "1 if the store answers."), func(s *State) (int, bool) { return oneIf(s.StoreUp), true }},
	{describe("store_durable", "1 if every master of Redis meets redis.durability. Absent without that setting."), func(s *State) (int, bool) { return oneIf(s.Durable), s.HasDurability }},
	{describe("uplinks_in_flight", "Uplinks that this replica is routing."), func(s *State) (int, bool) { return s.UplinksInFlight, true }},
	{describe("uplinks_in_flight_limit", "The value of limits.uplinks_in_flight."), func(s *State) (int, bool) { return s.UplinksLimit, true }},
	{describe("congestion_controls", "Congestion controls in force, configured or set at run time."), func(s *State) (int, bool) { return s.CongestionControls, true }},
	{describe("open_breakers", "NFs that this replica has stopped calling, since they do not answer."), func(s *State) (int, bool) { return s.OpenBreakers, true }},
	{describe("nrf_registered", "1 if the NRF has the router's profile. Absent without an NRF."), func(s *State) (int, bool) { return oneIf(s.Registered), s.HasNRF }},
}

var sessionsDesc = describe("sessions", "PDU sessions in the store, by SMF. All replicas report the same.", "smf")

var storeMemoryDesc = describe("store_memory_ratio", "What the fullest master of Redis uses of its maxmemory. Absent without a limit.")

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(prometheus.BuildFQName(namespace, "", name), help, labels, nil)
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// Watch has each scrape call read.
func (m *Metrics) Watch(read func() State) { m.Registry.MustRegister(stateCollector{m, read}) }

type stateCollector struct {
	metrics *Metrics
	read    func() State
}

func (stateCollector) Describe(out chan<- *prometheus.Desc) {
	for _, g := range gauges {
		out <- g.desc
	}
	out <- sessionsDesc
	out <- storeMemoryDesc
}

func (c stateCollector) Collect(out chan<- prometheus.Metric) {
	state := c.read()
	for _, g := range gauges {
		if value, known := g.value(&state); known {
			out <- prometheus.MustNewConstMetric(g.desc, prometheus.GaugeValue, float64(value))
		}
	}
	if !state.StoreUp {
		return
	}
	if state.StoreMemoryRatio > 0 {
		out <- prometheus.MustNewConstMetric(storeMemoryDesc, prometheus.GaugeValue, state.StoreMemoryRatio)
	}
	v, sessions := c.metrics.knownLabels.Load(), map[string]int{}
	for _, smf := range v.nfs[nf.SMF] {
		sessions[smf.ID] = 0
	}
	for smf, count := range state.Counts.Sessions {
		sessions[c.metrics.target(nf.SMF, smf)] += count
	}
	for smf, count := range sessions {
		out <- prometheus.MustNewConstMetric(sessionsDesc, prometheus.GaugeValue, float64(count), smf)
	}
}
