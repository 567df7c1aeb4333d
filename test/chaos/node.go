package main

import (
	"context"
	"fmt"
	"maps"
	"net"
	"slices"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

const nodeCount = 4

var cmStateMask = &fieldmaskpb.FieldMask{Paths: []string{"three_gpp.cm_state"}}

// node is an NGAP node with its RAN.
type node struct {
	*client.Node
	name   string
	calls  *client.Client
	ledger *ledger.Ledger
	ues    map[nf.UEID]*ue

	mu    sync.Mutex
	conns []net.Conn // made since the last cut
}

// dialNodes gives each node the replicas in another order.
func (w *world) dialNodes(context.Context) (err error) {
	for i := range nodeCount {
		var addresses []string
		for j := range replicaCount {
			addresses = append(addresses, w.replicas[(i+j)%replicaCount].grpc)
		}
		n := &node{name: fmt.Sprintf("node-%d", i+1), ledger: w.ledger, ues: map[nf.UEID]*ue{}}
		n.calls, err = client.Dial(addresses[0], client.WithReplicas(addresses[1:]...), client.WithDialOptions(grpc.WithContextDialer(n.dial)))
		if err != nil {
			return err
		}
		n.Node = n.calls.NewNode(client.NodeOptions{Name: n.name, Handle: n.handle, Resync: n.resync})
		w.nodes = append(w.nodes, n)
	}
	return nil
}

func (n *node) dial(ctx context.Context, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err == nil {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.conns = append(n.conns, conn)
	}
	return conn, err
}

// cut breaks the node's connections without a word to the replica.
func (n *node) cut() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, conn := range n.conns {
		_ = conn.Close() // most are closed already
	}
	n.conns = nil
}

func (n *node) handle(ctx context.Context, event *pb.Event) error {
	id := nf.UEID(event.UeId)
	switch kind := event.Kind.(type) {
	case *pb.Event_Downlink:
		if tag := ledger.FindTag(kind.Downlink.GetNas().GetOctets()); tag != 0 {
			n.ledger.Delivered(tag, id)
		}
		n.answerN2(ctx, id, kind.Downlink.Session, kind.Downlink.N2)
	case *pb.Event_Page:
		await(ctx, func() bool {
			err := n.setCMState(ctx, id, pb.CmState_CM_STATE_CONNECTED)
			return err == nil || isUnknownUE(err)
		})
	case *pb.Event_SessionReleased:
		n.ledger.Released(kind.SessionReleased.Session.Generation, kind.SessionReleased.Reason)
	}
	return nil
}

var n2Answers = map[nf.N2Type]nf.N2Type{
	nf.N2SetupRequest:       nf.N2SetupResponse,
	nf.N2ReleaseCommand:     nf.N2ReleaseResponse,
	payload.N2ModifyRequest: payload.N2ModifyResponse,
}

// answerN2 is the RAN's part. The UE or its session may be gone by now.
func (n *node) answerN2(ctx context.Context, id nf.UEID, session *pb.SessionRef, request *pb.N2Information) {
	answer := payload.N2(n2Answers[nf.N2Type(request.GetType())])
	if answer.IsZero() {
		return
	}
	_, err := n.UpdateSessions(ctx, &pb.UpdateSessionsRequest{UeId: string(id), Updates: []*pb.SessionUpdate{{
		PduSessionId: session.PduSessionId, Generation: session.Generation, N2: &pb.N2Information{Type: string(answer.Type), Data: answer.Data},
	}}})
	if !isUnknownUE(err) && ctx.Err() == nil {
		n.ledger.Request(err)
	}
}

func (n *node) setCMState(ctx context.Context, id nf.UEID, state pb.CmState) error {
	_, err := n.calls.UpdateUE(ctx, &pb.UpdateUERequest{
		UeId: string(id), Node: n.name, Ue: &pb.UE{ThreeGpp: &pb.AccessState{CmState: state}}, UpdateMask: cmStateMask,
	})
	if !isUnknownUE(err) {
		n.ledger.Request(err)
	}
	return err
}

func (n *node) resync(ctx context.Context) error {
	forEach(slices.Collect(maps.Values(n.ues)), func(u *ue) {
		if u.registered {
			u.register(ctx)
			u.syncSessions(ctx)
		}
	})
	return ctx.Err()
}

func isUnknownUE(err error) bool {
	return client.ReasonOf(err) == pb.ErrorReason_ERROR_REASON_UNKNOWN_UE
}
