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

// An engine carries requests to one origin, under the contract of package h2.
type engine interface {
	RoundTrip(ctx context.Context, req *h2.Request, resp *h2.Response) error
	// CloseIdle closes the connections as they fall idle.
	CloseIdle()
}

func newEngine(at origin, o *Options) engine {
	dial := func(ctx context.Context) (net.Conn, error) { return dialOrigin(ctx, at, o) }
	return newNetHTTP(at, dial)
}

// dialOrigin returns a connection that is ready for the HTTP/2 preface.
func dialOrigin(ctx context.Context, at origin, o *Options) (net.Conn, error) {
	dialer := &net.Dialer{Timeout: o.Timeout}
	if !at.secure {
		return dialer.DialContext(ctx, "tcp", at.addr)
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if o.TLS != nil {
		config = o.TLS().Clone()
	}
	config.NextProtos = []string{"h2"}
	conn, err := (&tls.Dialer{NetDialer: dialer, Config: config}).DialContext(ctx, "tcp", at.addr)
	if err != nil {
		return nil, err
	}
	if conn.(*tls.Conn).ConnectionState().NegotiatedProtocol != "h2" {
		_ = conn.Close()
		return nil, errors.New("the peer does not offer HTTP/2 in its TLS handshake")
	}
	return conn, nil
}
