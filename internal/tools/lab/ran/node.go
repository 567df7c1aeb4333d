package ran

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

var errUnknownUE = errors.New("the node does not serve this UE")

// Options configure a node. All are optional.
type Options struct {
	// Name is as in [client.NodeOptions].
	Name string
	// Observe sees each message to or from the router: one that is sent when it
	// has been answered. It is called from many goroutines.
	Observe func(Exchange)
	// OnDetach hears why the node is not attached. It tries again by itself.
	OnDetach func(error)
}

// Exchange is a message between the node and the router.
type Exchange struct {
	Start    time.Time
	UE       nf.UEID
	ToRouter bool
	Summary  string
	Results  []*pb.Result // of an uplink
}

// Node is an NGAP node that is attached to the router.
type Node struct {
	options Options
	client  *client.Client
	stream  *client.Node
	stop    context.CancelFunc
	stopped chan struct{}
	failure error // why it stopped

	mu  sync.Mutex
	ues map[nf.UEID]*UE
}

// Attach waits until the router has taken the node's stream. The context bounds
// only that; end the node with [Node.Close].
func Attach(ctx context.Context, c *client.Client, o Options) (*Node, error) {
	n := &Node{options: o, client: c, stopped: make(chan struct{}), ues: map[nf.UEID]*UE{}}
	attached := make(chan struct{})
	n.stream = c.NewNode(client.NodeOptions{
		Name: o.Name, Handle: n.handle, Resync: n.resync,
		OnAttach: sync.OnceFunc(func() { close(attached) }), OnDetach: o.OnDetach,
	})
	life, stop := context.WithCancel(context.WithoutCancel(ctx))
	n.stop = stop
	go func() {
		defer close(n.stopped)
		n.failure = n.stream.Run(life)
	}()
	select {
	case <-attached:
		return n, nil
	case <-n.stopped:
	case <-ctx.Done():
	}
	return nil, cmp.Or(n.Close(), ctx.Err())
}

// Stopped is closed when the node has been closed, or cannot go on.
func (n *Node) Stopped() <-chan struct{} { return n.stopped }

// Close detaches, and leaves the UEs registered. If the node had stopped by itself, it says why.
func (n *Node) Close() error {
	n.stop()
	<-n.stopped
	return n.failure
}

// Register returns a UE that has registered anew at this node.
func (n *Node) Register(ctx context.Context, mm uectx.MMContext) (*UE, error) {
	mm.Node = n.options.Name
	ue := &UE{node: n, id: mm.ID(), mm: mm}
	n.mu.Lock()
	n.ues[ue.id] = ue
	n.mu.Unlock()
	if err := ue.Register(ctx); err != nil {
		return nil, err
	}
	return ue, nil
}

// Reset forgets all UEs, as a restart does, and returns how many the router has deleted.
func (n *Node) Reset(ctx context.Context) (int, error) {
	n.mu.Lock()
	clear(n.ues)
	n.mu.Unlock()
	response, err := n.client.ResetNode(ctx, &pb.ResetNodeRequest{Node: n.options.Name})
	return int(response.GetDeletedUes()), err
}

func (n *Node) handle(ctx context.Context, event *pb.Event) error {
	n.mu.Lock()
	ue := n.ues[nf.UEID(event.UeId)]
	n.mu.Unlock()
	if ue == nil {
		return errUnknownUE
	}
	return ue.handle(ctx, event)
}

// resync states every UE again, to a router that may have lost some.
func (n *Node) resync(ctx context.Context) error {
	n.mu.Lock()
	ues := slices.Collect(maps.Values(n.ues))
	n.mu.Unlock()
	for _, ue := range ues {
		if err := ue.resync(ctx); err != nil {
			return fmt.Errorf("%s: %w", ue.id, err)
		}
	}
	return nil
}

func (n *Node) observe(e Exchange) {
	if n.options.Observe != nil {
		n.options.Observe(e)
	}
}
