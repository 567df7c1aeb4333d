package grpcapi

import (
	"context"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
)

// routerService is RouterService. The interceptors turn its errors into statuses.
type routerService struct {
	pb.UnsafeRouterServiceServer // so that a method that is missing does not compile
	*Server
}

// aboutUE is a request that names a UE, and perhaps the node that sends it.
type aboutUE interface {
	GetUeId() string
	GetNode() string
}

// subject returns the UE of a request and the node to act as. Call it after the
// other fields have been read, since it returns the reader's fault.
func (c caller) subject(r *convert.Reader, request aboutUE) (id nf.UEID, node string, err error) {
	id, node = r.UEID(request.GetUeId()), r.Name("node", request.GetNode())
	if err = r.Err(); err == nil {
		node, err = c.actingAs(node)
	}
	return id, node, err
}

func (s routerService) ResetNode(ctx context.Context, request *pb.ResetNodeRequest) (*pb.ResetNodeResponse, error) {
	node, err := callerOf(ctx).nodeNamed(request.Node)
	if err != nil {
		return nil, err
	}
	deleted, err := s.relay.ResetNode(ctx, node)
	return &pb.ResetNodeResponse{DeletedUes: uint64(deleted)}, err
}

// nodeNamed is [caller.actingAs] for a name that has not been checked.
func (c caller) nodeNamed(name string) (string, error) {
	var r convert.Reader
	if r.Name("node", name); r.Err() != nil {
		return "", r.Err()
	}
	return c.actingAs(name)
}

func (s routerService) SendUplink(ctx context.Context, request *pb.SendUplinkRequest) (*pb.SendUplinkResponse, error) {
	work, answer := new(uplinkWork), new(uplinkAnswer)
	if err := work.read(callerOf(ctx), request); err != nil {
		return nil, err
	}
	return &answer.response, s.sendUplink(ctx, work, answer, true)
}

func (s routerService) ActivateSMS(ctx context.Context, request *pb.ActivateSMSRequest) (*pb.ActivateSMSResponse, error) {
	id, node, err := callerOf(ctx).subject(new(convert.Reader), request)
	if err != nil {
		return nil, err
	}
	sms, err := s.relay.ActivateSMS(ctx, id, node)
	return &pb.ActivateSMSResponse{Allowed: sms.SMSF != "", Smsf: convert.Text(sms.SMSF), Code: sms.Code, Reason: convert.Text(sms.Reason)}, err
}

func (s routerService) SendDownlink(ctx context.Context, request *pb.SendDownlinkRequest) (*pb.SendDownlinkResponse, error) {
	var r convert.Reader
	container := relay.Container{
		Type:             nas.PayloadContainerType(r.UpTo("payload_container_type", uint32(request.PayloadContainerType), uint32(nas.MultiplePayloads))),
		Payload:          r.Octets("payload", request.Payload, 1, nas.MaxPayloadLength),
		ProvisioningTime: r.Time("provisioning_time", request.ProvisioningTime),
	}
	if container.Type == 0 {
		r.Fail("payload_container_type", "is required")
	}
	id, node, err := callerOf(ctx).subject(&r, request)
	if err != nil {
		return nil, err
	}
	answer, err := s.relay.SendDownlink(ctx, id, node, container)
	return &pb.SendDownlinkResponse{Waiting: answer.Cause == nf.AttemptingToReachUE}, err
}

func (s routerService) SendNRPPa(ctx context.Context, request *pb.SendNRPPaRequest) (*pb.SendNRPPaResponse, error) {
	var r convert.Reader
	routingID, pdu := r.Name("routing_id", request.RoutingId), r.Octets("pdu", request.Pdu, 1, convert.MaxN2Length)
	id, node, err := callerOf(ctx).subject(&r, request)
	if err != nil {
		return nil, err
	}
	return &pb.SendNRPPaResponse{}, orElse(errNFFailed, s.relay.SendNRPPa(ctx, id, node, routingID, pdu))
}

func (s routerService) ReportPagingFailure(ctx context.Context, request *pb.ReportPagingFailureRequest) (*pb.ReportPagingFailureResponse, error) {
	id, node, err := callerOf(ctx).subject(new(convert.Reader), request)
	if err != nil {
		return nil, err
	}
	return &pb.ReportPagingFailureResponse{}, s.relay.ReportPagingFailure(ctx, id, node)
}
