package namf_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// FuzzRequest sends any JSON to each operation. It is either taken, or refused
// with a short problem and without the relay hearing of it.
func FuzzRequest(f *testing.F) {
	var urls []string
	for i, seed := range [][2]string{
		{root.Transfer(ue), n1Transfer("SM", `,"pduSessionId":5,"smfReallocationInd":true,`+smInfo)},
		{root.Transfer(ue), n1Transfer("LPP", `,"lcsCorrelationId":"c","targetAccess":"3GPP_ACCESS",`+nrppaInfo)},
		{root.Subscriptions(ue), `{"n1MessageClass":"LPP","n1NotifyCallbackUri":"http://lmf/1"}`},
		{root.SMContextStatus(nf.SessionKey{UE: ue, ID: 5}), released},
		{root.Callback(nf.UAVCallback, ue, ""), `{"notifType":"REAUTH","authContainer":[{"authMsgType":"AQ==","authMsgPayload":{"contentId":"n1"}}]}`},
		{root.Callback(nf.SDMCallback, ue, ""), `{"notifyItems":[{"changes":[{"op":"ADD"}]}]}`},
		{root.Callback(nf.AMPolicyCallback, ue, "") + "/update", `{"triggers":["SMF_SELECT_CH"],"smfSelInfo":{"candidates":{"1":{"snssai":{"sst":1},"dnns":["a"]}}}}`},
		{root.Callback(nf.AMPolicyCallback, ue, "") + "/terminate", `{"resourceUri":"x"}`},
	} {
		urls = append(urls, seed[0])
		f.Add(uint8(i), []byte(seed[1]))
	}
	relay := &fakeRelay{answer: nf.TransferAnswer{Cause: nf.TransferInitiated}}
	handler := namf.NewHandler(relay, namf.Options{Advertise: string(root)})
	f.Fuzz(func(t *testing.T, operation uint8, text []byte) {
		relay.calls = nil
		w := httptest.NewRecorder()
		contentType, data := sbi.Body{JSON: text, Parts: parts}.Encode()
		handler.ServeHTTP(w, newRequest(http.MethodPost, urls[int(operation)%len(urls)], contentType, data))
		isProblem := w.Code/100 == 4 && w.Header().Get("Content-Type") == sbi.MediaProblem && w.Body.Len() < 4096
		if w.Code/100 != 2 && (!isProblem || len(relay.calls) > 0) {
			t.Fatalf("got %d %s, and the relay heard %v", w.Code, w.Body, relay.calls)
		}
		for _, call := range relay.calls {
			if got, ok := call.(nf.Transfer); ok && (len(got.Payload) == 0 && got.N2.IsZero() || got.Session > 15) {
				t.Fatalf("the relay heard %+v", got)
			}
		}
	})
}

// discard is a ResponseWriter that costs nothing.
type discard http.Header

func (d discard) Header() http.Header          { return http.Header(d) }
func (discard) Write(data []byte) (int, error) { return len(data), nil }
func (discard) WriteHeader(int)                {}

// BenchmarkTransfer serves the accept of a session, from its path to its answer.
func BenchmarkTransfer(b *testing.B) {
	relay := &fakeRelay{answer: nf.TransferAnswer{Cause: nf.TransferInitiated}}
	handler := namf.NewHandler(relay, namf.Options{Advertise: "http://127.0.0.1:7777"})
	contentType, data := sbi.Body{JSON: []byte(n1Transfer("SM", `,"pduSessionId":5,`+smInfo)), Parts: parts[:2]}.Encode()
	body := bytes.NewReader(data)
	r, w := newRequest(http.MethodPost, "/namf-comm/v1/ue-contexts/"+string(ue)+"/n1-n2-messages", contentType, data), discard{}
	r.Body = io.NopCloser(body)
	b.ReportAllocs()
	for b.Loop() {
		body.Reset(data)
		relay.calls = relay.calls[:0]
		if handler.ServeHTTP(w, r); len(relay.calls) != 1 {
			b.Fatal("the transfer was refused")
		}
	}
}
