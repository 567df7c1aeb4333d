// Package apitest runs the gRPC API on loopback for tests: real servers and a real
// relay, on the memory store, with NFs that are plain functions.
package apitest

import (
	"context"
	"fmt"
	"net"
	"sync"
	"testing"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/context/memory"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/gnblist"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// Core is what all replicas of a test share. It has the SMFs "smf-a", which is
// preferred, and "smf-b", and a UDM.
type Core struct {
	Store  *memory.Store
	Outbox *Outbox
	NFs    *NFs
	Relay  *relay.Relay

	t    testing.TB
	gnbs gnblist.Store
}

// NewCore returns a core without UEs.
func NewCore(t testing.TB) *Core {
	c := &Core{Store: memory.New(), Outbox: newOutbox(), NFs: newNFs(), t: t, gnbs: gnblist.InMemory()}
	c.Relay = relay.New(relay.Options{
		Store: c.Store, Overrides: c.Store, Journal: c.Store, Outbox: c.Outbox, NFs: c.NFs,
		Directory: directory{nf.Static{
			nf.SMF: {{ID: "smf-a", Type: nf.SMF}, {ID: "smf-b", Type: nf.SMF, Priority: 1}},
			nf.UDM: {{ID: "udm-a", Type: nf.UDM}},
		}},
		Settings:    relay.Settings{Policy: routing.Policy{PLMN: nas.PLMN{MCC: "001", MNC: "01"}, MaxSessionsPerUE: 15, BackOff: time.Minute}},
		CallTimeout: testenv.Timeout, TaskWait: 10 * time.Millisecond,
	})
	return c
}

type directory struct{ nf.Static }

func (d directory) Discover(_ context.Context, t nf.Type) nf.Lookup[[]*nf.Instance] {
	return d.Instances(t)
}

// Replica is a running server.
type Replica struct {
	*grpcapi.Server
	Addr string

	t        testing.TB
	listener *listener
}

// Serve starts a replica, which stops with the test. It sets Relay, Outbox and GNBs.
func (c *Core) Serve(o grpcapi.Options) *Replica {
	c.t.Helper()
	o.Relay, o.Outbox, o.GNBs = c.Relay, c.Outbox, c.gnbs
	server, err := grpcapi.New(o)
	testenv.Must(c.t, err)
	socket, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Must(c.t, err)
	r := &Replica{Server: server, Addr: socket.Addr().String(), t: c.t, listener: &listener{Listener: socket}}
	served := make(chan error, 1)
	go func() { served <- server.Serve(r.listener) }()
	c.t.Cleanup(func() {
		c.NFs.releaseAll()
		r.Cut()
		ctx, cancel := context.WithTimeout(context.Background(), testenv.Timeout)
		defer cancel()
		testenv.Must(c.t, server.Shutdown(ctx))
		testenv.Must(c.t, <-served)
	})
	return r
}

// Dial returns a client, which is closed with the test.
func (r *Replica) Dial(options ...client.Option) *client.Client {
	r.t.Helper()
	c, err := client.Dial(r.Addr, options...)
	testenv.Must(r.t, err)
	r.t.Cleanup(func() { c.Close() })
	return c
}

// Cut closes the replica's connections without a word. It still takes new ones.
func (r *Replica) Cut() {
	r.listener.conns.Range(func(conn, _ any) bool {
		conn.(net.Conn).Close()
		return true
	})
}

type listener struct {
	net.Listener
	conns sync.Map
}

func (l *listener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil {
		l.conns.Store(conn, nil)
	}
	return conn, err
}

// Receive returns the next value of a channel, and ends the test if none comes.
func Receive[T any](t testing.TB, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(testenv.Timeout):
		t.Fatalf("gave up waiting for a %T", value)
	}
	return value
}

// SUPI returns that of the nth UE.
func SUPI(n int) string { return fmt.Sprintf("imsi-00101%010d", n) }

// UE returns a connected UE that may use the DNN "internet" in slice 1.
func UE(supi, node string) *pb.UE {
	slice := &pb.Snssai{Sst: 1}
	return &pb.UE{
		Supi: supi, Node: node, Location: &pb.Location{Tac: new(uint32(1))},
		ThreeGpp:     &pb.AccessState{CmState: pb.CmState_CM_STATE_CONNECTED, AllowedNssai: []*pb.AllowedSlice{{Snssai: slice}}},
		Subscription: &pb.Subscription{Slices: []*pb.SubscribedSlice{{Snssai: slice, IsDefault: true, Dnns: []string{"internet"}, DefaultDnn: "internet"}}},
	}
}

// Session is the PDU session ID that the messages of this package use.
const Session = 5

// Establish puts a UE of the default node, and gives it a session.
func Establish(t testing.TB, c *client.Client, supi string) *pb.SessionRef {
	t.Helper()
	_, err := c.PutUE(t.Context(), &pb.PutUERequest{Ue: UE(supi, "")})
	testenv.Must(t, err)
	response, err := c.SendUplink(t.Context(), Establishment(supi, "internet"))
	testenv.Must(t, err)
	if result := response.Results[0]; result.Outcome != pb.Outcome_OUTCOME_FORWARDED {
		t.Fatalf("the establishment was not forwarded: %v", result)
	}
	return response.Results[0].Session
}

// Establishment returns a request for a session.
func Establishment(supi string, dnn nas.DNN) *pb.SendUplinkRequest {
	return pb.NewUplink(supi, new(payload.Establishment(Session, dnn)).Encode())
}

// Numbered returns a 5GSM message for the session, whose last octet is n.
func Numbered(supi string, n byte) *pb.SendUplinkRequest {
	message := append(payload.NewSM(Session, nas.SMModificationComplete).Encode(), n)
	return pb.NewUplink(supi, new(nas.SMUplink(message, nas.NoRequestType, "")).Encode())
}

// FailureURI is where the sender of each [Core.Transfer] wants to hear of a failure.
const FailureURI = "http://sender.invalid/failed"

// Transfer has an NF send the UE a policy, whose only octet is n.
func (c *Core) Transfer(supi string, n byte) {
	c.t.Helper()
	_, err := c.Relay.Transfer(c.t.Context(), &nf.Transfer{UE: nf.UEID(supi), PayloadType: nas.UEPolicy, Payload: []byte{n}, FailureURI: FailureURI})
	testenv.Must(c.t, err)
}

// NumberOf returns the n that was given to [Core.Transfer].
func NumberOf(event *pb.Event) byte { return event.GetDownlink().GetNas().GetFields().GetPayload()[0] }

// AwaitBacklog waits until so many events are queued and not acknowledged.
func (c *Core) AwaitBacklog(want int) {
	c.t.Helper()
	testenv.Eventually(c.t, fmt.Sprint("a backlog of ", want), func() bool {
		got, err := c.Outbox.Backlog(c.t.Context())
		return err == nil && got == want
	})
}
