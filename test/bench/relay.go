package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"sync"

	"google.golang.org/grpc"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
)

const relayRole = "relay"

// The router's request, octet for octet, round the 5GSM message.
const (
	contentType = "multipart/related; boundary=sbi-7f3a9c1e5b"
	bodyHead    = "--sbi-7f3a9c1e5b\r\nContent-Type: application/json\r\n\r\n" + `{"n1SmMsg":{"contentId":"n1"}}` +
		"\r\n--sbi-7f3a9c1e5b\r\nContent-Id: n1\r\nContent-Type: application/vnd.3gpp.5gnas\r\n\r\n"
	bodyTail = "\r\n--sbi-7f3a9c1e5b--\r\n"
)

// bareRelay is the yardstick: the plainest program that takes a node's stream and
// posts each payload to the SMF. It has no state, rules, logs or metrics.
type bareRelay struct {
	pb.UnimplementedRouterServiceServer
	client *http.Client
	url    string
}

func newBareRelay(smfURL string) *bareRelay {
	var protocols http.Protocols
	protocols.SetUnencryptedHTTP2(true)
	return &bareRelay{client: &http.Client{Transport: &http.Transport{Protocols: &protocols}}, url: reference(smfURL, firstReference) + "/modify"}
}

func serveRelay(ctx context.Context, address, smfURL string) error {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	server := grpc.NewServer()
	pb.RegisterRouterServiceServer(server, newBareRelay(smfURL))
	defer context.AfterFunc(ctx, server.Stop)()
	return server.Serve(listener)
}

func (r *bareRelay) Attach(stream pb.RouterService_AttachServer) error {
	var sending sync.Mutex
	send := func(response *pb.AttachResponse) {
		sending.Lock()
		defer sending.Unlock()
		_ = stream.Send(response) // Recv reports a broken stream
	}
	for err := stream.SendHeader(nil); err == nil; {
		var request *pb.AttachRequest
		switch request, err = stream.Recv(); {
		case request.GetHello() != nil:
			send(&pb.AttachResponse{Kind: &pb.AttachResponse_Attached{Attached: &pb.Attached{}}})
		case request.GetUplink() != nil:
			go func() { send(&pb.AttachResponse{Kind: &pb.AttachResponse_Reply{Reply: r.pass(request)}}) }()
		}
	}
	return nil
}

func (r *bareRelay) pass(request *pb.AttachRequest) *pb.Reply {
	m, err := nas.DecodeULNASTransport(request.GetUplink().GetOctets())
	if err == nil {
		err = r.post(m.Payload)
	}
	result := &pb.Result{Outcome: pb.Outcome_OUTCOME_FORWARDED, Session: &pb.SessionRef{PduSessionId: uint32(m.PDUSessionID)}}
	if err != nil {
		result = &pb.Result{Outcome: pb.Outcome_OUTCOME_DROPPED, Code: "relay_failed", Reason: err.Error()}
	}
	return &pb.Reply{Id: request.Id, Kind: &pb.Reply_Uplink{Uplink: &pb.SendUplinkResponse{Results: []*pb.Result{result}}}}
}

func (r *bareRelay) post(payload []byte) error {
	response, err := r.client.Post(r.url, contentType, bytes.NewReader(slices.Concat([]byte(bodyHead), payload, []byte(bodyTail))))
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if _, err = io.Copy(io.Discard, response.Body); err == nil && response.StatusCode != http.StatusNoContent {
		err = errors.New(response.Status)
	}
	return err
}
