package main

import (
	"context"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// The calls in this file do no harm when repeated, so each is until it works.

func (u *ue) register(ctx context.Context) {
	slice := &pb.Snssai{Sst: sst}
	mm := &pb.UE{
		Supi: string(u.id), Node: u.node.name, Location: &pb.Location{Tac: new(uint32(1))},
		ThreeGpp:     &pb.AccessState{AllowedNssai: []*pb.AllowedSlice{{Snssai: slice}}},
		Subscription: &pb.Subscription{Slices: []*pb.SubscribedSlice{{Snssai: slice, IsDefault: true, Dnns: []string{"*"}}}},
	}
	u.registered = true
	await(ctx, func() bool {
		_, err := u.node.calls.PutUE(ctx, &pb.PutUERequest{Ue: mm})
		return u.answered(err)
	})
}

func (u *ue) deregister(ctx context.Context) {
	for _, s := range u.sessions {
		u.end(s)
	}
	u.registered = false
	await(ctx, func() bool {
		_, err := u.node.calls.DeleteUE(ctx, &pb.DeleteUERequest{UeId: string(u.id), Node: u.node.name})
		return isUnknownUE(err) || u.answered(err)
	})
}

// syncSessions exchanges the PDU session status. A UE that the router does not
// know registers again.
func (u *ue) syncSessions(ctx context.Context) {
	request := &pb.SyncSessionsRequest{UeId: string(u.id), Node: u.node.name}
	for id := range u.sessions {
		request.PduSessionIds = append(request.PduSessionIds, uint32(id))
	}
	var status *pb.SyncSessionsResponse
	synced := await(ctx, func() bool {
		var err error
		if status, err = u.node.calls.SyncSessions(ctx, request); isUnknownUE(err) {
			u.register(ctx)
		}
		return u.answered(err)
	})
	for id, s := range u.sessions {
		if synced && !slices.Contains(status.Active, uint32(id)) {
			u.lose(s, "missing from the network's status")
		}
	}
}
