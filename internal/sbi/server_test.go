package sbi

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/net/http2"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func echoParsed(w http.ResponseWriter, r *http.Request) {
	body, problem := ReadBody(r)
	if problem != nil {
		WriteProblem(w, problem)
		return
	}
	WriteBody(w, http.StatusOK, body)
}

// endless is a body of no announced length and no end.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func standardClient(t testing.TB, http2 bool) *http.Client {
	transport := &http.Transport{Protocols: new(http.Protocols)}
	transport.Protocols.SetUnencryptedHTTP2(http2)
	transport.Protocols.SetHTTP1(!http2)
	t.Cleanup(transport.CloseIdleConnections)
	return &http.Client{Transport: transport}
}

func TestReadBody(t *testing.T) {
	m, slow := newMock(t, echoParsed), newMockAt(t, "127.0.0.1:0", ServerOptions{ReadTimeout: 200 * time.Millisecond}, echoParsed)
	stalled, stop := io.Pipe()
	defer stop.Close()
	for name, c := range map[string]struct {
		url, contentType string
		body             io.Reader
		http2            bool
		want             int
	}{
		"HTTP/2":       {m.url, related, strings.NewReader(plain), true, http.StatusOK},
		"HTTP/1.1":     {m.url, related, strings.NewReader(plain), false, http.StatusOK},
		"at the limit": {m.url, MediaJSON, strings.NewReader(strings.Repeat(" ", MaxRequestSize)), true, http.StatusOK},
		"announced":    {m.url, MediaJSON, strings.NewReader(strings.Repeat(" ", MaxRequestSize+1)), true, http.StatusRequestEntityTooLarge},
		"endless":      {m.url, MediaJSON, endless{}, true, http.StatusRequestEntityTooLarge},
		"stalled":      {slow.url, MediaJSON, stalled, true, http.StatusRequestTimeout},
		"text":         {m.url, "text/plain", strings.NewReader("a"), true, http.StatusUnsupportedMediaType},
		"cut short":    {m.url, related, strings.NewReader(jsonPart), true, http.StatusBadRequest},
	} {
		resp, err := standardClient(t, c.http2).Post(c.url, c.contentType, c.body)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		_ = resp.Body.Close()
		if isProblem := resp.Header.Get("Content-Type") == MediaProblem; resp.StatusCode != c.want || isProblem != (c.want != http.StatusOK) {
			t.Errorf("%s: got %s as %s, want %d", name, resp.Status, resp.Header.Get("Content-Type"), c.want)
		}
	}
}

func TestServerRefusesAboveItsBound(t *testing.T) {
	r := rig{t, EngineFramer}
	m, c := newMockAt(t, "127.0.0.1:0", ServerOptions{MaxRequests: 1}, hang), r.client(Options{})
	go c.Do(t.Context(), post(m.url)) //nolint:errcheck // it hangs until the test ends
	eventually(t, "the first request", func() bool { return m.requests.Load() == 1 })
	if resp := r.wantStatus(c, post(m.url), http.StatusServiceUnavailable); resp.RetryAfter != time.Second {
		t.Errorf("got %+v", resp)
	}
}

// pipeListener has connections in memory, which a fake clock can wait for.
type pipeListener struct {
	net.Listener
	conns chan net.Conn
}

func (l pipeListener) Close() error { close(l.conns); return nil }

func (l pipeListener) Accept() (net.Conn, error) {
	if conn, open := <-l.conns; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func TestServerKeepsAnIdlePeerThatAnswersNoPing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server, listener := NewServer(http.NotFoundHandler(), ServerOptions{}), pipeListener{conns: make(chan net.Conn)}
		go server.Serve(listener) //nolint:errcheck // it serves until the test ends
		defer server.Close()
		peer, accepted := net.Pipe()
		listener.conns <- accepted
		go func() {
			_, _ = io.WriteString(peer, http2.ClientPreface) // a failure shows below
			_ = http2.NewFramer(peer, nil).WriteSettings()
		}()
		start := time.Now()
		_, _ = io.Copy(io.Discard, peer)
		if kept := time.Since(start); kept < serverIdleTimeout {
			t.Errorf("the connection was closed after %v", kept)
		}
	})
}

func TestWriteFallsBackOn500(t *testing.T) {
	unencodable, statusless := httptest.NewRecorder(), httptest.NewRecorder()
	WriteJSON(unencodable, http.StatusOK, func() {})
	WriteProblem(statusless, &ProblemDetails{Cause: "X"})
	if unencodable.Code != 500 || statusless.Code != 500 || statusless.Body.String() != `{"status":500,"cause":"X"}` {
		t.Errorf("got %d, and %d %s", unencodable.Code, statusless.Code, statusless.Body)
	}
}

func TestShutdownFinishesRequests(t *testing.T) {
	onBothEngines(t, func(t rig) {
		arrived, stopping, stopped := make(chan struct{}), make(chan struct{}), make(chan error)
		m := newMockAt(t, "127.0.0.1:0", ServerOptions{}, func(http.ResponseWriter, *http.Request) {
			close(arrived)
			<-stopping
		}, func(s *http.Server) { s.RegisterOnShutdown(sync.OnceFunc(func() { close(stopping) })) })
		go func() {
			<-arrived
			stopped <- m.Shutdown(t.Context())
		}()
		t.wantStatus(t.client(Options{}), post(m.url), http.StatusOK)
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
}

func TestShutdownSendsAwayAPeerThatIsStillConnecting(t *testing.T) {
	accepted, stopping := make(chan struct{}), make(chan struct{})
	m := newMockAt(t, "127.0.0.1:0", ServerOptions{}, hang, func(s *http.Server) {
		once := sync.OnceFunc(func() { close(accepted) })
		s.ConnState = func(net.Conn, http.ConnState) { once() }
		s.RegisterOnShutdown(sync.OnceFunc(func() { close(stopping) }))
	})
	conn, err := net.Dial("tcp", strings.TrimPrefix(m.url, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	go func() {
		<-stopping
		_, _ = io.WriteString(conn, http2.ClientPreface) // a server that has hung up has stopped too
		_ = http2.NewFramer(conn, conn).WriteSettings()
	}()
	<-accepted
	ctx, cancel := context.WithTimeout(t.Context(), testenv.Timeout)
	defer cancel()
	if err := m.Shutdown(ctx); err != nil {
		t.Error(err)
	}
}

func TestShutdownCutsOffWhenItsTimeIsUp(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
		cancel()
		hang(w, r)
	})
	stopped := make(chan error)
	context.AfterFunc(ctx, func() { stopped <- m.Shutdown(ctx) })
	r := rig{t, EngineFramer}
	r.wantUncertain(r.client(Options{}), post(m.url), nil)
	if err := <-stopped; !errors.Is(err, context.Canceled) {
		t.Errorf("Shutdown returned %v", err)
	}
}
