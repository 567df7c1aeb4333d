package grpcapi_test

import (
	"crypto/tls"
	"os/exec"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/protobuf/types/known/emptypb"
	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
)

// failure drops the response of a call.
func failure[T any](_ T, err error) error { return err }

var withTokens = grpcapi.Options{
	NodeTokens:  []grpcapi.NodeToken{{Node: "east", Token: "east-secret"}, {Node: "west", Token: "west-secret"}, {Node: grpcapi.AnyNode, Token: "any-secret"}},
	AdminTokens: []string{"admin-secret"},
}

func plainConn(t *testing.T, addr string) *grpc.ClientConn {
	conn, err := grpc.NewClient(addr, grpc.WithTransportCredentials(insecure.NewCredentials()))
	testenv.Must(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn
}

func TestEveryMethodButHealthNeedsACredential(t *testing.T) {
	replica := apitest.NewCore(t).Serve(withTokens)
	conn := plainConn(t, replica.Addr)
	for _, service := range []grpc.ServiceDesc{pb.RouterService_ServiceDesc, pb.AdminService_ServiceDesc} {
		for _, method := range service.Methods {
			err := conn.Invoke(t.Context(), "/"+service.ServiceName+"/"+method.MethodName, &emptypb.Empty{}, &emptypb.Empty{})
			expectReason(t, method.MethodName, err, noCredential)
		}
		for _, desc := range service.Streams {
			stream, err := conn.NewStream(t.Context(), &desc, "/"+service.ServiceName+"/"+desc.StreamName)
			testenv.Must(t, err)
			expectReason(t, desc.StreamName, stream.RecvMsg(&emptypb.Empty{}), noCredential)
		}
	}
	for serving, want := range map[bool]healthpb.HealthCheckResponse_ServingStatus{true: healthpb.HealthCheckResponse_SERVING, false: healthpb.HealthCheckResponse_NOT_SERVING} {
		replica.SetServing(serving)
		if got, err := healthpb.NewHealthClient(conn).Check(t.Context(), &healthpb.HealthCheckRequest{}); got.GetStatus() != want {
			t.Errorf("health: got %v, %v, want %v", got, err, want)
		}
	}
}

func TestANodeActsOnlyForItsOwnUEs(t *testing.T) {
	replica, ctx := apitest.NewCore(t).Serve(withTokens), t.Context()
	as := func(name string) *client.Client { return replica.Dial(client.WithToken(name + "-secret")) }
	east, west, anyNode, admin := as("east"), as("west"), as("any"), as("admin")
	put := func(c *client.Client, node string) error {
		return failure(c.PutUE(ctx, &pb.PutUERequest{Ue: apitest.UE(alice, node)}))
	}
	giveAway := &pb.UpdateUERequest{UeId: alice, Ue: &pb.UE{Node: "west"}, UpdateMask: &fieldmaskpb.FieldMask{Paths: []string{"node"}}}

	expectReason(t, "a wrong token", put(as("wrong"), ""), noCredential)
	expectReason(t, "east puts for west", put(east, "west"), notPermitted)
	expectReason(t, "east puts", put(east, ""), noError)
	expectReason(t, "east gives away", failure(east.UpdateUE(ctx, giveAway)), notPermitted)
	expectReason(t, "west sends", failure(west.SendUplink(ctx, apitest.Numbered(alice, 0))), wrongNode)
	expectReason(t, "west deletes", failure(west.DeleteUE(ctx, &pb.DeleteUERequest{UeId: alice})), wrongNode)
	expectReason(t, "west deletes as east", failure(west.DeleteUE(ctx, &pb.DeleteUERequest{UeId: alice, Node: "east"})), notPermitted)
	expectReason(t, "west resets east", failure(west.ResetNode(ctx, &pb.ResetNodeRequest{Node: "east"})), notPermitted)
	expectReason(t, "any node sends", failure(anyNode.SendUplink(ctx, apitest.Numbered(alice, 0))), noError)
	expectReason(t, "any node lists", failure(anyNode.Admin.ListUEs(ctx, &pb.ListUEsRequest{})), notPermitted)
	expectReason(t, "west takes over", put(west, "west"), noError)
	expectReason(t, "east deletes late", failure(east.DeleteUE(ctx, &pb.DeleteUERequest{UeId: alice})), wrongNode)
	expectReason(t, "admin deletes", failure(admin.Admin.DeleteUE(ctx, &pb.AdminServiceDeleteUERequest{UeId: alice})), noError)

	if got := attach(t, east, &pb.Hello{}).attached.Node; got != "east" {
		t.Errorf("east attached as %q", got)
	}
	impostor := open(t, west)
	testenv.Must(t, impostor.Send(hello(&pb.Hello{Node: "east"})))
	impostor.expectEnd(notPermitted)
}

func TestACertificateNamesItsNode(t *testing.T) {
	ca, ctx := tlstest.NewCA(t), t.Context()
	config, err := ca.Source(t, "router").Server(tls.VerifyClientCertIfGiven)
	testenv.Must(t, err)
	replica := apitest.NewCore(t).Serve(grpcapi.Options{TLS: config, AdminNames: []string{"operator"}})
	as := func(name string, more ...client.Option) *client.Client {
		return replica.Dial(append(more, client.WithTLS(ca.Source(t, name, "localhost").Client()))...)
	}
	anonymous, err := tlsfile.Load(tlsfile.Files{CA: ca.File}, nil)
	testenv.Must(t, err)
	put := &pb.PutUERequest{Ue: apitest.UE(alice, "east")}

	expectReason(t, "no certificate", failure(replica.Dial(client.WithTLS(anonymous.Client())).PutUE(ctx, put)), noCredential)
	expectReason(t, "a wrong token beside it", failure(as("east", client.WithToken("wrong")).PutUE(ctx, put)), noCredential)
	expectReason(t, "another node", failure(as("west").PutUE(ctx, put)), notPermitted)
	expectReason(t, "a wildcard", failure(as("*").PutUE(ctx, put)), notPermitted)
	expectReason(t, "its node", failure(as("east").PutUE(ctx, put)), noError)
	expectReason(t, "a node as admin", failure(as("east").Admin.GetUE(ctx, &pb.GetUERequest{UeId: alice})), notPermitted)
	expectReason(t, "the operator", failure(as("operator").Admin.GetUE(ctx, &pb.GetUERequest{UeId: alice})), noError)

	stranger := tlstest.NewCA(t).Issue(t, "operator")
	stranger.CA = ca.File
	source, err := tlsfile.Load(stranger, nil)
	testenv.Must(t, err)
	if failure(replica.Dial(client.WithTLS(source.Client())).PutUE(ctx, put)) == nil {
		t.Error("a certificate of another authority was taken")
	}
}

func TestContradictoryCredentialsAreRefused(t *testing.T) {
	for want, o := range map[string]grpcapi.Options{
		"is empty":        {NodeTokens: []grpcapi.NodeToken{{Node: "east"}}},
		"names no node":   {NodeTokens: []grpcapi.NodeToken{{Token: "secret"}}},
		"somebody else's": {NodeTokens: []grpcapi.NodeToken{{Node: "east", Token: "secret"}}, AdminTokens: []string{"secret"}},
		"need TLS":        {AdminNames: []string{"operator"}},
	} {
		if _, err := grpcapi.New(o); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("got %v, want %q and no token", err, want)
		}
	}
}

