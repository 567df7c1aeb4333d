package sbi

import (
	"errors"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// testTimeout is a time-out that no passing test reaches.
const testTimeout = 30 * time.Second

// A rig runs a test on one engine.
type rig struct {
	*testing.T
	engine Engine
}

var engines = map[string]Engine{"framer": EngineFramer, "nethttp": EngineNetHTTP}

func onBothEngines(t *testing.T, test func(rig)) {
	t.Parallel()
	for name, engine := range engines {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(rig{t, engine})
		})
	}
}

func (t rig) client(o Options) *Client {
	t.Helper()
	if o.Engine = t.engine; o.Timeout == 0 {
		o.Timeout = testTimeout
	}
	c, err := NewClient(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func post(url string) *Request {
	return &Request{Method: http.MethodPost, URL: url, ContentType: MediaJSON, Body: []byte(`{}`), NFType: "SMF", Service: "nsmf-pdusession"}
}

func (t rig) wantStatus(c *Client, req *Request, status int) Response {
	t.Helper()
	resp, err := c.Do(t.Context(), req)
	if err != nil || resp.Status != status {
		t.Errorf("got status %d and error %v, want status %d", resp.Status, err, status)
	}
	return resp
}

// wantNotSent expects an error that matches ErrNotSent, and reason if not nil.
func (t rig) wantNotSent(c *Client, req *Request, reason error) {
	t.Helper()
	if _, err := c.Do(t.Context(), req); !errors.Is(err, ErrNotSent) || reason != nil && !errors.Is(err, reason) {
		t.Errorf("got error %v, want ErrNotSent and %v", err, reason)
	}
}

// wantUncertain expects an error that does not match ErrNotSent, and matches reason if not nil.
func (t rig) wantUncertain(c *Client, req *Request, reason error) {
	t.Helper()
	if _, err := c.Do(t.Context(), req); err == nil || errors.Is(err, ErrNotSent) || reason != nil && !errors.Is(err, reason) {
		t.Errorf("got error %v, want one that may have been processed, and %v", err, reason)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(testTimeout); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("timed out waiting for " + what)
		}
	}
}

// A mock is a Server on a loopback port that counts what reaches it.
type mock struct {
	*Server
	addr, url       string
	conns, requests atomic.Int32
}

func newMock(t testing.TB, handler http.HandlerFunc) *mock {
	return newMockAt(t, "127.0.0.1:0", ServerOptions{}, handler)
}

func newMockAt(t testing.TB, addr string, o ServerOptions, handler http.HandlerFunc, tune ...func(*http.Server)) *mock {
	t.Helper()
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	m := &mock{addr: listener.Addr().String()}
	if m.url = "http://" + m.addr; o.TLS != nil {
		m.url = "https://" + m.addr
	}
	m.Server = NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		m.requests.Add(1)
		handler(w, r)
	}), o)
	m.http.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			m.conns.Add(1)
		}
	}
	for _, f := range tune {
		f(m.http)
	}
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := m.Serve(listener); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(func() {
		_ = m.Close()
		serving.Wait()
	})
	return m
}

func noContent(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) }

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func echo(w http.ResponseWriter, r *http.Request) {
	data, problem := ReadAll(r, MaxBodySize)
	if problem != nil {
		WriteProblem(w, problem)
		return
	}
	Write(w, http.StatusOK, r.Header.Get("Content-Type"), data)
}

// refusingURL is a port of the test's own on which nothing listens: the near
// end of a connection to a mock.
func refusingURL(t testing.TB) string {
	t.Helper()
	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}}
	conn, err := dialer.Dial("tcp", newMock(t, noContent).addr)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return "http://" + conn.LocalAddr().String()
}

func allowList(t testing.TB, entries ...string) *AllowList {
	t.Helper()
	l, err := ParseAllowList(entries...)
	if err != nil {
		t.Fatal(err)
	}
	return l
}
