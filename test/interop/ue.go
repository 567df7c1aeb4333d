package main

import (
	"context"
	"fmt"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// sessionID is the one PDU session ID in use.
const sessionID = 5

// A ue is the subscriber and its RAN, as the NGAP node speaks for them.
type ue struct {
	*router
	*settings
	pti     uint8
	teid    uint32
	qfi     byte
	session *pb.SessionRef
}

// transport wraps a 5GSM message. A request begins a new procedure.
func (u *ue) transport(t nas.SMMessageType, body []byte) *nas.ULNASTransport {
	if t == nas.SMEstablishmentRequest || t == nas.SMModificationRequest || t == nas.SMReleaseRequest {
		u.pti++
	}
	header := nas.SMHeader{PDUSessionID: sessionID, PTI: u.pti, MessageType: t}
	return new(nas.SMUplink(append(header.AppendTo(nil), body...), nas.NoRequestType, ""))
}

func (u *ue) establishment(dnn nas.DNN) *nas.ULNASTransport {
	m := u.transport(nas.SMEstablishmentRequest, establishmentRequest)
	m.RequestType, m.SNSSAI, m.DNN = nas.InitialRequest, u.snssai, dnn
	return m
}

// send has a message routed, and checks its outcome.
func (u *ue) send(ctx context.Context, m *nas.ULNASTransport, want pb.Outcome) (*pb.Result, error) {
	answer, err := u.node.SendUplink(ctx, &pb.SendUplinkRequest{
		UeId: u.supi, Access: pb.Access_ACCESS_3GPP, Message: &pb.SendUplinkRequest_Octets{Octets: m.Encode()}, IncludeReason: true,
	})
	if err != nil {
		return nil, err
	}
	if len(answer.GetResults()) != 1 {
		return nil, fmt.Errorf("got %v, want one result", answer)
	}
	result := answer.GetResults()[0]
	if result.GetOutcome() != want {
		return nil, fmt.Errorf("got %v, want %v: %s", result.GetOutcome(), want, result.GetReason())
	}
	return result, nil
}

// ask forwards a request whose answer comes with the result.
func (u *ue) ask(ctx context.Context, request nas.SMMessageType, body []byte, answer nas.SMMessageType) (*pb.Result, error) {
	result, err := u.send(ctx, u.transport(request, body), pb.Outcome_OUTCOME_FORWARDED)
	if err == nil {
		_, err = u.read(result.GetDownlink(), answer)
	}
	return result, err
}

// tell forwards a message that has no answer.
func (u *ue) tell(ctx context.Context, t nas.SMMessageType) error {
	_, err := u.send(ctx, u.transport(t, nil), pb.Outcome_OUTCOME_FORWARDED)
	return err
}

// read returns the 5GSM message of a downlink, if it answers the last request.
func (u *ue) read(downlink *pb.DownlinkNas, want nas.SMMessageType) ([]byte, error) {
	m, err := nas.DecodeDLNASTransport(downlink.GetOctets())
	if err != nil {
		return nil, fmt.Errorf("want a DL NAS TRANSPORT with %v: %w", want, err)
	}
	if header, _ := nas.ReadSMHeader(m.Payload); header != (nas.SMHeader{PDUSessionID: sessionID, PTI: u.pti, MessageType: want}) {
		return nil, fmt.Errorf("got the 5GSM message %x, want %v with PTI %d", m.Payload, want, u.pti)
	}
	return m.Payload, nil
}

// report passes on what the RAN says about the session.
func (u *ue) report(ctx context.Context, update *pb.SessionUpdate) (*pb.SessionResult, error) {
	update.PduSessionId, update.Generation = sessionID, u.session.GetGeneration()
	answer, err := u.node.UpdateSessions(ctx, &pb.UpdateSessionsRequest{UeId: u.supi, Access: pb.Access_ACCESS_3GPP, Updates: []*pb.SessionUpdate{update}})
	if err != nil {
		return nil, err
	}
	if len(answer.GetResults()) != 1 || answer.GetResults()[0].GetError() != nil {
		return nil, fmt.Errorf("the update {%v} got {%v}", update, answer)
	}
	return answer.GetResults()[0], nil
}

func (u *ue) reportN2(ctx context.Context, t nf.N2Type, transfer []byte) error {
	_, err := u.report(ctx, &pb.SessionUpdate{N2: &pb.N2Information{Type: string(t), Data: transfer}})
	return err
}

// setUpResources answers a setup request as the RAN does.
func (u *ue) setUpResources(ctx context.Context, request *pb.N2Information) error {
	if request.GetType() != string(nf.N2SetupRequest) || len(request.GetData()) == 0 {
		return fmt.Errorf("got the N2 information {%v}, want %s", request, nf.N2SetupRequest)
	}
	u.teid++
	if err := u.reportN2(ctx, nf.N2SetupResponse, setupResponse(u.teid, u.qfi)); err != nil {
		return err
	}
	return u.expectSession(ctx, true)
}

func (u *ue) sessions(ctx context.Context) ([]*pb.Session, error) {
	answer, err := u.client.Admin.ListSessions(ctx, &pb.ListSessionsRequest{UeId: u.supi})
	return answer.GetSessions(), err
}

// expectSession checks that the router has the one session.
func (u *ue) expectSession(ctx context.Context, userPlane bool) error {
	sessions, err := u.sessions(ctx)
	if err == nil && (len(sessions) != 1 || sessions[0].GetPending() || sessions[0].GetUserPlane() != userPlane) {
		err = fmt.Errorf("the router has the sessions %v, want one with user_plane %t", sessions, userPlane)
	}
	return err
}