func TestGrpcurlNeedsOnlyReflection(t *testing.T) {
	grpcurl := testenv.Program(t, "grpcurl")
	replica := apitest.NewCore(t).Serve(withTokens)
	for _, call := range []struct{ method, request, want string }{
		{"SendUplink", `{"ue_id": "imsi-1", "octets": "fgBn"}`, `"UNKNOWN_UE"`},
		{"PutUE", `{"ue": {"supi": "imsi-1", "three_gpp": {"allowed_nssai": [{"snssai": {"sst": 1}}]}, "subscription": {}}}`, "{}"},
		{"SendUplink", `{"ue_id": "imsi-1", "fields": {"payload_container_type": "PAYLOAD_CONTAINER_TYPE_N1_SM", "payload": "LgUBwf//",
			"pdu_session_id": 5, "request_type": "REQUEST_TYPE_INITIAL", "dnn": "internet"}}`, `"cause": 91`},
		{"Attach", `{"hello": {}}`, `"node": "east"`},
	} {
		output, _ := exec.CommandContext(t.Context(), grpcurl, "-plaintext", "-H", "authorization: Bearer east-secret",
			"-d", call.request, replica.Addr, "amfrouter.v1.RouterService/"+call.method).CombinedOutput()
		if !strings.Contains(string(output), call.want) {
			t.Errorf("%s: want %s in\n%s", call.method, call.want, output)
		}
	}
}
