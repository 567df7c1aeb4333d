package sbi

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/net/netutil"
)

// Limits of a [Server].
const (
	// DefaultMaxStreams bounds the requests in progress on one connection.
	DefaultMaxStreams = 1000
	// DefaultMaxRequests bounds them on all connections together. Above it the
	// answer is 503 NF_CONGESTION.
	DefaultMaxRequests = 4096
	// MaxServerConns bounds the connections; further ones wait to be accepted.
	MaxServerConns = 4096
	// DefaultReadTimeout bounds the arrival of a request, body included.
	DefaultReadTimeout = 10 * time.Second
	// MaxHeaderSize bounds the headers of a request or an answer, in octets.
	MaxHeaderSize = 32 << 10
)

const (
	// A connection is closed if a write takes serverTimeout. TCP's keep-alive finds a
	// dead peer, and no PING is sent: Open5GS does not read a connection that is idle.
	serverTimeout = 15 * time.Second
	// serverIdleTimeout is long because Open5GS may lose a request to a
	// connection that is closing.
	serverIdleTimeout = time.Hour
)

// ServerOptions configure a [Server]. The zero value serves cleartext.
type ServerOptions struct {
	// TLS, if not nil, is used for every connection. It must offer "h2", and
	// decides whether client certificates are required.
	TLS *tls.Config
	// MaxStreams defaults to [DefaultMaxStreams].
	MaxStreams int
	// MaxRequests defaults to [DefaultMaxRequests].
	MaxRequests int
	// ReadTimeout defaults to [DefaultReadTimeout]. An answer waits a fifth of
	// it for the rest of a body that the handler has not read.
	ReadTimeout time.Duration
	// ErrorLog is told of failed handshakes and panics; nil discards them.
	ErrorLog *log.Logger
}

// A Server speaks HTTP/2, with TLS or with prior knowledge, and HTTP/1.1 for
// people with curl.
type Server struct {
	http *http.Server
	tls  *tls.Config
}

// NewServer returns a server for handler, which should read requests with
// [ReadBody] or [ReadAll].
func NewServer(handler http.Handler, o ServerOptions) *Server {
	var protocols http.Protocols
	protocols.SetHTTP1(true)
	protocols.SetHTTP2(true)
	protocols.SetUnencryptedHTTP2(true)
	maxRequests, readTimeout := cmp.Or(o.MaxRequests, DefaultMaxRequests), cmp.Or(o.ReadTimeout, DefaultReadTimeout)
	return &Server{tls: o.TLS, http: &http.Server{
		Handler:        discardUnread(limitRequests(handler, maxRequests), maxRequests, readTimeout/5),
		Protocols:      &protocols,
		ReadTimeout:    readTimeout,
		IdleTimeout:    serverIdleTimeout,
		MaxHeaderBytes: MaxHeaderSize,
		ErrorLog:       cmp.Or(o.ErrorLog, log.New(io.Discard, "", 0)),
		HTTP2: &http.HTTP2Config{
			MaxConcurrentStreams: cmp.Or(o.MaxStreams, DefaultMaxStreams),
			MaxReadFrameSize:     16 << 10,
		},
	}}
}

func limitRequests(next http.Handler, limit int) http.Handler {
	var inProgress atomic.Int64
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer inProgress.Add(-1)
		if inProgress.Add(1) > int64(limit) {
			w.Header().Set("Retry-After", "1")
			WriteProblem(w, NewProblem(http.StatusServiceUnavailable, CauseNFCongestion, "too many requests are in progress"))
			return
		}
		growStack(0)
		next.ServeHTTP(w, r)
	})
}

// growStack gives a request's new goroutine the stack that it will need, while
// there are few frames to move. Left alone, that happens deep in the JSON decoder.
//
//go:noinline
func growStack(index uint8) byte {
	var frame [8 << 10]byte
	return frame[index]
}

// Serve answers on listener, and closes it. It returns nil once
// [Server.Shutdown] or [Server.Close] has been called.
func (s *Server) Serve(listener net.Listener) error {
	listener = bufferedListener{netutil.LimitListener(listener, MaxServerConns)}
	if s.tls != nil {
		listener = tls.NewListener(listener, s.tls)
	}
	if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Shutdown sends GOAWAY on every connection and waits for the requests in
// progress. When ctx ends first, it cuts them off and returns ctx's error.
func (s *Server) Shutdown(ctx context.Context) error {
	// net/http sends GOAWAY once for each call, and so would wait for ever for a
	// connection whose preface arrives a moment later.
	const again = 250 * time.Millisecond
	for {
		round, cancel := context.WithTimeout(ctx, again)
		err := s.http.Shutdown(round)
		cancel()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded):
			return errors.Join(err, s.Close())
		}
	}
}

// Close drops all connections at once.
func (s *Server) Close() error { return s.http.Close() }
