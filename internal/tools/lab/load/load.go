// Package load puts a running router under load, as one NGAP node with many UEs.
// It checks each answer, and counts only the right ones as successes.
package load

import (
	"context"
	"strconv"
	"strings"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

// Bounds of a generator.
const (
	MaxUEs      = 10_000_000
	MaxInFlight = 8192
)

// Options describe the node and its UEs.
type Options struct {
	Node string
	// The UEs are numbered upwards from FirstSUPI, an IMSI of 15 digits.
	UEs       int
	FirstSUPI string
	// Their sessions are for this slice and DNN, which are all that they subscribe to.
	SNSSAI nas.SNSSAI
	DNN    nas.DNN
	TAC    uint32
	// InFlight is how many UEs wait for an answer at once, at most.
	InFlight int
	// Timeout bounds the wait for one answer.
	Timeout time.Duration
}

// Generator is an attached node. Its methods must not be called concurrently.
type Generator struct {
	Options
	client    *client.Client
	node      *client.Node
	firstIMSI uint64
	workers   []*worker

	// attached ends, with the reason, when the node has stopped for good.
	attached context.Context
	detach   context.CancelCauseFunc
	running  sync.WaitGroup
}

// Attach returns a generator once its stream is up. The caller closes it.
func Attach(ctx context.Context, c *client.Client, o Options) (*Generator, error) {
	first, err := o.check()
	if err != nil {
		return nil, err
	}
	g := &Generator{Options: o, client: c, firstIMSI: uint64(first)}
	for i := range min(o.InFlight, o.UEs) {
		g.workers = append(g.workers, newWorker(g, i))
	}
	attempts := make(chan error, 1)
	report := func(err error) {
		select {
		case attempts <- err:
		default:
		}
	}
	g.node = c.NewNode(client.NodeOptions{Name: o.Node, Handle: g.handle, OnAttach: func() { report(nil) }, OnDetach: report})
	g.attached, g.detach = context.WithCancelCause(context.WithoutCancel(ctx))
	g.running.Go(func() { g.detach(g.node.Run(g.attached)) })
	select {
	case err = <-attempts:
	case <-g.attached.Done():
		err = context.Cause(g.attached)
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		g.Close()
		return nil, err
	}
	return g, nil
}

func (o *Options) check() (SUPIs, error) {
	supis, err := NumberFrom(o.FirstSUPI, o.UEs)
	if err != nil {
		return 0, err
	}
	return supis, Pace{InFlight: o.InFlight, Timeout: o.Timeout}.Check()
}

// Close detaches the node. Its UEs stay at the router; see [Generator.Delete].
func (g *Generator) Close() {
	g.detach(nil)
	g.running.Wait()
}

// SUPI returns that of the UE with a number, from 0.
func (g *Generator) SUPI(ue int) string { return SUPIs(g.firstIMSI).Nth(ue) }

// Register puts every UE, without sessions.
func (g *Generator) Register(ctx context.Context, watch Watch) (*Report, error) {
	slice := convert.SNSSAIToProto(g.SNSSAI)
	return g.forEachUE(ctx, watch, func(ctx context.Context, _ *worker, ue int) error {
		supi := g.SUPI(ue)
		serial := supi[len(supi)-10:]
		_, err := g.client.PutUE(ctx, &pb.PutUERequest{FreshRegistration: true, Ue: &pb.UE{
			Supi: supi, Pei: "imeisv-437081" + serial, Gpsi: "msisdn-99" + serial, Node: g.Node,
			Location: &pb.Location{Tac: proto.Uint32(g.TAC), CellId: 1},
			ThreeGpp: &pb.AccessState{AllowedNssai: []*pb.AllowedSlice{{Snssai: slice}}},
			Subscription: &pb.Subscription{Slices: []*pb.SubscribedSlice{
				{Snssai: slice, IsDefault: true, Dnns: []string{string(g.DNN)}, DefaultDnn: string(g.DNN)},
			}},
		}})
		return err
	})
}

// Establish gives every UE a session, and waits for each accept.
func (g *Generator) Establish(ctx context.Context, session nas.PDUSessionID, watch Watch) (*Report, error) {
	return g.forEachUE(ctx, watch, func(ctx context.Context, w *worker, ue int) error { return w.establish(ctx, ue, session) })
}

// Delete has the router forget every UE, and release its sessions.
func (g *Generator) Delete(ctx context.Context, watch Watch) (*Report, error) {
	return g.forEachUE(ctx, watch, func(ctx context.Context, _ *worker, ue int) error {
		_, err := g.client.DeleteUE(ctx, &pb.DeleteUERequest{UeId: g.SUPI(ue), Node: g.Node})
		if client.ReasonOf(err) == pb.ErrorReason_ERROR_REASON_UNKNOWN_UE {
			return nil
		}
		return err
	})
}

// handle hands a 5GSM message to the worker of its UE. Other events need no action.
func (g *Generator) handle(_ context.Context, event *pb.Event) error {
	imsi, _ := strconv.ParseUint(strings.TrimPrefix(event.UeId, supiPrefix), 10, 64)
	if header, ok := smHeader(event.GetDownlink().GetNas()); ok && imsi-g.firstIMSI < uint64(g.UEs) {
		ue := int(imsi - g.firstIMSI)
		select {
		case g.workers[ue%len(g.workers)].downlinks <- downlink{ue, header}:
		default: // nobody has been waiting for these
		}
	}
	return nil
}
