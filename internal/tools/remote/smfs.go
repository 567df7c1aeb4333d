package remote

import (
	"context"
	"fmt"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
)

// drainPoll is longer than a replica takes to learn of a drain.
const drainPoll = time.Second

// SessionsOfSMF joins pages until it has about limit sessions, or there are no more.
func SessionsOfSMF(ctx context.Context, c *client.Client, smf, pageToken string, limit int) (*pb.ListSessionsResponse, error) {
	all := &pb.ListSessionsResponse{NextPageToken: pageToken}
	for {
		page, err := c.Admin.ListSessions(ctx, &pb.ListSessionsRequest{Smf: smf, PageToken: all.NextPageToken})
		if err != nil {
			return nil, err
		}
		all.UeSessions, all.NextPageToken = append(all.UeSessions, page.UeSessions...), page.NextPageToken
		if len(all.UeSessions) >= limit || all.NextPageToken == "" {
			return all, nil
		}
	}
}

// AwaitDrain returns once the SMF with that ID has no session. It calls left with
// each new count, and outlasts a replica's restart.
func AwaitDrain(ctx context.Context, c *client.Client, id string, left func(sessions uint64)) error {
	for last := uint64(0); ; {
		select {
		case <-ctx.Done():
			return fmt.Errorf("stopped waiting for %s, which stays drained: %w", id, ctx.Err())
		case <-time.After(drainPoll):
		}
		list, err := c.Admin.ListSMFs(ctx, &pb.ListSMFsRequest{})
		if status.Code(err) == codes.Unavailable || ctx.Err() != nil {
			continue
		} else if err != nil {
			return err
		}
		at := slices.IndexFunc(list.Smfs, func(smf *pb.SMF) bool { return smf.Id == id })
		switch {
		case at >= 0 && !list.Smfs[at].Drained:
			return fmt.Errorf("%s has been resumed meanwhile", id)
		case at < 0 || list.Smfs[at].Sessions == 0 && !list.Smfs[at].Releasing:
			return nil
		case list.Smfs[at].Sessions != last:
			last = list.Smfs[at].Sessions
			left(last)
		}
	}
}
