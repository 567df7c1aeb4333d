package grpcapi

import (
	"bytes"
	"context"
	"encoding/json"
	"path"
	"slices"
	"strings"

	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// maxChangeText bounds each text of a [Change] that a caller has written, in bytes.
const maxChangeText = 512

// Change is a call by which an operator has changed something, or tried to.
type Change struct {
	Method string
	// Request is JSON. Of a call of RouterService it is only the UE, since that may hold a UE's message.
	Request string
	// Credential is "none", a kind of token, or a certificate with its name. User is what the caller says of itself.
	Credential, User, Address string
	Err                       error
}

// readOnlyVerbs start the names of the methods that change nothing.
var readOnlyVerbs = []string{"Explain", "Get", "List"}

// reportChange tells the observer of a call of AdminService that is no mere read, and of
// a call of RouterService that names its user, as a command does and a node does not.
func (s *Server) reportChange(ctx context.Context, fullMethod string, request any, err error) {
	users := metadata.ValueFromIncomingContext(ctx, pb.UserHeader)
	isAdmin := serviceOf(fullMethod) == pb.AdminService_ServiceDesc.ServiceName
	if !isAdmin && (len(users) == 0 || serviceOf(fullMethod) != pb.RouterService_ServiceDesc.ServiceName) {
		return
	}
	c := Change{Method: path.Base(fullMethod), Credential: s.credentialOf(ctx), User: cut(strings.Join(users, ",")), Err: err}
	if slices.ContainsFunc(readOnlyVerbs, func(verb string) bool { return strings.HasPrefix(c.Method, verb) }) {
		return
	}
	if p, ok := peer.FromContext(ctx); ok {
		c.Address = p.Addr.String()
	}
	if !isAdmin {
		request = onlyUE(request)
	}
	if message, ok := request.(proto.Message); ok {
		text, _ := protojson.MarshalOptions{UseProtoNames: true}.Marshal(message) // without it the line still says who and what
		var compact bytes.Buffer
		_ = json.Compact(&compact, text)
		c.Request = cut(compact.String())
	}
	s.observer.Changed(c)
}

func onlyUE(request any) proto.Message {
	switch r := request.(type) {
	case *pb.PutUERequest:
		return &pb.UE{Supi: r.GetUe().GetSupi(), Pei: r.GetUe().GetPei()}
	case interface{ GetUeId() string }:
		return &pb.GetUERequest{UeId: r.GetUeId()}
	}
	return nil
}

func (s *Server) credentialOf(ctx context.Context) string {
	switch name := certificateName(ctx); {
	case s.guard.open || ctx.Value(localKey{}) != nil:
		return "none"
	case len(metadata.ValueFromIncomingContext(ctx, "authorization")) == 0:
		return "certificate " + cut(name)
	case callerOf(ctx).admin:
		return "admin token"
	}
	return "node token"
}

func cut(text string) string { return strings.ToValidUTF8(text[:min(len(text), maxChangeText)], "") }
