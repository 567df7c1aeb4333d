package nrf_test

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/grpc/test/bufconn"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// The tests run the real client under a fake clock, on a network in memory. No
// address in them, or in a recording, reaches a socket or a name server.

const (
	nrfAddr, nrfURL       = "nrf.test:8000", "http://nrf.test:8000"
	routerAddr, routerURL = "192.0.2.1:7777", "http://192.0.2.1:7777"
)

var amf = nf.AMF{InstanceID: "0b6d6c1e-52f0-4c5e-9a41-0d3c2f9e8b01", ID: "cafe00", PLMN: nas.PLMN{MCC: "001", MNC: "01"}}

// A network has servers by address, and addresses by name.
type network struct {
	t *testing.T

	mu        sync.Mutex
	listeners map[string]*bufconn.Listener
	hosts     map[string][]netip.Addr
	lookups   []string
}

// inNetwork runs a test in a network that has an NRF.
func inNetwork(t *testing.T, test func(*testing.T, *network, *mockNRF)) {
	now := time.Now()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(now))           // package sbi counts time from the start of the process
		t.Cleanup(func() { pass(time.Hour) }) // for connections to close
		n := &network{t: t, listeners: map[string]*bufconn.Listener{}, hosts: map[string][]netip.Addr{}}
		test(t, n, newMockNRF(n))
	})
}

// pass lets time go by, and everything happen that is due in it.
func pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (n *network) serve(addr string, handler http.Handler) (stop func()) {
	listener, server := bufconn.Listen(4<<10), sbi.NewServer(handler, sbi.ServerOptions{})
	go func() { _ = server.Serve(listener) }()
	n.mu.Lock()
	defer n.mu.Unlock()
	n.listeners[addr] = listener
	stop = func() { _, _ = server.Close(), listener.Close() }
	n.t.Cleanup(stop)
	return stop
}

func (n *network) dial(ctx context.Context, _, addr string) (net.Conn, error) {
	n.mu.Lock()
	listener := n.listeners[addr]
	n.mu.Unlock()
	if listener == nil {
		return nil, syscall.ECONNREFUSED
	}
	return listener.DialContext(ctx)
}

func (n *network) name(host string, addresses ...string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.hosts[host] = nil
	for _, address := range addresses {
		n.hosts[host] = append(n.hosts[host], netip.MustParseAddr(address))
	}
}

func (n *network) LookupNetIP(_ context.Context, _, host string) ([]netip.Addr, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.lookups = append(n.lookups, host)
	if len(n.hosts[host]) == 0 {
		return nil, errors.New("no such host")
	}
	return slices.Clone(n.hosts[host]), nil
}

func (n *network) client(scp string) *sbi.Client {
	// The other engine pools channels, which must not leave their fake clock.
	client, err := sbi.NewClient(sbi.Options{Dial: n.dial, SCP: scp, Engine: sbi.EngineNetHTTP, Allow: new(sbi.AllowList)})
	testenv.Must(n.t, err)
	n.t.Cleanup(client.Close)
	return client
}

// A router is a core and its directory.
type router struct {
	*nrf.Client
	*nrf.Directory
	t    *testing.T
	stop func()
}

// newRouter returns a router that does not run.
func (n *network) newRouter(scp string, adjust ...func(*nrf.Options)) *router {
	options := nrf.Options{URL: nrfURL, AMF: amf, Advertise: routerURL, Resolver: n}
	for _, f := range adjust {
		f(&options)
	}
	core, err := nrf.New(n.client(scp), options)
	testenv.Must(n.t, err)
	n.t.Cleanup(core.Close)
	return &router{Client: core, Directory: core.Directory(), t: n.t}
}

func (n *network) startRouter(adjust ...func(*nrf.Options)) *router {
	return n.start(n.newRouter("", adjust...))
}

// start runs a router, which then gets the notifications.
func (n *network) start(r *router) *router {
	mux := http.NewServeMux()
	for pattern, handler := range r.Routes() {
		mux.Handle(pattern, handler)
	}
	n.serve(routerAddr, mux)
	ctx, cancel := context.WithCancel(n.t.Context())
	var running sync.WaitGroup
	running.Go(func() { r.Run(ctx) })
	r.stop = func() { cancel(); running.Wait() }
	n.t.Cleanup(r.stop)
	synctest.Wait()
	return r
}

// ids discovers the NFs of a type.
func (r *router) ids(t nf.Type) (ids []string) {
	for _, instance := range r.Discover(r.t.Context(), t).Value {
		ids = append(ids, instance.ID)
	}
	synctest.Wait()
	return ids
}

func (r *router) expectSMFs(ids ...string) {
	r.t.Helper()
	equal(r.t, r.ids(nf.SMF), ids)
}

// callSMF sends a request that needs the token of an SMF.
func (r *router) callSMF(root string) (sbi.Response, error) {
	return r.Transport().Do(r.t.Context(), &sbi.Request{
		Method: http.MethodPost, URL: root + "/nsmf-pdusession/v1/sm-contexts", NFType: "SMF", Service: "nsmf-pdusession",
	})
}

func equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateComparable(nas.SNSSAI{})); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

// anywhere is the guard of a mock's own client.
type anywhere struct{}

func (anywhere) Allows(context.Context, string, string) bool { return true }
