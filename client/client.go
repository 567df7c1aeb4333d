package client

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

const (
	// A silent connection is probed after keepaliveTime, and given up after keepaliveTimeout more.
	keepaliveTime    = 10 * time.Second
	keepaliveTimeout = 5 * time.Second
	// connectTimeout bounds a connection's handshake, and that of a stream.
	connectTimeout = 5 * time.Second
	// The pause before another attempt doubles from minPause to maxPause.
	minPause = 20 * time.Millisecond
	maxPause = 2 * time.Second
	// A fixed flow control window spares the pings with which gRPC would measure one.
	flowWindow = 1 << 20
)

// Client is a connection to the router. It is safe for concurrent use.
type Client struct {
	pb.RouterServiceClient
	// Admin needs the operator's credential, if the router asks for any.
	Admin pb.AdminServiceClient

	close  func() error
	closed context.Context // ends with Close
	// renewsToken is set if a token that is refused now may be replaced in its file.
	renewsToken bool
}

// New returns a client that uses conn, such as the connection to a router in
// the same process. [Client.Close] does not close conn.
func New(conn grpc.ClientConnInterface) *Client { return newClient(conn, func() error { return nil }) }

func newClient(conn grpc.ClientConnInterface, closeConn func() error) *Client {
	closed, cancel := context.WithCancel(context.Background())
	return &Client{
		RouterServiceClient: pb.NewRouterServiceClient(conn), Admin: pb.NewAdminServiceClient(conn),
		closed: closed, close: func() error {
			cancel()
			return closeConn()
		},
	}
}

// Option changes how [Dial] connects.
type Option func(*settings)

type settings struct {
	transport   credentials.TransportCredentials
	others      []string
	extra       []grpc.DialOption
	renewsToken bool
}

// WithTLS secures the connection. With a certificate in config, the router takes
// its name as that of the node.
func WithTLS(config *tls.Config) Option {
	return func(s *settings) { s.transport = credentials.NewTLS(config) }
}

// WithToken sends a bearer token with every call. Without [WithTLS] it travels in clear.
func WithToken(token string) Option {
	return WithDialOptions(grpc.WithPerRPCCredentials(bearerOf(token)))
}

// WithReplicas names further replicas, as HOST:PORT. The first that answers is used.
func WithReplicas(addresses ...string) Option {
	return func(s *settings) { s.others = append(s.others, addresses...) }
}

// WithDialOptions passes options on to gRPC. They override this package's.
func WithDialOptions(options ...grpc.DialOption) Option {
	return func(s *settings) { s.extra = append(s.extra, options...) }
}

// Dial returns a client of the router at HOST:PORT. A name with several
// addresses stands for several replicas. The first call connects.
func Dial(address string, options ...Option) (*Client, error) {
	s := settings{transport: insecure.NewCredentials()}
	for _, option := range options {
		option(&s)
	}
	var replicas resolver.State
	for _, replica := range append([]string{address}, s.others...) {
		if _, port, err := net.SplitHostPort(replica); err != nil || port == "" || strings.Contains(replica, "/") {
			return nil, fmt.Errorf("the address %q is not HOST:PORT", replica)
		}
		replicas.Addresses = append(replicas.Addresses, resolver.Address{Addr: replica, ServerName: replica})
	}
	target, dialOptions := "dns:///"+address, s.dialOptions()
	if len(s.others) > 0 {
		list := manual.NewBuilderWithScheme("amf-router")
		list.InitialState(replicas)
		target, dialOptions = list.Scheme()+":///"+address, append(dialOptions, grpc.WithResolvers(list))
	}
	conn, err := grpc.NewClient(target, dialOptions...)
	if err != nil {
		return nil, fmt.Errorf("connect to %s: %w", address, err)
	}
	c := newClient(conn, conn.Close)
	c.renewsToken = s.renewsToken
	return c, nil
}

func (s *settings) dialOptions() []grpc.DialOption {
	return append([]grpc.DialOption{
		grpc.WithTransportCredentials(s.transport),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: keepaliveTime, Timeout: keepaliveTimeout}),
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: minPause, Multiplier: 2, Jitter: 0.2, MaxDelay: maxPause},
			MinConnectTimeout: connectTimeout,
		}),
		grpc.WithStaticStreamWindowSize(flowWindow),
		grpc.WithStaticConnWindowSize(flowWindow),
		grpc.WithDisableServiceConfig(), // a retry policy from DNS could repeat an uplink
	}, s.extra...)
}

// Close ends the connection, and with it every call and node that uses it.
func (c *Client) Close() error { return c.close() }

// bearer is the metadata that carries a token.
type bearer map[string]string

func bearerOf(token string) bearer { return bearer{"authorization": "Bearer " + token} }

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return b, nil
}

func (bearer) RequireTransportSecurity() bool { return false }

// The failures of a [Node] that are not the router's refusals.
var (
	// ErrStreamBroken means that a request was sent, and its answer will not
	// come. It may have been carried out or not, so it must not be sent again.
	ErrStreamBroken = errors.New("the stream broke before the answer came")
	// ErrStopped means that [Node.Run] has returned. The request was not sent.
	ErrStopped = errors.New("the node has stopped")
)

// ReasonOf returns the router's reason for an error, or ERROR_REASON_UNSPECIFIED
// if the error is not one of the router's.
func ReasonOf(err error) pb.ErrorReason { return pb.ReasonOf(err) }
