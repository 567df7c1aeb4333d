package ran

import (
	"context"
	"errors"
	"fmt"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// n2Answers is what a gNB answers to an SMF's requests.
var n2Answers = map[nf.N2Type]nf.N2Type{
	nf.N2SetupRequest:       nf.N2SetupResponse,
	payload.N2ModifyRequest: payload.N2ModifyResponse,
	nf.N2ReleaseCommand:     nf.N2ReleaseResponse,
}

// answerN2 is the gNB's side of a downlink.
func (ue *UE) answerN2(ctx context.Context, d *Downlink, from *pb.Downlink) error {
	if d.N2 == nf.N2NRPPaPDU {
		defer ue.observeSent(payload.DescribeWithN2(0, nil, d.N2))()
		_, err := ue.node.client.SendNRPPa(ctx, &pb.SendNRPPaRequest{
			UeId: string(ue.id), Node: ue.node.options.Name, RoutingId: from.RoutingId, Pdu: payload.NRPPaResponse,
		})
		return err
	}
	answer, needed := n2Answers[d.N2]
	if !needed {
		return nil
	}
	ue.changeSession(from.Session, func(s *Session) { s.UserPlane = answer != nf.N2ReleaseResponse })
	_, err := ue.report(ctx, payload.DescribeWithN2(0, nil, answer), &pb.UpdateSessionsRequest{
		Access:  convert.AccessToProto(d.Access),
		Updates: []*pb.SessionUpdate{{PduSessionId: uint32(d.Session), Generation: from.Session.GetGeneration(), N2: n2(answer)}},
	})
	return err
}

func n2(t nf.N2Type) *pb.N2Information { return convert.N2ToProto(payload.N2(t)) }

// report is UpdateSessions, unless there is nothing to say. It fails if any update does.
func (ue *UE) report(ctx context.Context, summary string, request *pb.UpdateSessionsRequest) ([]*pb.SessionResult, error) {
	if len(request.Updates) == 0 {
		return nil, nil
	}
	defer ue.observeSent(summary)()
	request.UeId = string(ue.id)
	response, err := ue.node.stream.UpdateSessions(ctx, request)
	for _, result := range response.GetResults() {
		if result.Error != nil {
			err = errors.Join(err, fmt.Errorf("session %d: %w", sessionID(result.Session), result.Error.Err()))
		}
	}
	return response.GetResults(), err
}

// updates returns one for each session on 3GPP access that has user plane
// resources, or for each that has none.
func (ue *UE) updates(userPlane bool, fill func(*pb.SessionUpdate)) *pb.UpdateSessionsRequest {
	request := new(pb.UpdateSessionsRequest)
	for _, s := range ue.Sessions() {
		if s.Access == nas.Access3GPP && s.UserPlane == userPlane {
			update := &pb.SessionUpdate{PduSessionId: uint32(s.ID), Generation: s.generation}
			fill(update)
			request.Updates = append(request.Updates, update)
		}
	}
	return request
}
