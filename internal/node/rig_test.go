package node

import (
	"context"
	"io"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
)

// The procedures are tested from outside, in test/amf. These tests need a gNB
// that misbehaves, or a look inside.

var (
	plmn  = nas.PLMN{MCC: "001", MNC: "01"}
	slice = nas.NewSNSSAI(1, nas.NoSD)
	cell  = ngap.UserLocation{RAT: ngap.NR, TAI: nas.TAI{PLMN: plmn, TAC: 1}, Cell: ngap.CGI{PLMN: plmn, ID: 1}}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// challenger is an AUSF that gives everybody a challenge, and is never asked more.
type challenger struct{ NFs }

func (challenger) Authenticate(context.Context, *nf.Instance, nf.AuthenticationRequest) (nf.Challenge, error) {
	return nf.Challenge{URI: "http://ausf.invalid/1"}, nil
}

func (challenger) Confirm5GAKA(context.Context, string, []byte) (nf.AuthenticationResult, error) {
	return nf.AuthenticationResult{}, nf.ErrAuthenticationFailed
}

func (challenger) Discover(context.Context, nf.Type) nf.Lookup[[]*nf.Instance] {
	return nf.Known([]*nf.Instance{{ID: "ausf"}})
}

// start returns a node in front of a router, with no listener.
func start(t testing.TB, change func(*config.NGAP)) *Node { return startOn(t, nil, change) }

func startOn(t testing.TB, redis *redisconn.Conn, change func(*config.NGAP)) *Node {
	cfg := must(routerconfig.Parse("test.yaml", []byte(`{plmn: {mcc: "001", mnc: "01"}, grpc: {listen: "127.0.0.1:0"},
  sbi: {listen: "127.0.0.1:0"}, metrics: {listen: "127.0.0.1:0"}}`)))
	router := must(service.Start(t.Context(), cfg, service.Options{Log: io.Discard}))
	t.Cleanup(func() { _ = router.Shutdown(context.Background()) })
	settings := config.DefaultNGAP()
	settings.TACs, settings.Slices, settings.Timers.Retransmission = []nas.TAC{1}, []nas.SNSSAI{slice}, time.Hour
	change(settings)
	n := must(Start(t.Context(), Options{
		Name: "node", AMF: cfg.AMF, NGAP: *settings, Router: client.New(router.Conn()), NFs: challenger{}, Directory: challenger{}, Redis: redis,
	}))
	t.Cleanup(func() { _ = n.Shutdown(context.Background()) })
	return n
}

// pipe is an association whose far end is the test. It has no buffer.
type pipe struct {
	t       testing.TB
	in, out chan []byte
	closed  chan struct{}
	close   sync.Once
}

func dial(t testing.TB, n *Node) *pipe {
	p := &pipe{t: t, in: make(chan []byte), out: make(chan []byte), closed: make(chan struct{})}
	n.serve(p)
	return p
}

func (p *pipe) Read() ([]byte, error) {
	select {
	case pdu := <-p.in:
		return pdu, nil
	case <-p.closed:
		return nil, net.ErrClosed
	}
}

func (p *pipe) Write(pdu []byte, _ uint16) error {
	select {
	case p.out <- pdu:
		return nil
	case <-p.closed:
		return net.ErrClosed
	}
}

func (p *pipe) Close() error                   { p.close.Do(func() { close(p.closed) }); return nil }
func (*pipe) SetWriteDeadline(time.Time) error { return nil }
func (*pipe) Streams() uint16                  { return 1 }
func (*pipe) Peer() string                     { return "pipe" }

// sendPDU reports whether the association is still open.
func (p *pipe) sendPDU(pdu []byte) bool {
	select {
	case p.in <- pdu:
		return true
	case <-p.closed:
		return false
	}
}

func (p *pipe) send(m ngap.Message) bool { return p.sendPDU(must(ngap.Encode(m))) }

func (p *pipe) next() ngap.Message {
	p.t.Helper()
	select {
	case pdu := <-p.out:
		return must(ngap.Decode(pdu))
	case <-time.After(testenv.Timeout):
		p.t.Fatal("the node sends nothing")
		return nil
	}
}

func expect[M ngap.Message](p *pipe) M {
	p.t.Helper()
	got := p.next()
	m, ok := got.(M)
	if !ok {
		p.t.Fatalf("got %v %+v, want %T", ngap.KindOf(got), got, m)
	}
	return m
}

func setupRequest(id uint32) *ngap.NGSetupRequest {
	return &ngap.NGSetupRequest{
		NodeID:       ngap.RANNodeID{PLMN: plmn, ID: id, Bits: 32},
		SupportedTAs: []ngap.SupportedTA{{TAC: 1, PLMNs: []ngap.PLMNSlices{{PLMN: plmn, Slices: []nas.SNSSAI{slice}}}}},
	}
}

func setUp(t testing.TB, n *Node, id uint32) *pipe {
	p := dial(t, n)
	p.send(setupRequest(id))
	expect[*ngap.NGSetupResponse](p)
	return p
}

// registration opens a connection with a plain request, of that 5GS registration type.
func registration(ran ngap.RANUENGAPID, registrationType string) *ngap.InitialUEMessage {
	request := must(nas.ParseHex("7e00417" + registrationType + "000d0100f1100000000000000000102e04f0f0f0f0"))
	return &ngap.InitialUEMessage{RAN: ran, NASPDU: request, Location: cell}
}

// expectNothingLeft waits until the node holds nothing of any UE.
func expectNothingLeft(t testing.TB, n *Node) {
	t.Helper()
	testenv.Eventually(t, "nothing is left of the UEs", func() bool {
		unauthenticated, _ := n.admission.state()
		n.gnbs.mu.RLock()
		defer n.gnbs.mu.RUnlock()
		n.ues.mu.Lock()
		defer n.ues.mu.Unlock()
		return n.connections.Load() == 0 && unauthenticated == 0 && len(n.gnbs.bindings) == 0 && len(n.ues.entries) == 0
	})
}
