package client

import (
	"context"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// noteEpoch takes in a new stream's epoch. The node goes on presenting the old
// one until a resync has succeeded, so none is forgotten. n.mu is held.
func (n *Node) noteEpoch(attached *pb.Attached) {
	n.newEpoch = attached.Epoch
	if attached.Resync && n.options.Resync != nil {
		n.losses++
		select {
		case n.resyncs <- struct{}{}:
		default:
		}
	}
	if n.repaired == n.losses {
		n.epoch = n.newEpoch
	}
}

func (n *Node) resyncLoop(ctx context.Context) {
	for {
		select {
		case <-n.resyncs:
			n.resync(ctx)
		case <-ctx.Done():
			return
		}
	}
}

// resync repeats the hook until it succeeds. A loss that is announced while the
// hook runs leaves a token for another round.
func (n *Node) resync(ctx context.Context) {
	for pause := (backOff{}); ctx.Err() == nil; pause.wait(ctx) {
		n.mu.Lock()
		losses, outstanding := n.losses, n.repaired != n.losses
		n.mu.Unlock()
		if outstanding && n.options.Resync(ctx) != nil {
			continue
		}
		n.mu.Lock()
		if n.repaired = losses; losses == n.losses {
			n.epoch = n.newEpoch
		}
		n.mu.Unlock()
		return
	}
}
