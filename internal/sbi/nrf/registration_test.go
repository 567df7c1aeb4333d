package nrf_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

func TestProfileSuitsBothCores(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		equal(t, n.startRouter().State(), nrf.State{HasNRF: true, Registered: true})

		const plmn = `{"mcc":"001","mnc":"01"}`
		const service = `{"serviceInstanceId":"namf-comm","serviceName":"namf-comm","nfServiceStatus":"REGISTERED","scheme":"http",
			"versions":[{"apiVersionInUri":"v1","apiFullVersion":"1.0.0"}],
			"apiPrefix":"http://192.0.2.1:7777","ipEndPoints":[{"ipv4Address":"192.0.2.1","transport":"TCP","port":7777}]}`
		equal(t, decode(bytes.NewReader(m.seen(register)[0].Body)), decode(strings.NewReader(`{
			"nfInstanceId":"`+amf.InstanceID+`","nfType":"AMF","nfStatus":"REGISTERED","heartBeatTimer":10,
			"plmnList":[`+plmn+`],"ipv4Addresses":["192.0.2.1"],
			"amfInfo":{"amfRegionId":"ca","amfSetId":"3f8","guamiList":[{"plmnId":`+plmn+`,"amfId":"cafe00"}]},
			"nfServices":[`+service+`],"nfServiceList":{"namf-comm":`+service+`}}`)))
	})
}

func TestReplicasAreOneNFAndNoneDeregisters(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		first, second := n.startRouter(), n.startRouter()
		registrations := m.seen(register)
		equal(t, registrations[0].URL, registrations[1].URL)
		equal(t, registrations[0].Body, registrations[1].Body)

		first.stop()
		second.stop()
		roots, err := n.newRouter("").Registered(t.Context())
		testenv.Must(t, err)
		equal(t, roots[0], routerURL)
	})
}

func TestHeartbeatsComeBeforeTheTimerLapses(t *testing.T) {
	for name, c := range map[string]struct {
		granted  int
		interval time.Duration
	}{
		"as proposed":      {0, 7500 * time.Millisecond},
		"as the NRF says":  {4, 3 * time.Second},
		"at most 1m apart": {3600, 45 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
				m.change(func() { m.heartBeatTimer = c.granted })
				n.startRouter()
				pass(10 * c.interval)
				m.expect(heartbeat, 10)
				m.expect(register, 1)
			})
		})
	}
}

func TestRegistersAgainAfterTheNRFRestarts(t *testing.T) {
	for name, oauth2 := range map[string]bool{"open": false, "with tokens": true} {
		t.Run(name, func(t *testing.T) {
			inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
				m.change(func() { m.oauth2 = oauth2 })
				r := n.startRouter()
				pass(nrf.DefaultHeartbeat)
				m.stop()
				m.start()
				pass(nrf.DefaultHeartbeat)
				m.expect(register, 2)
				pass(time.Minute)
				m.expect(register, 2)
				equal(t, r.State(), nrf.State{HasNRF: true, Registered: true, OAuth2: oauth2})
			})
		})
	}
}

func TestRegistersWhenALateNRFComes(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.stop()
		r := n.startRouter()
		pass(10 * time.Minute)
		if state := r.State(); state.Registered || state.Err == nil {
			t.Errorf("without an NRF the state is %+v", state)
		}
		m.start()
		pass(15 * time.Second)
		equal(t, r.State().Registered, true)
	})
}

func TestRefusedRegistrationBacksOff(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.override(register, reply(http.StatusBadRequest, object{"title": "PLMN-ID not allowed"}))
		r := n.startRouter()
		pass(time.Minute)
		mentions(t, r.State().Err, "PLMN-ID not allowed")
		if got := len(m.seen(register)); got < 10 || got > 20 {
			t.Errorf("%d attempts in a minute, want one in about 5 s", got)
		}
	})
}

func TestProfileFollowsTheAdvertisedName(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		r := n.startRouter(func(o *nrf.Options) { o.Advertise = "http://amf.test:7777" })
		const named = "http://amf.test:7777"
		for _, step := range []struct {
			addresses []string
			want      string
		}{
			{nil, named},
			{[]string{"192.0.2.7"}, "http://192.0.2.7:7777"},
			{nil, "http://192.0.2.7:7777"}, // a failed look-up changes nothing
			{[]string{"2001:db8::7"}, "http://[2001:db8::7]:7777"},
		} {
			n.name("amf.test", step.addresses...)
			pass(nrf.DefaultHeartbeat)
			roots, err := r.Registered(t.Context())
			testenv.Must(t, err)
			equal(t, roots[:2], []string{named, step.want})
		}
		m.expect(register, 3)
	})
}

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]nrf.Options{
		"unknown OAuth2 mode":    {OAuth2: "yes"},
		"no NRF to issue tokens": {OAuth2: nrf.OAuth2On},
		"the NRF's URL":          {URL: "nrf.test", Advertise: routerURL},
		"the URL to advertise":   {URL: nrfURL},
	} {
		_, err := nrf.New(nil, options)
		mentions(t, err, want)
	}
}

func mentions(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}
