package sbi

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"time"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

const (
	// A connection that is silent for pingAfter gets a PING, and is given up
	// if it then stays silent for pingTimeout.
	pingAfter   = 5 * time.Second
	pingTimeout = 5 * time.Second
	// idleTimeout closes a connection that carries no requests.
	idleTimeout = 5 * time.Minute
)

// A conn is an HTTP/2 connection of either engine. [h2.Conn] states the contract.
type conn interface {
	RoundTrip(ctx context.Context, req *h2.Request, resp *h2.Response) error
	Usable() bool
	Drain()
}

// connect opens a connection with the engine that the options name.
func connect(at origin, o *Options) (conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), o.Timeout)
	defer cancel()
	socket, err := dial(ctx, at, o.TLS)
	if err != nil {
		return nil, err
	}
	config := h2.Config{
		Scheme: at.scheme(), Authority: at.authority,
		MaxHeaderSize: MaxHeaderSize, MaxBodySize: MaxBodySize,
		PingAfter: pingAfter, PingTimeout: pingTimeout, IdleTimeout: idleTimeout,
	}
	if o.Engine == EngineNetHTTP {
		return newNetHTTPConn(ctx, socket, at.addr, config)
	}
	return h2.NewConn(socket, config), nil
}

// dial returns a socket that is ready for the HTTP/2 preface.
func dial(ctx context.Context, at origin, newTLS func() *tls.Config) (net.Conn, error) {
	dialer := new(net.Dialer)
	if !at.secure {
		return dialer.DialContext(ctx, "tcp", at.addr)
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if newTLS != nil {
		config = newTLS().Clone()
	}
	config.NextProtos = []string{"h2"}
	socket, err := (&tls.Dialer{NetDialer: dialer, Config: config}).DialContext(ctx, "tcp", at.addr)
	if err != nil {
		return nil, err
	}
	if socket.(*tls.Conn).ConnectionState().NegotiatedProtocol != "h2" {
		_ = socket.Close()
		return nil, errors.New("the peer does not offer HTTP/2 in its TLS handshake")
	}
	return socket, nil
}
