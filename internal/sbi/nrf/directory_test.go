package nrf_test

import (
	"context"
	"errors"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

func TestCallersShareOneSearchAndItsAnswer(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		r := n.startRouter()
		pass(time.Minute)
		equal(t, r.Instances(nf.SMF).Settled, false) // nothing is searched for until it is needed

		var callers sync.WaitGroup
		for range 20 {
			callers.Go(func() { equal(t, len(r.Discover(t.Context(), nf.SMF).Value), 1) })
		}
		callers.Wait()
		r.expectSMFs("a")
		equal(t, m.seen(search)[0].URL, "/nnrf-disc/v1/nf-instances?requester-nf-type=AMF&target-nf-type=SMF")
	})
}

func TestAnswerIsRefreshedBeforeItExpires(t *testing.T) {
	for validityPeriod, refresh := range map[int]time.Duration{20: 15 * time.Second, 86400: nrf.MaxValidity / 4 * 3} {
		inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
			m.change(func() { m.validityPeriod = validityPeriod })
			m.addSMF("a")
			r := n.startRouter()
			r.expectSMFs("a")
			pass(time.Second)
			m.addSMF("b")
			pass(refresh - 2*time.Second)
			r.expectSMFs("a")
			pass(2 * time.Second)
			r.expectSMFs("a", "b")
		})
	}
}

func TestLastAnswerIsServedWhileTheNRFIsAway(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		r := n.newRouter("")
		r.expectSMFs("a")
		m.stop()
		pass(nrf.Retention + time.Hour)
		r.expectSMFs("a")
		testenv.Must(t, r.Transport().Check(t.Context(), "SMF", "http://a.test/"))
		if r.Instances(nf.SMF).Err == nil {
			t.Error("a stale answer should come with the reason")
		}

		m.start()
		m.addSMF("b")
		pass(15 * time.Second)
		r.expectSMFs("b")
		testenv.Must(t, r.Instances(nf.SMF).Err)
	})
}

func TestRestartedNRFGetsTimeToFill(t *testing.T) {
	inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		r := n.startRouter()
		r.expectSMFs("a")
		m.stop()
		m.start()
		pass(time.Minute)
		r.expectSMFs("a")
		pass(time.Minute)
		r.expectSMFs()
	})
}

func TestFirstNFOfATypeIsFoundWithoutPolling(t *testing.T) {
	inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
		r := n.startRouter()
		r.expectSMFs()
		pass(time.Minute)
		searches := len(m.seen(search))
		m.addSMF("a")
		pass(time.Hour)
		m.expect(search, searches)
		r.expectSMFs("a")
	})
}

func TestHungNRFDelaysCallersOnlyOnce(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.override(search, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
		r := n.startRouter()
		start := time.Now()
		for range 3 {
			if fact := r.Discover(t.Context(), nf.SMF); !fact.Settled || !errors.Is(fact.Err, context.DeadlineExceeded) {
				t.Errorf("got %+v, want a settled time-out", fact)
			}
		}
		equal(t, time.Since(start), nrf.MaxDiscoveryWait)
	})
}

func TestConfiguredNFsComeFirstAndStayAsTheyAre(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		for _, id := range []string{"a", "b", "c"} {
			m.addSMF(id)
		}
		r := n.startRouter(func(o *nrf.Options) {
			o.Static = nf.Static{nf.SMF: {
				{ID: "same-url", URL: "http://C.test:80/"},
				{ID: "same-id", InstanceID: "b", URL: "http://other.test"},
			}}
		})
		r.expectSMFs("same-url", "same-id", "a")
		smfs := r.Instances(nf.SMF).Value
		equal(t, []string{smfs[0].InstanceID, smfs[1].URL}, []string{"c", "http://other.test"})

		r.SetStatic(nil)
		r.expectSMFs("a", "b", "c")
	})
}

func TestWithoutAnNRFTheConfiguredNFsAreAll(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		r := n.startRouter(func(o *nrf.Options) { o.URL, o.Static = "", nf.Static{nf.SMF: {{ID: "a", URL: "http://a.test"}}} })
		equal(t, r.Instances(nf.SMF).Settled, true)
		r.expectSMFs("a")
		equal(t, r.State(), nrf.State{})
		m.expect(register, 0)
	})
}

func TestSearchLeavesNothingAtTheNRF(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		m.change(func() { m.profiles["b"] = object{"nfInstanceId": "b", "nfType": "SMF"} })
		r := n.newRouter("")
		ignored, err := r.Search(t.Context(), nf.SMF)
		testenv.Must(t, err)
		equal(t, ignored, []string{`"b": it has no usable address`})
		r.expectSMFs("a")
		if _, err := r.Registered(t.Context()); !errors.Is(err, nrf.ErrNotRegistered) {
			t.Errorf("got %v, want %v", err, nrf.ErrNotRegistered)
		}
		m.expect(register, 0)
		m.expect(subscribe, 0)
	})
}
