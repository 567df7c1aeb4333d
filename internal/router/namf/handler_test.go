package namf_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

var _ namf.Relay = (*relay.Relay)(nil)

const (
	ue   nf.UEID       = "imsi-001010000000001"
	root model.AMFRoot = "http://127.0.0.1:7777/amf"
)

var (
	n1, n2 = []byte{0x2e, 5, 0, 0xcb}, []byte{0, 1, '\r', '\n'}
	parts  = []sbi.Part{
		{ID: "n1", ContentType: sbi.MediaNAS, Data: n1},
		{ID: "n2", ContentType: sbi.MediaNGAP, Data: n2},
		{ID: "empty", ContentType: sbi.MediaNAS},
	}
)

// fakeRelay keeps the arguments of each call.
type fakeRelay struct {
	calls  []any
	answer nf.TransferAnswer
	err    error
}

func (f *fakeRelay) called(arguments ...any) error {
	f.calls = append(f.calls, arguments...)
	return f.err
}

func (f *fakeRelay) Transfer(_ context.Context, t *nf.Transfer) (nf.TransferAnswer, error) {
	return f.answer, f.called(*t)
}

func (f *fakeRelay) Subscribe(_ context.Context, ue nf.UEID, s nf.N1N2Subscription) (string, error) {
	return "a1", f.called(ue, s)
}

func (f *fakeRelay) Unsubscribe(_ context.Context, ue nf.UEID, id string) error {
	return f.called(ue, id)
}

func (f *fakeRelay) SMContextStatus(_ context.Context, s nf.SMContextStatus) error {
	return f.called(s)
}

func (f *fakeRelay) UAVNotification(_ context.Context, n nf.UAVNotification) error {
	return f.called(n)
}

func (f *fakeRelay) SubscriptionChanged(_ context.Context, ue nf.UEID) error {
	return f.called("changed", ue)
}

func (f *fakeRelay) AMPolicyUpdated(_ context.Context, ue nf.UEID, t nf.SMFSelectionTrigger) error {
	return f.called(ue, t)
}

func (f *fakeRelay) AMPolicyTerminated(_ context.Context, ue nf.UEID) error {
	return f.called("terminated", ue)
}

func (*fakeRelay) GavePlainCallback(context.Context, nf.UEID, nf.Callback) (bool, error) {
	return false, nil
}

type server struct {
	t *testing.T
	fakeRelay
	handler http.Handler
}

func newServer(t *testing.T, options namf.Options) *server {
	s := &server{t: t, fakeRelay: fakeRelay{answer: nf.TransferAnswer{Cause: nf.TransferInitiated}}}
	options.Advertise = string(root)
	s.handler = namf.NewHandler(&s.fakeRelay, options)
	return s
}

func newRequest(method, url, contentType string, data []byte) *http.Request {
	r := httptest.NewRequest(method, url, bytes.NewReader(data))
	r.Header.Set("Content-Type", contentType)
	return r
}

// do makes a request, and checks the answer against the OpenAPI.
func (s *server) do(method, url, contentType string, data []byte) answer {
	w := httptest.NewRecorder()
	s.handler.ServeHTTP(w, newRequest(method, url, contentType, data))
	s.t.Run("valid", func(t *testing.T) {
		again := sbitest.Response{Status: w.Code, Header: w.Header(), Body: w.Body.Bytes()}
		sbitest.Load(t).Responses(t, again).ServeHTTP(httptest.NewRecorder(), newRequest(method, url, contentType, data))
	})
	return answer{s.t, w}
}

// post sends JSON, with the parts that it refers to.
func (s *server) post(url, text string) answer {
	used := slices.DeleteFunc(slices.Clone(parts), func(p sbi.Part) bool { return !bytes.Contains([]byte(text), []byte(`"`+p.ID+`"`)) })
	contentType, data := sbi.Body{JSON: []byte(text), Parts: used}.Encode()
	return s.do(http.MethodPost, url, contentType, data)
}

// heard checks what the relay was told since the last check.
func (s *server) heard(want ...any) {
	s.t.Helper()
	equal(s.t, s.calls, want)
	s.calls = nil
}

type answer struct {
	t *testing.T
	*httptest.ResponseRecorder
}

func (a answer) is(status int) answer {
	a.t.Helper()
	if a.Code != status {
		a.t.Errorf("got %d %.300s, want %d", a.Code, a.Body, status)
	}
	return a
}

func (a answer) problem() *sbi.ProblemDetails { return sbi.ParseProblem(a.Code, a.Body.Bytes()) }

func (a answer) blames(field string) {
	a.t.Helper()
	params := a.problem().InvalidParams
	if len(params) != 1 || params[0].Param != field || a.Header().Get("Content-Type") != sbi.MediaProblem || a.Body.Len() > 1024 {
		a.t.Errorf("got %.300s, want a short problem that names %s", a.Body, field)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(nas.SNSSAI{}), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func quoted(text string) string {
	data, _ := json.Marshal(text)
	return string(data)
}

func TestPaths(t *testing.T) {
	s := newServer(t, namf.Options{})
	for _, id := range []nf.UEID{ue, "imei-490154203237518", "nai-a/b?c#d%e @f", ".."} {
		for _, at := range []model.AMFRoot{root, ""} {
			s.post(at.Callback(nf.SDMCallback, id, ""), `{"notifyItems":[{}]}`).is(204)
			s.heard("changed", id)
		}
	}
	for _, path := range []string{"/", "/amf", "/other", "/namf-comm/v1", "/namf-comm/v1/", "/namf-comm/v1/subscriptions", "/amf//x", root.Transfer(ue) + "/7"} {
		equal(t, s.post(path, `{}`).is(404).problem().Cause, sbi.CauseResourceURINotFound)
	}
	equal(t, s.do(http.MethodGet, root.Transfer(ue), "", nil).is(405).Header().Get("Allow"), "POST")
	s.post(root.Transfer(nf.UEID(bytes.Repeat([]byte("x"), 513))), `{}`).is(400).blames("{ueContextId}")
	s.heard()
}

func TestAuthorizeGuardsNoCallback(t *testing.T) {
	deny := func(http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { sbi.WriteProblem(w, sbi.NewProblem(401, "", "")) })
	}
	s := newServer(t, namf.Options{Authorize: deny, Fallback: http.NotFoundHandler()})
	s.post(root.Transfer(ue), n1Transfer("SMS", "")).is(401)
	s.post(root.Subscriptions(ue), `{}`).is(401)
	s.do(http.MethodDelete, root.Subscription(ue, "1"), "", nil).is(401)
	s.post("/namf-comm/v1/subscriptions", `{}`).is(401)
	s.heard()
	s.post(root.SMContextStatus(nf.SessionKey{UE: ue, ID: 5}), released).is(204)
}

func TestObserveAndRoutes(t *testing.T) {
	var seen []string
	s := newServer(t, namf.Options{
		Routes: map[string]http.Handler{"POST /nrf": sbitest.Response{Status: 204}},
		Observe: func(operation string, status int, err error) {
			seen = append(seen, fmt.Sprint(operation, " ", status, " ", err != nil))
		},
	})
	s.post(root.Transfer(ue), n1Transfer("SMS", ""))
	s.post(string(root)+"/nrf", `{"event":"NF_DEREGISTERED","nfInstanceUri":"x"}`)
	s.post("/made-up", `{}`)
	s.err = errors.New("broken")
	s.post(root.Transfer(ue), n1Transfer("SMS", ""))
	equal(t, seen, []string{"N1N2MessageTransfer 200 false", "POST /nrf 204 false", "other 404 true", "N1N2MessageTransfer 500 true"})
}
