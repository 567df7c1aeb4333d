package remote

import (
	"context"
	"sync"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
)

// ListUEs gathers pages until it has about limit UEs, or all.
func ListUEs(ctx context.Context, c *client.Client, node, pageToken string, limit int) (*pb.ListUEsResponse, error) {
	all := &pb.ListUEsResponse{NextPageToken: pageToken}
	for {
		page, err := c.Admin.ListUEs(ctx, &pb.ListUEsRequest{Node: node, PageSize: uint32(limit - len(all.Ues)), PageToken: all.NextPageToken})
		if err != nil {
			return nil, err
		}
		all.Ues, all.NextPageToken = append(all.Ues, page.Ues...), page.NextPageToken
		if len(all.Ues) >= limit || all.NextPageToken == "" {
			return all, nil
		}
	}
}

// Watcher stands in for an NGAP node. Its functions are called one at a time.
type Watcher struct {
	Node string
	// Show gets each event. An error ends the watch, and leaves the event queued.
	Show func(*pb.Event) error
	// Attached is called for each new stream, and Lost once when one has ended.
	Attached func()
	Lost     func(error)
}

// Run watches until ctx ends. It outlasts replicas, but fails if there is none to
// begin with.
func (w Watcher) Run(ctx context.Context, c *client.Client) error {
	watching, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var mu sync.Mutex
	var attached, reached bool
	err := c.NewNode(client.NodeOptions{
		Name: w.Node,
		Handle: func(_ context.Context, event *pb.Event) error {
			mu.Lock()
			defer mu.Unlock()
			err := w.Show(event)
			if err != nil {
				stop(err)
			}
			return err
		},
		OnAttach: func() {
			mu.Lock()
			defer mu.Unlock()
			attached, reached = true, true
			w.Attached()
		},
		OnDetach: func(err error) {
			mu.Lock()
			defer mu.Unlock()
			if !reached {
				stop(err)
			} else if attached {
				w.Lost(err)
			}
			attached = false
		},
	}).Run(watching)
	if err != nil || ctx.Err() != nil {
		return err
	}
	return context.Cause(watching)
}
