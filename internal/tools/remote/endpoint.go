// Package remote is how commands reach a running service: where it is, with which
// credential, and what to tell a person when a call fails.
package remote

import (
	"errors"
	"fmt"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Endpoint is a service, and the way to it.
type Endpoint struct {
	// Addr is HOST:PORT, or those of several replicas with commas between them.
	Addr string
	client.Credentials
}

// Dial reads the credentials, and returns a client. Its first call connects.
func (e *Endpoint) Dial() (*client.Client, error) {
	options, err := e.Options()
	if err != nil {
		return nil, err
	}
	addresses := strings.Split(e.Addr, ",")
	return client.Dial(addresses[0], append(options, client.WithReplicas(addresses[1:]...))...)
}

var advice = map[pb.ErrorReason]string{
	pb.ErrorReason_ERROR_REASON_UNKNOWN_UE:        "Put it first with 'amf-router ue put FILE'; 'amf-router ue list' shows those that are known.",
	pb.ErrorReason_ERROR_REASON_UNKNOWN_SESSION:   "'amf-router session list' shows the UE's sessions.",
	pb.ErrorReason_ERROR_REASON_UNKNOWN_NF:        "'amf-router smf list' shows those that are known.",
	pb.ErrorReason_ERROR_REASON_WRONG_NODE:        "Use the credential of the UE's node, or the admin's.",
	pb.ErrorReason_ERROR_REASON_NO_CREDENTIAL:     "Give --token-file FILE, or --tls-cert FILE and --tls-key FILE.",
	pb.ErrorReason_ERROR_REASON_STORE_UNAVAILABLE: "Check that the service can reach its Redis.",
	pb.ErrorReason_ERROR_REASON_OVERLOADED:        "Nothing was done; try again.",
	pb.ErrorReason_ERROR_REASON_DRAINING:          "Try again, or give another replica's --addr.",
	pb.ErrorReason_ERROR_REASON_SUPERSEDED:        "A node has one stream, and the newest wins.",
}

// Explain turns the error of a call into one that says what happened, and what to
// do about it. Any other error is returned as it is.
func (e *Endpoint) Explain(err error) error {
	failure, isStatus := status.FromError(err)
	if err == nil || !isStatus {
		return err
	}
	message := report.Safe(failure.Message())
	if reason := pb.ReasonOf(err); reason != pb.ErrorReason_ERROR_REASON_UNSPECIFIED {
		return errors.New(strings.TrimSpace(message + "\n" + advice[reason]))
	}
	return errors.New(e.explainTransport(failure.Code(), message))
}

// explainTransport goes by gRPC's wording, since a status keeps no cause. It
// falls back on that wording.
func (e *Endpoint) explainTransport(code codes.Code, message string) string {
	switch {
	case code == codes.Canceled:
		return "interrupted; the call may have been carried out or not"
	case code == codes.DeadlineExceeded:
		return fmt.Sprintf("no answer from %s in time; the call may have been carried out or not\nCheck --addr, or raise --timeout.", e.Addr)
	case code == codes.Unimplemented:
		return fmt.Sprintf("%s does not have this call: %s\nIs it the grpc.listen address of an amf-router of this release?", e.Addr, message)
	case strings.Contains(message, "connection refused"):
		return fmt.Sprintf("nothing is listening at %s\nStart 'amf-router serve', or give its grpc.listen address with --addr.", e.Addr)
	case strings.Contains(message, "x509:") || strings.Contains(message, "tls:"):
		return fmt.Sprintf("TLS with %s failed: %s\nCheck --tls-ca, --tls-server-name and --tls-cert, and that the service has grpc.tls.", e.Addr, message)
	case code == codes.Unavailable && !e.UsesTLS() && strings.Contains(message, "preface"):
		return fmt.Sprintf("%s does not speak cleartext gRPC: %s\nIf the service has grpc.tls, give --tls or --tls-ca FILE; else check --addr.", e.Addr, message)
	}
	return fmt.Sprintf("the call to %s failed: %s", e.Addr, message)
}
