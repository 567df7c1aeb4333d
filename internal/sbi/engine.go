package sbi

import (
	"cmp"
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

	// Of an origin's unfinished answers, what lies beyond the ordinaryAnswer
	// octets of each may add up to maxUnfinished.
	ordinaryAnswer = 64 << 10
	maxUnfinished  = 16 << 20
)

// A conn is an HTTP/2 connection of either engine. [h2.Conn] states the contract.
type conn interface {
	RoundTrip(ctx context.Context, req *h2.Request, resp *h2.Response) error
	Usable() bool
	Drain()
}

// connect opens a connection with the engine that the options name.
func connect(at origin, o *Options, unfinished *h2.Budget) (conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), o.Timeout)
	defer cancel()
	socket, err := dial(ctx, at, o)
	if err != nil {
		return nil, err
	}
	config := h2.Config{
		Scheme: at.scheme(), Authority: at.authority,
		MaxHeaderSize: MaxHeaderSize, MaxBodySize: MaxBodySize, Unfinished: unfinished,
		PingAfter: pingAfter, PingTimeout: pingTimeout, IdleTimeout: idleTimeout,
	}
	if o.Engine == EngineNetHTTP {
		return newNetHTTPConn(ctx, socket, at.addr, config)
	}
	return h2.NewConn(socket, config), nil
}

// dial returns a socket that is ready for the HTTP/2 preface.
func dial(ctx context.Context, at origin, o *Options) (net.Conn, error) {
	open := o.Dial
	if open == nil {
		open = new(net.Dialer).DialContext
	}
	socket, err := open(ctx, "tcp", at.addr)
	if err != nil || !at.secure {
		return socket, err
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if o.TLS != nil {
		config = o.TLS().Clone()
	}
	config.NextProtos, config.ServerName = []string{"h2"}, cmp.Or(config.ServerName, at.host)
	secured := tls.Client(socket, config)
	if err = secured.HandshakeContext(ctx); err == nil && secured.ConnectionState().NegotiatedProtocol != "h2" {
		err = errors.New("the peer does not offer HTTP/2 in its TLS handshake")
	}
	if err != nil {
		_ = socket.Close()
		return nil, err
	}
	return secured, nil
}
