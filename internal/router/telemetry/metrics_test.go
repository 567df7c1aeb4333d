package telemetry

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/prometheus/client_golang/prometheus"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/logging"
	"github.com/amf-router/amf-router/internal/platform/monitoring"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

func configuredMetrics(t testing.TB) *Metrics {
	cfg, m := exampleConfig(t), NewMetrics("test")
	m.Configure(&cfg.Policy, cfg.NFs)
	return m
}

func get(handler http.Handler, path string) *httptest.ResponseRecorder {
	answer := httptest.NewRecorder()
	handler.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, path, nil))
	return answer
}

func scrape(m *Metrics) string {
	return get(monitoring.Handler(m.Registry, nil, false), "/metrics").Body.String()
}

// wantSamples compares all the samples of one metric.
func wantSamples(t *testing.T, m *Metrics, name string, want ...string) {
	t.Helper()
	var got []string
	for _, sample := range regexp.MustCompile(`(?m)^amf_router_`+name+`\b ?(.*)$`).FindAllStringSubmatch(scrape(m), -1) {
		got = append(got, sample[1])
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", name, diff)
	}
}

func TestPayloadsAreCountedByDecision(t *testing.T) {
	m := configuredMetrics(t)
	route(m, forwarded(t))
	route(m, notSubscribed(t))
	route(m, notSubscribed(t))
	wantSamples(t, m, "payloads_total",
		`{cause="",code="smf_selected",outcome="forwarded",payload_type="n1_sm",rule="5.4.5.2.3 a1iii"} 1`,
		`{cause="91",code="dnn_not_subscribed",outcome="returned",payload_type="n1_sm",rule="5.4.5.2.5 a1"} 2`)
	wantSamples(t, m, "routing_duration_seconds_count", `{payload_type="n1_sm"} 3`)
}

func TestSessionOutcomesAreCounted(t *testing.T) {
	m := configuredMetrics(t)
	m.Established(&lifecycle.Establishment{Session: forwarded(t).Decision.Session, Outcome: lifecycle.OutcomeRejected, Cause: 27})
	wantSamples(t, m, "session_outcomes_total", `{dnn="video",outcome="rejected",sm_cause="27",smf="smf-b",snssai="1-000002"} 1`)
}

func TestAUEsTextIsNoLabel(t *testing.T) {
	m := configuredMetrics(t)
	for i := range 20 {
		stranger := create(nf.ErrNotSent)
		stranger.NF, stranger.Operation, stranger.Target = nf.LMF, "N2InfoNotify", fmt.Sprint("routing-id-", i)
		route(m, request(t, slice1, nas.DNN(fmt.Sprint("made-up-", i))), stranger)
		route(m, request(t, nas.NewSNSSAI(9, uint32(i)), "internet"))
	}
	route(m, request(t, slice2, "VIDEO.mnc001.mcc001.gprs"), create(nil))
	m.Watch(func() State {
		return State{StoreUp: true, Counts: uectx.Counts{Sessions: map[string]int{"smf-b": 1, "discovered-1": 2, "discovered-2": 3}}}
	})

	wantSamples(t, m, "session_requests_total",
		`{cause="",dnn="video",outcome="forwarded",snssai="1-000002"} 1`,
		`{cause="90",dnn="internet",outcome="returned",snssai="other"} 20`,
		`{cause="91",dnn="other",outcome="returned",snssai="1"} 20`)
	wantSamples(t, m, "nf_request_duration_seconds_count",
		`{nf="LMF",operation="N2InfoNotify",target="other"} 20`,
		`{nf="SMF",operation="CreateSMContext",target="smf-b"} 1`)
	wantSamples(t, m, "nf_errors_total", `{code="not_sent",nf="LMF",operation="N2InfoNotify",target="other"} 20`)
	wantSamples(t, m, "sessions", `{smf="discovered-1"} 2`, `{smf="discovered-2"} 3`, `{smf="smf-a"} 0`, `{smf="smf-b"} 1`, `{smf="smf-e"} 0`)
}

func TestSubscribedDNNsAndSlicesNeedNoConfiguration(t *testing.T) {
	m := NewMetrics("test")
	route(m, request(t, slice2, "VIDEO.mnc001.mcc001.gprs"))
	wildcard := &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice1, DNNs: []nas.DNN{nas.WildcardDNN}}}}
	for _, dnn := range []nas.DNN{"made-up", nas.WildcardDNN} {
		m.Established(&lifecycle.Establishment{Session: uectx.Session{DNN: dnn, SNSSAI: slice1}, Subscription: wildcard, Outcome: lifecycle.OutcomeAccepted})
	}
	wantSamples(t, m, "session_requests_total", `{cause="",dnn="video",outcome="forwarded",snssai="1-000002"} 1`)
	wantSamples(t, m, "session_outcomes_total", `{dnn="other",outcome="accepted",sm_cause="",smf="other",snssai="1"} 2`)
}

func TestLearntLabelsHaveACap(t *testing.T) {
	m := NewMetrics("test")
	establish := func(name string, sd int) {
		s := uectx.Session{SMContext: nf.SMContext{SMF: name}, DNN: nas.DNN(name), SNSSAI: nas.NewSNSSAI(1, uint32(sd))}
		subscription := &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: s.SNSSAI, DefaultDNN: s.DNN}}}
		m.Established(&lifecycle.Establishment{Session: s, Subscription: subscription, Outcome: lifecycle.OutcomeAccepted})
	}
	for _, unfit := range []string{"\xff", strings.Repeat("a", maxLabel+1)} {
		if label := m.target(nf.SMF, unfit); label != other {
			t.Errorf("%q became a label", label)
		}
	}
	for i := range maxLearnt + 10 {
		establish(fmt.Sprint("n", i), i)
		m.Configure(&routing.Policy{}, nil) // a reload makes no room
	}
	establish("n1", 1)
	text := scrape(m)
	if series := strings.Count(text, "session_outcomes_total{"); series != maxLearnt+1 {
		t.Errorf("%d series, want %d", series, maxLearnt+1)
	}
	for _, sample := range []string{
		`{dnn="n1",outcome="accepted",sm_cause="",smf="n1",snssai="1-000001"} 2`,
		`{dnn="other",outcome="accepted",sm_cause="",smf="other",snssai="other"} 10`,
	} {
		if !strings.Contains(text, sample) {
			t.Errorf("no sample %s", sample)
		}
	}
}

