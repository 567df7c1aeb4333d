package nfclient_test

import (
	"errors"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

const (
	sdm     = "/nudm-sdm/v2/" + supi
	forPLMN = "?plmn-id=%7B%22mcc%22%3A%22001%22%2C%22mnc%22%3A%2201%22%7D"
)

func TestSubscription(t *testing.T) {
	const nssai = `{"defaultSingleNssais":[{"sst":1}]}`
	dnns := answer(200, `{"subscribedSnssaiInfos":{"1":{"dnnInfos":[{"dnn":"internet"}]}}}`)
	for name, c := range map[string]struct {
		then      []sbitest.Response
		isDefault bool
	}{
		"nssai":            {[]sbitest.Response{answer(200, nssai)}, true},
		"nssai in am-data": {[]sbitest.Response{answer(400, ``), answer(200, `{"nssai":`+nssai+`}`)}, true},
		"empty nssai":      {[]sbitest.Response{answer(200, `null`), answer(200, `{"nssai":`+nssai+`}`)}, true},
		"no nssai":         {[]sbitest.Response{answer(404, ``), answer(404, ``)}, false},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPeer(t, append([]sbitest.Response{dnns}, c.then...)...)
			got, err := p.Subscription(t.Context(), p.instance(), supi)
			testenv.Must(t, err)
			equal(t, got.Slices, []nf.SubscribedSlice{{SNSSAI: slice1, Default: c.isDefault, DNNs: []nas.DNN{"internet"}}})
			for i, resource := range []string{"/smf-select-data", "/nssai", "/am-data"}[:1+len(c.then)] {
				p.request(i, "GET", sdm+resource+forPLMN)
			}
		})
	}

	p := newPeer(t, dnns, answer(503, ``))
	_, err := p.Subscription(t.Context(), p.instance(), supi)
	mentions(t, err, "nssai: answered 503")
}

func TestUDMThatWantsToBeAskedInAnotherWay(t *testing.T) {
	for core, c := range map[string]struct {
		first sbitest.Response
		uri   string
	}{
		"SD-Core": {answer(200, `null`), sdm + "/am-data?plmn-id=00101"},
		"OAI":     {page(404), "/nudm-sdm/v1/" + supi + "/am-data" + forPLMN},
	} {
		t.Run(core, func(t *testing.T) {
			data := answer(200, `{"nssai":{"defaultSingleNssais":[{"sst":1,"sd":"16777215"}]}}`)
			p := newPeer(t, c.first, data, data, answer(200, `null`))
			for range 2 {
				got, err := p.AccessData(t.Context(), p.instance(), supi, nas.PLMN{})
				testenv.Must(t, err)
				equal(t, got.Slices, []nas.SNSSAI{slice1})
			}
			equal(t, p.requests[2].URL, c.uri)
			_, err := p.AccessData(t.Context(), p.instance(), supi, nas.PLMN{})
			equal(t, errors.Is(err, nf.ErrUnknownSubscriber), true)
		})
	}
}

func TestOnlyABare500IsReadAgainAndOnlyOnce(t *testing.T) {
	p := newPeer(t, answer(500, ``), answer(200, `{}`), answer(500, ``), answer(500, ``), answer(500, `{"cause":"SYSTEM_FAILURE"}`))
	_, err := p.StoredSMFs(t.Context(), p.instance(), supi)
	testenv.Must(t, err)
	for _, want := range []string{"answered 500", "SYSTEM_FAILURE"} {
		_, err = p.StoredSMFs(t.Context(), p.instance(), supi)
		mentions(t, err, want)
	}
}

func TestSharedSubscription(t *testing.T) {
	p := newPeer(t,
		answer(200, `{"sharedSnssaiInfosId":"00101-a","subscribedSnssaiInfos":{"1":{"dnnInfos":[{"dnn":"own"}]}}}`),
		answer(200, `[{"sharedDataId":"00101-a","sharedSnssaiInfos":{"1":{"dnnInfos":[{"dnn":"a"}]},"1-010203":{"dnnInfos":[{"dnn":"b"}]}}}]`),
		answer(200, `{"defaultSingleNssais":[{"sst":1}]}`))
	got, err := p.Subscription(t.Context(), p.instance(), supi)
	testenv.Must(t, err)
	p.request(1, "GET", "/nudm-sdm/v2/shared-data?shared-data-ids=00101-a")
	equal(t, got.Slices, []nf.SubscribedSlice{{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"own"}}, {SNSSAI: slice2, DNNs: []nas.DNN{"b"}}})
}

func TestStoredSMFs(t *testing.T) {
	p := newPeer(t, answer(200, `{
		"pduSessions":{"5":{"dnn":"internet","smfInstanceId":"`+someUUID+`","plmnId":`+plmnJSON+`,"singleNssai":{"sst":1}},"99":{"smfInstanceId":"x"}},
		"pgwInfo":[{"dnn":"ims","pgwFqdn":"pgw.example"}],"emergencyInfo":{"pgwFqdn":"sos.example"}}`), answer(404, ``), answer(503, ``))
	got, err := p.StoredSMFs(t.Context(), p.instance(), supi)
	testenv.Must(t, err)
	p.request(0, "GET", sdm+"/ue-context-in-smf-data")
	equal(t, got, []nf.StoredSMF{
		{SMF: someUUID, Session: 5, DNN: "internet", SNSSAI: slice1, PLMN: amf.PLMN},
		{SMF: "pgw.example", DNN: "ims"},
		{SMF: "sos.example", Emergency: true},
	})

	got, err = p.StoredSMFs(t.Context(), p.instance(), "nai-../a?b")
	testenv.Must(t, err)
	equal(t, got, nil)
	p.request(1, "GET", "/nudm-sdm/v2/nai-..%2Fa%3Fb/ue-context-in-smf-data")

	_, err = p.StoredSMFs(t.Context(), p.instance(), supi)
	equal(t, errors.Is(err, nf.ErrRefused), true)
}

func TestSubscribeToChanges(t *testing.T) {
	const subscriptions = sdm + "/sdm-subscriptions"
	for _, response := range []sbitest.Response{created(subscriptions+"/9", ``), created(subscriptions+"/", `{"subscriptionId":"9"}`)} {
		p := newPeer(t, response, answer(404, ``))
		uri, err := p.SubscribeToChanges(t.Context(), p.instance(), supi)
		testenv.Must(t, err)
		at := p.url + sdm
		p.request(0, "POST", subscriptions).has(`{"callbackReference":"` + callbacks + `/sdm-change",
			"monitoredResourceUris":["` + at + `/am-data","` + at + `/smf-select-data","` + at + `/ue-context-in-smf-data"]}`)
		testenv.Must(t, p.UnsubscribeFromChanges(t.Context(), uri))
		p.request(1, "DELETE", subscriptions+"/9")
	}
}

func TestAcknowledge(t *testing.T) {
	for kind, payloadType := range map[string]nas.PayloadContainerType{"sor": nas.SOR, "upu": nas.UEParametersUpdate} {
		p := newPeer(t, noContent)
		testenv.Must(t, p.Acknowledge(t.Context(), p.instance(), nf.Acknowledgement{
			SUPI: supi, Type: payloadType, Container: []byte("\x010123456789abcdef"), ProvisioningTime: time.Unix(1e9, 0),
		}))
		p.request(0, "PUT", sdm+"/am-data/"+kind+"-ack").is(`{"provisioningTime":"2001-09-09T01:46:40Z",
			"` + kind + `MacIue":"30313233343536373839616263646566","` + kind + `TransparentContainer":"ATAxMjM0NTY3ODlhYmNkZWY="}`)
	}
}
