// Node is the smallest NGAP node: it registers one UE with the router, passes on
// the UE's request for a PDU session, takes the accept, and reports the RAN's
// answer. Where a real node would speak NGAP, it prints a line.
//
// With "amf-router serve" and "amf-router lab" running on examples/lab.yaml:
//
//	go run ./examples/node
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"golang.org/x/sync/errgroup"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
)

const (
	nodeName = "example"
	supi     = "imsi-001010000000099"
)

var (
	// A deciphered UL NAS TRANSPORT with a PDU SESSION ESTABLISHMENT REQUEST for session 5.
	establishmentRequest = []byte{0x7e, 0x00, 0x67, 0x01, 0x00, 0x06, 0x2e, 0x05, 0x01, 0xc1, 0xff, 0xff, 0x12, 0x05, 0x81}
	// A gNB's PDU Session Resource Setup Response Transfer: its tunnel, and QoS flow 1.
	setupResponse = []byte{0x00, 0x03, 0xe0, 0x7f, 0x00, 0x00, 0x01, 0x00, 0x00, 0x00, 0x01, 0x00, 0x01}
)

func main() {
	address := flag.String("addr", "127.0.0.1:50051", "the router's gRPC address")
	flag.Parse()
	if err := run(context.Background(), *address, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// ngapNode has one UE.
type ngapNode struct {
	router *client.Client
	stream *client.Node
	out    io.Writer
	active chan struct{} // gets a value when a session's user plane is up
}

func run(ctx context.Context, address string, out io.Writer) error {
	router, err := client.Dial(address)
	if err != nil {
		return err
	}
	defer router.Close()
	n := &ngapNode{router: router, out: out, active: make(chan struct{}, 1)}
	n.stream = router.NewNode(client.NodeOptions{Name: nodeName, Handle: n.handle, Resync: n.resync})

	ctx, stop := context.WithTimeout(ctx, 30*time.Second)
	defer stop()
	tasks, ctx := errgroup.WithContext(ctx)
	tasks.Go(func() error { return n.stream.Run(ctx) })
	tasks.Go(func() error {
		defer stop()
		return n.serveUE(ctx)
	})
	return tasks.Wait()
}

func (n *ngapNode) serveUE(ctx context.Context) error {
	// A node that has restarted knows none of its earlier UEs.
	if _, err := n.router.ResetNode(ctx, &pb.ResetNodeRequest{Node: nodeName}); err != nil {
		return err
	}
	if err := n.register(ctx); err != nil {
		return err
	}
	response, err := n.stream.SendUplink(ctx, pb.NewUplink(supi, establishmentRequest))
	if err != nil {
		return err // never send it again: the UE's timers recover
	}
	for _, result := range response.Results {
		// A reject, and whatever the SMF answered with, come only in the result.
		if err := n.deliver(ctx, result.Session, result.Downlink, result.N2); err != nil {
			return err
		}
		if result.Outcome != pb.Outcome_OUTCOME_FORWARDED {
			return errors.New(result.Reason)
		}
	}
	select {
	case <-n.active:
	case <-ctx.Done():
		return fmt.Errorf("no accept came: %w", ctx.Err())
	}
	_, err = n.router.DeleteUE(ctx, &pb.DeleteUERequest{UeId: supi, Node: nodeName})
	return err
}

// register states what the registration procedure has found. Without a
// subscription, the router asks the UDM.
func (n *ngapNode) register(ctx context.Context) error {
	_, err := n.router.PutUE(ctx, &pb.PutUERequest{Ue: &pb.UE{
		Supi: supi, Node: nodeName,
		Location: &pb.Location{Tac: new(uint32(1)), CellId: 16},
		ThreeGpp: &pb.AccessState{AllowedNssai: []*pb.AllowedSlice{{Snssai: &pb.Snssai{Sst: 1}}}},
	}})
	return err
}

// resync is called when the router's store may have lost writes.
func (n *ngapNode) resync(ctx context.Context) error {
	if err := n.register(ctx); err != nil {
		return err
	}
	_, err := n.router.SyncSessions(ctx, &pb.SyncSessionsRequest{UeId: supi, Node: nodeName, PduSessionIds: []uint32{5}})
	return err
}

// handle takes what the network starts. An error says that it was not delivered.
func (n *ngapNode) handle(ctx context.Context, event *pb.Event) error {
	switch kind := event.Kind.(type) {
	case *pb.Event_Downlink:
		return n.deliver(ctx, kind.Downlink.Session, kind.Downlink.Nas, kind.Downlink.N2)
	case *pb.Event_SessionReleased:
		fmt.Fprintf(n.out, "session %d is gone: %s\n", kind.SessionReleased.Session.PduSessionId, kind.SessionReleased.Reason)
		return nil
	default:
		return errors.New("this node neither pages nor releases connections")
	}
}

// deliver passes a NAS message to the UE and N2 information to the RAN, and the
// RAN's answer back.
func (n *ngapNode) deliver(ctx context.Context, session *pb.SessionRef, nas *pb.DownlinkNas, n2 *pb.N2Information) error {
	if nas != nil {
		fmt.Fprintf(n.out, "to the UE:  %x\n", nas.Octets)
	}
	if n2.GetType() != "PDU_RES_SETUP_REQ" {
		return nil
	}
	fmt.Fprintf(n.out, "to the RAN: %s %x\n", n2.Type, n2.Data)
	response, err := n.stream.UpdateSessions(ctx, &pb.UpdateSessionsRequest{UeId: supi, Updates: []*pb.SessionUpdate{{
		PduSessionId: session.PduSessionId, Generation: session.Generation,
		N2: &pb.N2Information{Type: "PDU_RES_SETUP_RSP", Data: setupResponse},
	}}})
	if err != nil {
		return err
	}
	if err := response.Results[0].Error.Err(); err != nil {
		return err
	}
	fmt.Fprintf(n.out, "session %d is up\n", session.PduSessionId)
	select {
	case n.active <- struct{}{}:
	default:
	}
	return nil
}
