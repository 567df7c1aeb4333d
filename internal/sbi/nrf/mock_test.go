package nrf_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

// The operations of the mock, as patterns of its mux.
const (
	register    = "PUT /nnrf-nfm/v1/nf-instances/{id}"
	heartbeat   = "PATCH /nnrf-nfm/v1/nf-instances/{id}"
	retrieve    = "GET /nnrf-nfm/v1/nf-instances/{id}"
	subscribe   = "POST /nnrf-nfm/v1/subscriptions"
	renew       = "PATCH /nnrf-nfm/v1/subscriptions/{id}"
	unsubscribe = "DELETE /nnrf-nfm/v1/subscriptions/{id}"
	search      = "GET /nnrf-disc/v1/nf-instances"
	complete    = "GET /nnrf-disc/v1/searches/{id}/complete"
	issue       = "POST /oauth2/token"
)

type object = map[string]any

// A mockNRF keeps profiles and subscriptions, and notes the requests.
type mockNRF struct {
	network *network
	mux     *http.ServeMux
	stop    func()

	mu sync.Mutex
	settings
	profiles      map[string]object // by instance ID
	subscriptions map[string]string // notification URIs by ID
	tokens        map[string]string // scopes by token
	serial        int
	requests      map[string][]sbitest.Request // by operation
}

type settings struct {
	heartBeatTimer, validityPeriod int
	oauth2                         bool                    // as free5GC does it
	answers                        map[string]http.Handler // by operation, in place of the mock's own
}

func newMockNRF(n *network) *mockNRF {
	m := &mockNRF{network: n, mux: http.NewServeMux(), requests: map[string][]sbitest.Request{}}
	m.settings = settings{validityPeriod: 30, answers: map[string]http.Handler{}}
	for operation, serve := range map[string]func(*http.Request) (int, any){
		register: m.register, heartbeat: m.profile, retrieve: m.profile, search: m.search, complete: m.subscription, issue: m.issue,
		subscribe: m.subscribe, renew: m.subscription, unsubscribe: m.subscription,
		"/": func(r *http.Request) (int, any) {
			n.t.Errorf("unexpected %s %s", r.Method, r.URL)
			return http.StatusNotFound, nil
		},
	} {
		m.mux.HandleFunc(operation, func(w http.ResponseWriter, r *http.Request) { m.answer(r, serve).ServeHTTP(w, r) })
	}
	m.start()
	return m
}

// start has the NRF listen, with nothing in its memory.
func (m *mockNRF) start() {
	m.change(func() {
		m.profiles, m.subscriptions, m.tokens = map[string]object{}, map[string]string{}, map[string]string{}
	})
	m.stop = m.network.serve(nrfAddr, m.mux)
}

func (m *mockNRF) change(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	f()
}

func (m *mockNRF) answer(r *http.Request, serve func(*http.Request) (int, any)) http.Handler {
	body, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(body))
	m.mu.Lock()
	defer m.mu.Unlock()
	m.requests[r.Pattern] = append(m.requests[r.Pattern], sbitest.Request{Method: r.Method, URL: r.URL.RequestURI(), Header: r.Header, Body: body})
	if answer := m.answers[r.Pattern]; answer != nil {
		return answer
	}
	if service := strings.Split(r.URL.Path, "/")[1]; m.oauth2 && r.Pattern != register && r.Pattern != issue && m.tokens[bearer(r)] != service {
		return reply(http.StatusUnauthorized, nil)
	}
	return reply(serve(r))
}

func reply(status int, value any) sbitest.Response {
	response := sbitest.Response{Status: status}
	if value != nil {
		response.Header = http.Header{"Content-Type": {sbi.MediaJSON}}
		response.Body, _ = json.Marshal(value)
	}
	return response
}

func bearer(r *http.Request) string {
	return strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
}

func decode(r io.Reader) (value object) {
	_ = json.NewDecoder(r).Decode(&value) // a nil object fails the test
	return value
}

func (m *mockNRF) register(r *http.Request) (int, any) {
	profile := decode(r.Body)
	if m.heartBeatTimer > 0 {
		profile["heartBeatTimer"] = m.heartBeatTimer
	}
	if m.oauth2 {
		profile["customInfo"] = object{"oauth2": true}
	}
	m.profiles[r.PathValue("id")] = profile
	return http.StatusCreated, profile
}

func (m *mockNRF) profile(r *http.Request) (int, any) {
	if profile := m.profiles[r.PathValue("id")]; profile != nil {
		return http.StatusOK, profile
	}
	return http.StatusNotFound, nil
}

func (m *mockNRF) search(r *http.Request) (int, any) {
	found := slices.DeleteFunc(slices.Collect(maps.Values(m.profiles)), func(p object) bool { return p["nfType"] != r.FormValue("target-nf-type") })
	return http.StatusOK, object{"validityPeriod": m.validityPeriod, "nfInstances": found}
}

func (m *mockNRF) issue(r *http.Request) (int, any) {
	if m.profiles[r.FormValue("nfInstanceId")] == nil {
		return http.StatusBadRequest, object{"error": "invalid_client"}
	}
	token := m.newID()
	m.tokens[token] = r.FormValue("scope")
	return http.StatusOK, object{"access_token": token, "token_type": "Bearer", "expires_in": 1000}
}

func (m *mockNRF) subscribe(r *http.Request) (int, any) {
	id := m.newID()
	m.subscriptions[id], _ = decode(r.Body)["nfStatusNotificationUri"].(string)
	return http.StatusCreated, object{"subscriptionId": id}
}

func (m *mockNRF) subscription(r *http.Request) (int, any) {
	if m.subscriptions[r.PathValue("id")] == "" {
		return http.StatusNotFound, nil
	}
	if r.Method == http.MethodDelete {
		delete(m.subscriptions, r.PathValue("id"))
	}
	return http.StatusNoContent, nil
}

func (m *mockNRF) newID() string {
	m.serial++
	return fmt.Sprint("n", m.serial)
}

// addSMF lists an SMF at http://ID.test:80, and tells nobody.
func (m *mockNRF) addSMF(id string) {
	m.change(func() { m.profiles[id] = object{"nfInstanceId": id, "nfType": "SMF", "fqdn": id + ".test"} })
}

func (m *mockNRF) remove(id string) { m.change(func() { delete(m.profiles, id) }) }

func (m *mockNRF) override(operation string, answer http.Handler) {
	m.change(func() { m.answers[operation] = answer })
}

func (m *mockNRF) seen(operation string) (requests []sbitest.Request) {
	m.change(func() { requests = slices.Clone(m.requests[operation]) })
	return requests
}

func (m *mockNRF) expect(operation string, count int) {
	m.network.t.Helper()
	if got := len(m.seen(operation)); got != count {
		m.network.t.Errorf("%s came %d times, want %d", operation, got, count)
	}
}

func (m *mockNRF) subscribers() (uris []string) {
	m.change(func() { uris = slices.Sorted(maps.Values(m.subscriptions)) })
	return uris
}

// notify tells the subscribers that something has changed.
func (m *mockNRF) notify() {
	t := m.network.t
	t.Helper()
	client := m.network.client("").With(nil, anywhere{})
	for _, uri := range m.subscribers() {
		response, err := client.Do(t.Context(), &sbi.Request{Method: http.MethodPost, URL: uri, ContentType: sbi.MediaJSON, Body: []byte(`{}`)})
		testenv.Must(t, err)
		equal(t, response.Status, http.StatusNoContent)
	}
}
