package redistest

import (
	"bytes"
	"context"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// Proxy stands between a router and a standalone server without TLS, and
// interferes with replies.
type Proxy struct {
	server       string
	interception atomic.Pointer[interception]
}

// An interception waits for a request, and then for its reply.
type interception struct {
	text      []byte
	intercept func() (deliver bool)
}

// NewProxy returns a proxy for the length of a test, and options that lead through it.
func NewProxy(t testing.TB, options redisconn.Options) (*Proxy, redisconn.Options) {
	t.Helper()
	listener, err := net.Listen("tcp", net.JoinHostPort(loopback, "0"))
	if err != nil {
		t.Fatal(err)
	}
	p := &Proxy{server: strings.TrimPrefix(options.URL, "redis://")}
	ctx, stop := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	workers.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			workers.Go(func() { p.serve(ctx, client) })
		}
	})
	t.Cleanup(func() {
		stop()
		listener.Close()
		workers.Wait()
	})
	options.URL = "redis://" + listener.Addr().String()
	return p, options
}

// LoseReply lets the next request that holds text take effect. It then calls
// meanwhile, and breaks the connection in place of the reply.
func (p *Proxy) LoseReply(text string, meanwhile func()) {
	p.interception.Store(&interception{[]byte(text), func() bool { meanwhile(); return false }})
}

// HoldReply keeps back the reply to the next request that holds text, until
// meanwhile returns. To the client this is as if it had been frozen.
func (p *Proxy) HoldReply(text string, meanwhile func()) {
	p.interception.Store(&interception{[]byte(text), func() bool { meanwhile(); return true }})
}

func (p *Proxy) serve(ctx context.Context, client net.Conn) {
	defer client.Close()
	server, err := net.Dial("tcp", p.server)
	if err != nil {
		return
	}
	defer server.Close()
	defer context.AfterFunc(ctx, func() { server.Close() })()

	var armed atomic.Pointer[interception]
	go pump(server, client, func(request []byte) bool {
		if t := p.interception.Load(); t != nil && bytes.Contains(request, t.text) && p.interception.CompareAndSwap(t, nil) {
			armed.Store(t)
		}
		return true
	})
	pump(client, server, func([]byte) bool {
		t := armed.Swap(nil)
		return t == nil || t.intercept()
	})
}

// pump copies until either side fails, or pass says no.
func pump(to, from net.Conn, pass func([]byte) bool) {
	defer to.Close()
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		if err != nil || !pass(buffer[:n]) {
			return
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}
