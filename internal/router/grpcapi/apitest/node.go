package apitest

import (
	"context"
	"sync"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
)

// Node is a running node.
type Node struct {
	*client.Node
	// Events gets the first few events, unless the options have a handler.
	Events chan *pb.Event
	// Stop ends the node, and returns what its Run did.
	Stop func() error
}

// RunNode starts a node, which stops with the test.
func RunNode(t testing.TB, c *client.Client, o client.NodeOptions) *Node {
	n := &Node{Events: make(chan *pb.Event, few)}
	if o.Handle == nil {
		o.Handle = func(_ context.Context, event *pb.Event) error {
			offer(n.Events, event)
			return nil
		}
	}
	n.Node = c.NewNode(o)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- n.Run(ctx) }()
	n.Stop = sync.OnceValue(func() error {
		cancel()
		return <-ended
	})
	t.Cleanup(func() { _ = n.Stop() })
	return n
}
