package sbitest_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

const (
	modify   = "/nsmf-pdusession/v1/sm-contexts/1/modify"
	transfer = "/prefix/namf-comm/v1/ue-contexts/imsi-001010000000001/n1-n2-messages"
	search   = "/nnrf-disc/v1/nf-instances?requester-nf-type=AMF"
)

func post(url, text string, parts ...sbi.Part) sbitest.Request {
	contentType, data := sbi.Body{JSON: []byte(text), Parts: parts}.Encode()
	return sbitest.Request{Method: http.MethodPost, URL: url, Header: http.Header{"Content-Type": {contentType}}, Body: data}
}

func get(url string) sbitest.Request { return sbitest.Request{Method: http.MethodGet, URL: url} }

func expect(t *testing.T, name string, err error, fault string) {
	t.Helper()
	if (err == nil) != (fault == "") || err != nil && !strings.Contains(err.Error(), fault) {
		t.Errorf("%s: got %v, want a fault that mentions %q", name, err, fault)
	}
}

func TestRequest(t *testing.T) {
	v := sbitest.Load(t)
	n1 := sbi.Part{ID: "n1", ContentType: sbi.MediaNAS, Data: []byte{1}}
	for _, c := range []struct {
		name    string
		request sbitest.Request
		fault   string
	}{
		{"valid", post(modify, `{"n1SmMsg":{"contentId":"n1"}}`, n1), ""},
		{"misspelt field", post(modify, `{"upCnxStat":"ACTIVATING"}`), "/upCnxStat: no such field"},
		{"misspelt inner field", post(modify, `{"sNssai":{"sst":1,"SD":"000001"}}`), "/sNssai/SD"},
		{"invented value", post(modify, `{"upCnxState":"ON"}`), "upCnxState"},
		{"bad UUID", post(modify, `{"servingNfId":"amf"}`), "servingNfId"},
		{"out of range", post(modify, `{"sNssai":{"sst":256}}`), "sst"},
		{"missing part", post(modify, `{"n1SmMsg":{"contentId":"n1"}}`), "no part"},
		{"spare part", post(modify, `{}`, n1), "does not refer"},
		{"no body", post(modify, ``), "required"},
		{"create without multipart", post("/nsmf-pdusession/v1/sm-contexts", `{}`), "may not be application/json"},
		{"unknown operation", post(modify+"x", `{}`), "no such operation"},
		{"later class", post(transfer, `{"n1MessageContainer":{"n1MessageClass":"UPP-CM","n1MessageContent":{"contentId":"n1"}}}`, n1), ""},
		{"callback", post("/any", `{"statusInfo":{"resourceStatus":"RELEASED"}}`), ""},
		{"bad callback", post("/any", `{"statusInfo":{}}`), "resourceStatus"},
		{"unknown callback", post("/any", `{}`), "no callback"},
		{"query", get(search + `&target-nf-type=SMF&limit=5&service-names=nsmf-pdusession,nudm-sdm&snssais=[{"sst":1}]`), ""},
		{"missing parameter", get(search), "target-nf-type is required"},
		{"unknown parameter", get(search + "&target-nf-type=SMF&slice=1"), "slice"},
		{"bad JSON parameter", get(search + `&target-nf-type=SMF&snssais={"sst":1}`), "snssais"},
	} {
		expect(t, c.name, v.Request(c.request), c.fault)
	}
}

func TestResponse(t *testing.T) {
	v := sbitest.Load(t)
	typed := func(media string) http.Header { return http.Header{"Content-Type": {media}} }
	subscribed := []byte(`{"n1n2NotifySubscriptionId":"1"}`)
	for _, c := range []struct {
		name, url string
		response  sbitest.Response
		fault     string
	}{
		{"valid", transfer, sbitest.Response{Status: 200, Header: typed(sbi.MediaJSON), Body: []byte(`{"cause":"N1_N2_TRANSFER_INITIATED"}`)}, ""},
		{"no body", transfer, sbitest.Response{Status: 200}, "body is required"},
		{"other success", transfer, sbitest.Response{Status: 204}, "no such success"},
		{"no Location", transfer + "/subscriptions", sbitest.Response{Status: 201, Header: typed(sbi.MediaJSON), Body: subscribed}, "Location"},
		{"problem", transfer, sbitest.Response{Status: 404, Header: typed(sbi.MediaProblem), Body: []byte(`{"status":404}`)}, ""},
		{"wrong shape", transfer, sbitest.Response{Status: 409, Header: typed(sbi.MediaJSON), Body: []byte(`{"status":409}`)}, "error"},
	} {
		expect(t, c.name, v.Response(post(c.url, `{}`), c.response), c.fault)
	}
}

// The requests of an ordinary session cover the NRF, tokens and callbacks.
func TestRecordedRequestsAreValid(t *testing.T) {
	v := sbitest.Load(t)
	for _, e := range sbitest.Recordings(t, "*-happy-*") {
		if err := v.Request(e.Request); err != nil {
			t.Errorf("%s, %s: %v", e.Recording, e.Step, err)
		}
	}
}