func TestWhatIsNotKnownHasNoSample(t *testing.T) {
	m := configuredMetrics(t)
	m.Watch(func() State { return State{Counts: uectx.Counts{UEs: 7}} })
	wantSamples(t, m, "store_up", "0")
	for _, name := range []string{"ues", "sessions", "queued_events", "nrf_registered", "store_durable", "store_memory_ratio"} {
		wantSamples(t, m, name)
	}
}

func TestRedisErrorsStartAtZero(t *testing.T) {
	m := configuredMetrics(t)
	m.RedisRequest("load", time.Millisecond, nil)
	m.RedisRequest("commit", time.Second, recordstore.ErrUnavailable)
	wantSamples(t, m, "redis_errors_total", `{operation="commit"} 1`, `{operation="load"} 0`)
}

func TestProbes(t *testing.T) {
	unready := monitoring.Handler(monitoring.NewRegistry("test"), func(context.Context) error { return errors.New("no Redis") }, false)
	ready := monitoring.Handler(monitoring.NewRegistry("test"), func(context.Context) error { return nil }, true)
	for _, c := range []struct {
		handler    http.Handler
		path, body string
		status     int
	}{
		{unready, "/healthz", "ok", http.StatusOK},
		{unready, "/readyz", "no Redis", http.StatusServiceUnavailable},
		{unready, "/debug/pprof/", "not found", http.StatusNotFound},
		{ready, "/readyz", "ok", http.StatusOK},
		{ready, "/debug/pprof/", "goroutine", http.StatusOK},
	} {
		if answer := get(c.handler, c.path); answer.Code != c.status || !strings.Contains(answer.Body.String(), c.body) {
			t.Errorf("%s: %d %.80q, want %d %q", c.path, answer.Code, answer.Body, c.status, c.body)
		}
	}
}

// everyMetric returns metrics of which each has a sample.
func everyMetric(t *testing.T) *Metrics {
	m := configuredMetrics(t)
	m.Established(&lifecycle.Establishment{})
	route(m, forwarded(t), create(nf.ErrRefused))
	m.Transferred(&nf.Transfer{PayloadType: nas.SMS}, time.Now(), nf.TransferInitiated, nil)
	m.RedisRequest("load", time.Millisecond, nil)
	Servers{m, NewLogs(logging.New(io.Discard, infoLevel()))}.SBIAnswered("N1N2MessageTransfer", http.StatusOK, nil)
	m.Watch(func() State { return State{StoreUp: true, HasNRF: true, HasDurability: true, StoreMemoryRatio: 1} })
	return m
}

func TestManualListsExactlyTheMetrics(t *testing.T) {
	m := everyMetric(t)
	families, err := m.Registry.Gather()
	testenv.Must(t, err)
	var served []string
	for _, family := range families {
		var labels []string
		for _, label := range family.Metric[0].Label {
			labels = append(labels, "`"+label.GetName()+"`")
		}
		if strings.HasPrefix(family.GetName(), namespace) {
			served = append(served, fmt.Sprintf("| `%s` | %s | %s |", family.GetName(), strings.ToLower(family.GetType().String()), strings.Join(labels, ", ")))
		}
	}
	if registered := countRegistered(m.Registry); registered != len(served) {
		t.Fatalf("%d metrics are registered, and %d have a sample: extend everyMetric", registered, len(served))
	}

	manual, err := os.ReadFile(testenv.InProject(t, "docs/metrics.md"))
	testenv.Must(t, err)
	routers, _, _ := strings.Cut(string(manual), "## The NGAP node")
	listed := regexp.MustCompile("(?m)^\\| `amf_router_([^|]*\\|){3}").FindAllString(routers, -1)
	slices.Sort(listed)
	slices.Sort(served)
	if diff := cmp.Diff(served, listed); diff != "" {
		t.Errorf("docs/metrics.md (-served +listed):\n%s", diff)
	}
}

func countRegistered(registry *prometheus.Registry) (count int) {
	all := make(chan *prometheus.Desc)
	go func() {
		registry.Describe(all)
		close(all)
	}()
	for desc := range all {
		if strings.Contains(desc.String(), `"`+namespace) {
			count++
		}
	}
	return count
}

func TestAForwardedMessageAllocatesNothing(t *testing.T) {
	m, logs := configuredMetrics(t), NewLogs(logging.New(io.Discard, infoLevel()))
	var all relay.Observer = Observers{m, logs, NewFlows(nil, "replica", func(nf.UEID) bool { return false })}
	result, call := answered(t, nas.SMEstablishmentAccept), create(nil)
	transfer, event := &nf.Transfer{UE: ue, PayloadType: nas.N1SM}, &uectx.Event{UE: ue, Kind: uectx.Downlink}
	allocations := testing.AllocsPerRun(100, func() {
		route(all, result, call)
		m.RedisRequest("load", time.Millisecond, nil)
		all.Transferred(transfer, time.Now(), nf.TransferInitiated, nil)
		all.Queued(event)
		Servers{m, logs}.SBIAnswered("N1N2MessageTransfer", http.StatusOK, nil)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
