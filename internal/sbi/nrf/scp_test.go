package nrf_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// behindSCP leaves the NRF reachable only through an SCP, and returns that one's URL.
func (m *mockNRF) behindSCP() string {
	m.stop()
	m.network.serve("scp.test:80", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		equal(m.network.t, r.Header.Get("3gpp-Sbi-Target-apiRoot"), nrfURL)
		equal(m.network.t, r.UserAgent(), "AMF")
		m.mux.ServeHTTP(w, r)
	}))
	return "http://scp.test"
}

func TestNRFIsCalledThroughTheSCP(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		m.change(func() { m.oauth2 = true })
		r := n.start(n.newRouter(m.behindSCP()))
		r.expectSMFs("a")
		pass(nrf.DefaultHeartbeat)
		m.expect(register, 1)
		m.expect(heartbeat, 1)
		equal(t, m.subscribers(), smfCallback)
	})
}

func TestDelegatedDiscoveryAsksTheNRFOnlyWhatTheSCPCannotSay(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		r := n.start(n.newRouter(m.behindSCP(), func(o *nrf.Options) { o.Delegated, o.Static = true, staticSMF("http://static.test") }))
		r.expectSMFs("static", nrf.DelegatedID)
		equal(t, r.ids(nf.UDM), []string{nrf.DelegatedID})
		m.expect(search, 0)

		equal(t, r.ids(nf.LMF), nil)  // its callback is in its profile
		r.expectAllowed(smfURL, true) // a Location names the NF that the SCP chose
		m.expect(search, 2)
		r.expectSMFs("static", nrf.DelegatedID)
	})
}

func TestSCPFindsTheNRF(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		m.change(func() { m.oauth2 = true })
		m.stop()
		n.serve("scp.test:80", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			equal(t, r.Header.Get("3gpp-Sbi-Target-apiRoot"), "")
			equal(t, r.Header.Get("3gpp-Sbi-Discovery-target-nf-type"), "NRF")
			service := strings.Replace(strings.Split(r.URL.Path, "/")[1], "oauth2", "nnrf-oauth2", 1)
			equal(t, r.Header.Values("3gpp-Sbi-Discovery-service-names"), []string{service})
			m.mux.ServeHTTP(w, r)
		}))
		r := n.start(n.newRouter("http://scp.test", func(o *nrf.Options) { o.URL, o.ViaSCP = "", true }))
		r.expectSMFs("a")
		pass(nrf.DefaultHeartbeat)
		equal(t, r.State().Registered, true)
		m.expect(heartbeat, 1)
	})
}
