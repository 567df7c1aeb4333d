package nfclient_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

var _ relay.NFs = (*nfclient.Client)(nil)

const (
	supi      = "imsi-001010000000001"
	advertise = "http://127.0.0.1:7777/amf"
	callbacks = advertise + "/namf-callback/v1/ue-contexts/" + supi
	plmnJSON  = `{"mcc":"001","mnc":"01"}`
	taiJSON   = `{"plmnId":` + plmnJSON + `,"tac":"00001a"}`
	nrJSON    = `"nrLocation":{"tai":` + taiJSON + `,"ncgi":{"plmnId":` + plmnJSON + `,"nrCellId":"000000123"}}`
)

var (
	amf   = nf.AMF{InstanceID: "0b6d6c1e-52f0-4c5e-9a41-0d3c2f9e8b01", ID: "cafe00", PLMN: nas.PLMN{MCC: "001", MNC: "01"}}
	alice = nf.Subscriber{Identity: nf.Identity{SUPI: supi}, Location: nf.Location{TAC: 0x1a, HasTAC: true, CellID: 0x123}}

	slice1, slice2 = nas.NewSNSSAI(1, nas.NoSD), nas.NewSNSSAI(1, 0x010203)
	n1, n2         = []byte{0x2e, 5, 1, 0xc1, '\r', '\n'}, []byte{0, 3, 0xe0}
)

// A peer is an NF that gives the answers it was handed, in turn, and keeps the requests.
type peer struct {
	t   *testing.T
	url string
	*nfclient.Client

	mu       sync.Mutex
	answers  []sbitest.Response
	requests []sbitest.Request
}

func listen(t testing.TB, handler http.Handler) (url string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := sbi.NewServer(handler, sbi.ServerOptions{})
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Close() })
	return "http://" + listener.Addr().String()
}

func newClient(t testing.TB, options sbi.Options) *nfclient.Client {
	options.Timeout = testenv.Timeout
	transport, err := sbi.NewClient(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(transport.Close)
	return nfclient.New(transport, amf, advertise+"/")
}

// newPeer checks at the end of the test that every answer was asked for.
func newPeer(t *testing.T, answers ...sbitest.Response) *peer {
	p := &peer{t: t, answers: answers, Client: newClient(t, sbi.Options{})}
	p.url = listen(t, p)
	t.Cleanup(func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if len(p.answers) > 0 {
			t.Errorf("%d requests too few", len(p.answers))
		}
	})
	return p
}

func (p *peer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	data, _ := io.ReadAll(r.Body)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.requests = append(p.requests, sbitest.Request{Method: r.Method, URL: r.URL.RequestURI(), Header: r.Header, Body: data})
	if len(p.answers) == 0 {
		p.t.Errorf("a request too many: %s %s", r.Method, r.URL)
		w.WriteHeader(http.StatusTeapot)
		return
	}
	p.answers[0].ServeHTTP(w, r)
	p.answers = p.answers[1:]
}

func (p *peer) instance() *nf.Instance { return &nf.Instance{ID: "nf-a", URL: p.url + "/"} }

// request returns the i-th request, after checking its target and its validity.
func (p *peer) request(i int, method, uri string) received {
	p.t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	if i >= len(p.requests) {
		p.t.Fatalf("no request %d", i)
	}
	r := p.requests[i]
	if r.Method != method || r.URL != uri {
		p.t.Errorf("got %s %s, want %s %s", r.Method, r.URL, method, uri)
	}
	p.t.Run("valid", func(t *testing.T) {
		if err := sbitest.Load(t).Request(r); err != nil {
			t.Error(err)
		}
	})
	body, err := sbi.ParseBody(r.Header.Get("Content-Type"), r.Body)
	testenv.Must(p.t, err)
	return received{p.t, r.Header, body}
}

type received struct {
	t      *testing.T
	header http.Header
	sbi.Body
}

func (r received) members(text string) (members map[string]any) {
	r.t.Helper()
	testenv.Must(r.t, json.Unmarshal([]byte(text), &members))
	return members
}

// is compares the whole JSON.
func (r received) is(want string) received {
	r.t.Helper()
	equal(r.t, r.members(string(r.JSON)), r.members(want))
	return r
}

// has compares the members that want names; null stands for an absent one.
func (r received) has(want string) received {
	r.t.Helper()
	got := r.members(string(r.JSON))
	for name, value := range r.members(want) {
		if diff := gocmp.Diff(value, got[name]); diff != "" {
			r.t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	return r
}

func (r received) carries(media string, data []byte) {
	r.t.Helper()
	if len(r.Parts) != 1 || r.Parts[0].ContentType != media || !bytes.Equal(r.Parts[0].Data, data) {
		r.t.Errorf("got the parts %v, want %s %x", r.Parts, media, data)
	}
}

func answer(status int, text string, parts ...sbi.Part) sbitest.Response {
	contentType, data := sbi.Body{JSON: []byte(text), Parts: parts}.Encode()
	return sbitest.Response{Status: status, Header: http.Header{"Content-Type": {cmp.Or(contentType, sbi.MediaJSON)}}, Body: data}
}

func created(location, text string) sbitest.Response {
	response := answer(http.StatusCreated, text)
	response.Header.Set("Location", location)
	return response
}

func part(id string, data []byte) sbi.Part {
	return sbi.Part{ID: id, ContentType: sbi.MediaNAS, Data: data}
}

var noContent = sbitest.Response{Status: http.StatusNoContent}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := gocmp.Diff(want, got, cmpopts.EquateComparable(nas.SNSSAI{}), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func mentions(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one that mentions %q", err, text)
	}
}
