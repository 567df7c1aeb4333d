package nrf_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

func TestRequestsFollowTheOpenAPI(t *testing.T) {
	validator := sbitest.Load(t)
	for _, advertise := range []string{routerURL, "https://amf.example.test/prefix", "http://[2001:db8::1]:7777"} {
		inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
			m.change(func() { m.oauth2 = true })
			r := n.startRouter(func(o *nrf.Options) { o.Advertise = advertise })
			for _, target := range nf.Targets {
				r.ids(target)
			}
			_, err := r.Registered(t.Context())
			testenv.Must(t, err)
			pass(8 * time.Minute)
			r.stop()
			for _, operation := range []string{register, heartbeat, retrieve, subscribe, renew, unsubscribe, search, issue} {
				requests := m.seen(operation)
				if len(requests) == 0 {
					t.Errorf("no %s was sent", operation)
				}
				for _, request := range requests {
					testenv.Must(t, validator.Request(request))
				}
			}
		})
	}
}

// A recording gives the answers of a real NRF.
type recording []sbitest.Exchange

// answer returns the first one with that status to a request whose URL holds text.
func (r recording) answer(t *testing.T, method, text string, status int) sbitest.Response {
	t.Helper()
	i := slices.IndexFunc(r, func(e sbitest.Exchange) bool {
		return !e.FromPeer && e.Request.Method == method && strings.Contains(e.Request.URL, text) && e.Response.Status == status
	})
	if i < 0 {
		t.Fatalf("no %d to %s %s is recorded", status, method, text)
	}
	response := r[i].Response
	response.Header = http.Header{"Content-Type": response.Header["Content-Type"], "Location": response.Header["Location"]}
	return response
}

func TestRecordedCores(t *testing.T) {
	internet := []nas.DNN{"internet"}
	for name, c := range map[string]struct {
		plmn      nas.PLMN
		heartbeat int
		oauth2    bool
		urls      map[nf.Type]string
		coverage  []nf.Coverage
	}{
		"free5gc-*-oauth": {
			nas.PLMN{MCC: "208", MNC: "93"}, http.StatusOK, true,
			map[nf.Type]string{nf.SMF: "http://127.0.0.2:8000", nf.UDM: "http://127.0.0.3:8000", nf.PCF: "http://127.0.0.7:8000", nf.SMSF: ""},
			[]nf.Coverage{{Slices: []nf.SliceCoverage{{SNSSAI: nas.NewSNSSAI(1, 0x010203), DNNs: internet}, {SNSSAI: nas.NewSNSSAI(1, 0x112233), DNNs: internet}}}},
		},
		"open5gs-*": {
			nas.PLMN{MCC: "999", MNC: "70"}, http.StatusNoContent, false,
			map[nf.Type]string{nf.SMF: "http://127.0.0.4:7777", nf.UDM: "http://127.0.0.12:7777", nf.PCF: "http://127.0.0.13:7777", nf.SMSF: ""},
			nil,
		},
	} {
		t.Run(name, func(t *testing.T) {
			recorded := recording(sbitest.Recordings(t, name))
			inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
				m.override(register, recorded.answer(t, http.MethodPut, "nf-instances", http.StatusCreated))
				m.override(heartbeat, recorded.answer(t, http.MethodPatch, "nf-instances", c.heartbeat))
				if c.oauth2 {
					m.override(issue, recorded.answer(t, http.MethodPost, "/oauth2/token", http.StatusOK))
				}
				r := n.startRouter(func(o *nrf.Options) { o.AMF.PLMN = c.plmn })
				pass(2 * time.Minute)
				equal(t, r.State(), nrf.State{HasNRF: true, Registered: true, OAuth2: c.oauth2})
				m.expect(register, 1)

				for target, want := range c.urls {
					m.override(search, recorded.answer(t, http.MethodGet, "target-nf-type="+string(target), http.StatusOK))
					fact, got := r.Discover(t.Context(), target), ""
					testenv.Must(t, fact.Err)
					for _, instance := range fact.Value {
						got += instance.URL
					}
					equal(t, got, want)
				}
				equal(t, r.Instances(nf.SMF).Value[0].Coverage, c.coverage)
				equal(t, m.seen(search)[0].Header.Get("Authorization") != "", c.oauth2)

				m.override(heartbeat, recorded.answer(t, http.MethodPatch, "nf-instances", http.StatusNotFound))
				pass(time.Minute)
				if len(m.seen(register)) == 1 {
					t.Error("the router did not register again after a 404")
				}
			})
		})
	}
}
