package nrf_test

import (
	"errors"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

func staticSMF(url string) nf.Static { return nf.Static{nf.SMF: {{ID: "static", URL: url}}} }

func (r *router) expectAllowed(url string, want bool) {
	r.t.Helper()
	if err := r.Transport().Check(r.t.Context(), "SMF", url); (err == nil) != want {
		r.t.Errorf("%s: got %v, want allowed to be %t", url, err, want)
	}
}

func TestOnlyKnownOriginsMayBeCalled(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		n.name("a.test", "192.0.2.10")
		n.name("alias.test", "192.0.2.10")
		r := n.startRouter(func(o *nrf.Options) { o.Static = staticSMF("https://static.test:8443") })
		for url, want := range map[string]bool{
			nrfURL:                     true,
			"https://static.test:8443": true,
			"http://a.test/x":          true, // although nothing has been discovered yet
			"http://192.0.2.10":        true, // where a.test leads
			"http://static.test:8443":  false,
			"http://a.test:81":         false,
			"http://192.0.2.10:81":     false,
			"http://192.0.2.11":        false,
			"http://alias.test":        false,
			"http://127.0.0.1":         false,
		} {
			r.expectAllowed(url, want)
		}
		for _, host := range n.lookups {
			equal(t, host, "a.test") // never a peer's name
		}
	})
}

func TestNFThatHasLeftMayBeCalledForItsSessions(t *testing.T) {
	inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		r := n.newRouter("", func(o *nrf.Options) { o.Static = staticSMF("http://static.test") })
		r.expectSMFs("static", "a")
		r.SetStatic(nil)
		m.remove("a")
		pass(nrf.Retention - time.Minute)
		r.expectSMFs()
		r.expectAllowed(smfURL, true)
		pass(2 * time.Minute)
		r.expectAllowed(smfURL, false)
		r.expectAllowed("http://static.test", true)
	})
}

func TestUnknownOriginsDoNotFloodTheNRF(t *testing.T) {
	inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
		r := n.startRouter()
		for i := range 50 {
			r.expectAllowed(fmt.Sprintf("http://stranger-%d.test", i), false)
		}
		m.expect(search, 1)
	})
}

func TestRedirectTakesNoTokenToAStranger(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.addSMF("a")
		n.serve("a.test:80", http.RedirectHandler("http://stranger.test/", http.StatusTemporaryRedirect))
		n.serve("stranger.test:80", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the stranger was called") }))
		r := n.startRouter(func(o *nrf.Options) { o.OAuth2 = nrf.OAuth2On })
		r.expectAllowed(smfURL, true)
		if _, err := r.callSMF(smfURL); !errors.Is(err, sbi.ErrNotAllowed) {
			t.Errorf("got %v, want %v", err, sbi.ErrNotAllowed)
		}
	})
}
