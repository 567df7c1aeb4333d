package client

import (
	"cmp"
	"context"

	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// PutUE states a UE's whole MM context. Like the other changes of state it waits
// neither for the UE's uplinks nor for a hung NF.
func (n *Node) PutUE(ctx context.Context, request *pb.PutUERequest) error {
	_, err := await(ctx, n.StartPutUE, request)
	return err
}

// UpdateUE changes part of a UE's MM context.
func (n *Node) UpdateUE(ctx context.Context, request *pb.UpdateUERequest) error {
	_, err := await(ctx, n.StartUpdateUE, request)
	return err
}

// DeleteUE forgets a UE, and has its sessions released.
func (n *Node) DeleteUE(ctx context.Context, request *pb.DeleteUERequest) error {
	_, err := await(ctx, n.StartDeleteUE, request)
	return err
}

// SyncSessions takes the UE's PDU session status, and returns the network's.
func (n *Node) SyncSessions(ctx context.Context, request *pb.SyncSessionsRequest) (*pb.SyncSessionsResponse, error) {
	return await(ctx, n.StartSyncSessions, request)
}

// StartPutUE is [Node.PutUE] without the wait for the answer. An uplink that is
// started after a change of state sees it. With a router whose stream takes no
// such changes, the four Start methods make a single call and wait for it.
func (n *Node) StartPutUE(ctx context.Context, request *pb.PutUERequest) (*Pending[*pb.PutUEResponse], error) {
	pending := &Pending[*pb.PutUEResponse]{pick: (*pb.Reply).GetPutUe}
	pending.call.unary = func(node string) (*pb.Reply, error) {
		named := proto.CloneOf(request)
		if named.GetUe() != nil {
			named.Ue.Node = cmp.Or(named.Ue.Node, node)
		}
		response, err := n.client.PutUE(ctx, named)
		return &pb.Reply{Kind: &pb.Reply_PutUe{PutUe: response}}, err
	}
	return pending, n.startChange(ctx, &pending.call, request.GetUe().ID(), &pb.AttachRequest{Kind: &pb.AttachRequest_PutUe{PutUe: request}})
}

// StartUpdateUE is [Node.UpdateUE] without the wait for the answer.
func (n *Node) StartUpdateUE(ctx context.Context, request *pb.UpdateUERequest) (*Pending[*pb.UpdateUEResponse], error) {
	pending := &Pending[*pb.UpdateUEResponse]{pick: (*pb.Reply).GetUpdateUe}
	pending.call.unary = func(node string) (*pb.Reply, error) {
		response, err := n.client.UpdateUE(ctx, merged(&pb.UpdateUERequest{Node: node}, request))
		return &pb.Reply{Kind: &pb.Reply_UpdateUe{UpdateUe: response}}, err
	}
	return pending, n.startChange(ctx, &pending.call, request.GetUeId(), &pb.AttachRequest{Kind: &pb.AttachRequest_UpdateUe{UpdateUe: request}})
}

// StartDeleteUE is [Node.DeleteUE] without the wait for the answer.
func (n *Node) StartDeleteUE(ctx context.Context, request *pb.DeleteUERequest) (*Pending[*pb.DeleteUEResponse], error) {
	pending := &Pending[*pb.DeleteUEResponse]{pick: (*pb.Reply).GetDeleteUe}
	pending.call.unary = func(node string) (*pb.Reply, error) {
		response, err := n.client.DeleteUE(ctx, merged(&pb.DeleteUERequest{Node: node}, request))
		return &pb.Reply{Kind: &pb.Reply_DeleteUe{DeleteUe: response}}, err
	}
	return pending, n.startChange(ctx, &pending.call, request.GetUeId(), &pb.AttachRequest{Kind: &pb.AttachRequest_DeleteUe{DeleteUe: request}})
}

// StartSyncSessions is [Node.SyncSessions] without the wait for the answer.
func (n *Node) StartSyncSessions(ctx context.Context, request *pb.SyncSessionsRequest) (*Pending[*pb.SyncSessionsResponse], error) {
	pending := &Pending[*pb.SyncSessionsResponse]{pick: (*pb.Reply).GetSyncSessions}
	pending.call.unary = func(node string) (*pb.Reply, error) {
		response, err := n.client.SyncSessions(ctx, merged(&pb.SyncSessionsRequest{Node: node}, request))
		return &pb.Reply{Kind: &pb.Reply_SyncSessions{SyncSessions: response}}, err
	}
	return pending, n.startChange(ctx, &pending.call, request.GetUeId(), &pb.AttachRequest{Kind: &pb.AttachRequest_SyncSessions{SyncSessions: request}})
}

func (n *Node) startChange(ctx context.Context, c *call, ue string, request *pb.AttachRequest) error {
	c.queue = queue{ue, stateChanges}
	return n.start(ctx, c, request)
}

// merged returns defaults with the fields that request sets.
func merged[M proto.Message](defaults, request M) M {
	proto.Merge(defaults, request)
	return defaults
}

// ActivateSMS asks for SMS over NAS for a UE that has been put, and waits for the SMSF.
func (n *Node) ActivateSMS(ctx context.Context, ueID string) (*pb.ActivateSMSResponse, error) {
	return n.client.ActivateSMS(ctx, &pb.ActivateSMSRequest{UeId: ueID, Node: n.options.Name})
}
