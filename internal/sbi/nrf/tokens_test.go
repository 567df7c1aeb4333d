package nrf_test

import (
	"errors"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

const smfURL = "http://a.test"

// serveSMF lists and starts an SMF that answers with the token that it was
// shown. A strict one takes only those that the NRF has issued for it.
func (m *mockNRF) serveSMF(strict bool) {
	m.addSMF("a")
	m.network.serve("a.test:80", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		status := http.StatusOK
		m.change(func() {
			if strict && m.tokens[bearer(r)] != "nsmf-pdusession" {
				status = http.StatusUnauthorized
			}
		})
		sbi.Write(w, status, "text/plain", []byte(bearer(r)))
	}))
}

// shownToken makes a call that has to succeed.
func (r *router) shownToken() string {
	r.t.Helper()
	response, err := r.callSMF(smfURL)
	if err != nil || !response.OK() {
		r.t.Errorf("the call got %d, %v", response.Status, err)
	}
	return string(response.Body)
}

func TestWhenTokensAreSent(t *testing.T) {
	for name, c := range map[string]struct {
		mode                      nrf.OAuth2Mode
		nrfAsks, profileAsks, smf bool
		want                      bool
	}{
		"nobody asks":          {mode: nrf.OAuth2Auto},
		"the NRF asks":         {mode: nrf.OAuth2Auto, nrfAsks: true, want: true},
		"the profile asks":     {mode: nrf.OAuth2Auto, profileAsks: true, want: true},
		"the SMF answers 401":  {mode: nrf.OAuth2Auto, smf: true, want: true},
		"switched on":          {mode: nrf.OAuth2On, want: true},
		"switched off, though": {mode: nrf.OAuth2Off, profileAsks: true},
	} {
		t.Run(name, func(t *testing.T) {
			inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
				m.serveSMF(c.smf)
				m.change(func() {
					m.oauth2 = c.nrfAsks
					m.profiles["a"]["nfServices"] = []object{{"serviceName": "nsmf-pdusession", "oauth2Required": c.profileAsks}}
				})
				r := n.startRouter(func(o *nrf.Options) { o.OAuth2 = c.mode })
				equal(t, r.shownToken() != "", c.want)
			})
		})
	}
}

func TestTokenIsSharedAndRenewedInTheBackground(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.serveSMF(true)
		r := n.startRouter()
		r.expectSMFs("a")
		var callers sync.WaitGroup
		for range 20 {
			callers.Go(func() { r.shownToken() })
		}
		callers.Wait()
		m.expect(issue, 1)
		form, err := url.ParseQuery(string(m.seen(issue)[0].Body))
		testenv.Must(t, err)
		equal(t, form, url.Values{
			"grant_type": {"client_credentials"}, "nfInstanceId": {amf.InstanceID}, "nfType": {"AMF"},
			"targetNfType": {"SMF"}, "scope": {"nsmf-pdusession"},
		})

		first := r.shownToken()
		pass(800 * time.Second)
		equal(t, r.shownToken(), first)
		pass(0)
		if r.shownToken() == first {
			t.Error("the token was not renewed")
		}
		m.expect(issue, 2)
	})
}

func TestTokenOutlastsTheNRFUntilItExpires(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.serveSMF(true)
		r := n.startRouter(func(o *nrf.Options) { o.OAuth2 = nrf.OAuth2On })
		first := r.shownToken()
		m.stop()
		pass(990 * time.Second)
		equal(t, r.shownToken(), first)
		pass(20 * time.Second)
		if _, err := r.callSMF(smfURL); !errors.Is(err, sbi.ErrNotSent) {
			t.Errorf("with an expired token got %v, want the call not sent", err)
		}
	})
}

func TestRefusedTokenIsReplaced(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.serveSMF(true)
		r := n.startRouter()
		first := r.shownToken()
		m.change(func() { clear(m.tokens) })
		if r.shownToken() == first {
			t.Error("the refused token is still in use")
		}
	})
}

func TestNFThatRefusesEveryTokenDoesNotFloodTheNRF(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.serveSMF(true)
		m.override(issue, reply(http.StatusOK, object{"access_token": "unknown"}))
		r := n.startRouter()
		for range 50 {
			response, err := r.callSMF(smfURL)
			testenv.Must(t, err)
			equal(t, response.Status, http.StatusUnauthorized)
		}
		m.expect(issue, 2)
	})
}

func TestNoUsableToken(t *testing.T) {
	for want, answer := range map[string]http.Handler{
		"until both the router and an NF of type SMF are registered": reply(http.StatusBadRequest, object{"error": "invalid_client"}),
		"status 500":                   reply(http.StatusInternalServerError, nil),
		"no usable access_token":       reply(http.StatusOK, object{"access_token": "secret\r\nx: y"}),
		"the NRF's answer is unusable": reply(http.StatusOK, object{"access_token": "secret", "expires_in": "soon"}),
	} {
		inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
			m.override(issue, answer)
			r := n.startRouter(func(o *nrf.Options) { o.OAuth2, o.Static = nrf.OAuth2On, staticSMF(smfURL) })
			for range 10 {
				_, err := r.callSMF(smfURL)
				mentions(t, err, want)
				if !errors.Is(err, sbi.ErrNotSent) || strings.Contains(err.Error(), "secret") {
					t.Errorf("got %v, want the call not sent and no token told", err)
				}
			}
			m.expect(issue, 1)
		})
	}
}

func TestDiscoverOnlyGetsTokensInTheNameOfTheRegisteredAMF(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.serveSMF(true)
		m.change(func() { m.oauth2 = true })
		n.startRouter()
		node := n.newRouter("", func(o *nrf.Options) { o.DiscoverOnly, o.Advertise = true, "" })
		node.expectSMFs("a")
		equal(t, node.shownToken() != "", true)
		equal(t, node.State(), nrf.State{HasNRF: true})
		m.expect(register, 1)
		m.expect(subscribe, 0)
	})
}
