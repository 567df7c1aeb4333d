package sbi

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
	"github.com/amf-router/amf-router/internal/sbi/h2"
)

func TestRequestArrivesAsWritten(t *testing.T) {
	onBothEngines(t, func(t rig) {
		long := strings.Repeat("~", 20<<10) // needs CONTINUATION both ways
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			w.Header().Set("Location", "7")
			w.Header().Set("Cache-Control", r.Header.Get("X-Long"))
			Write(w, http.StatusCreated, "text/plain", fmt.Appendln(nil,
				r.Proto, r.Method, r.Host, r.RequestURI, r.UserAgent(), r.Header.Get("Content-Type"), r.ContentLength, string(body)))
		})
		c, req := t.client(Options{}), post(m.url+"/a/b%2Fc/urn:uuid:1?x=%7B#fragment")
		req.Header = []Param{{"X-Long", long}}
		for range 3 {
			resp := t.wantStatus(c, req, http.StatusCreated)
			if want := "HTTP/2.0 POST " + m.addr + " /a/b%2Fc/urn:uuid:1?x=%7B AMF application/json 2 {}\n"; string(resp.Body) != want {
				t.Errorf("the server saw %q, want %q", resp.Body, want)
			}
			if resp.Location != m.url+"/a/b%2Fc/7" || resp.CacheControl != long || resp.ContentType != "text/plain" {
				t.Errorf("Location %q, type %q, Cache-Control of %d octets", resp.Location, resp.ContentType, len(resp.CacheControl))
			}
		}
		if n := m.conns.Load(); n != 1 {
			t.Errorf("%d connections, want 1", n)
		}
	})
}

// echoLoad checks that each of many concurrent calls gets its own body back.
func (t rig) echoLoad(c *Client, url string, workers, each, size int) {
	var running sync.WaitGroup
	for worker := range workers {
		running.Go(func() {
			for i := 0; i < each && !t.Failed(); i++ {
				req := post(url)
				req.Body = bytes.Repeat(fmt.Appendf(nil, "%03d:%03d ", worker, i), size/8)
				if resp := t.wantStatus(c, req, http.StatusOK); !bytes.Equal(resp.Body, req.Body) {
					t.Errorf("call %d of worker %d got %d octets that are not its own", i, worker, len(resp.Body))
				}
			}
		})
	}
	running.Wait()
}

func TestFlowControl(t *testing.T) {
	onBothEngines(t, func(t rig) {
		narrow := newMockAt(t, "127.0.0.1:0", ServerOptions{}, echo, func(s *http.Server) {
			s.HTTP2.MaxReceiveBufferPerConnection, s.HTTP2.MaxReceiveBufferPerStream = 64<<10, 64<<10
		})
		// In all, more than the client's window for the connection.
		t.echoLoad(t.client(Options{}), narrow.url, 4, 5, 1<<20)
	})
}

func TestStreamLimit(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m := newMockAt(t, "127.0.0.1:0", ServerOptions{MaxStreams: 1}, echo)
		c := t.client(Options{})
		t.echoLoad(c, m.url, 1, 1, 8)
		t.echoLoad(c, m.url, 4, 20, 64)
		if n := m.requests.Load(); n != 81 {
			t.Errorf("the server handled %d requests", n)
		}
	})
}

func TestFullConnectionOpensAnother(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m := newMockAt(t, "127.0.0.1:0", ServerOptions{MaxStreams: 1}, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/hang" {
				hang(w, r)
			}
		})
		c := t.client(Options{})
		t.wantStatus(c, post(m.url), http.StatusOK) // now the limit is known
		ended := make(chan error, 1)
		go func() {
			_, err := c.Do(t.Context(), post(m.url+"/hang"))
			ended <- err
		}()
		eventually(t, "the hanging request", func() bool { return m.requests.Load() == 2 || len(ended) > 0 })
		if len(ended) > 0 {
			t.Fatal(<-ended)
		}
		t.wantStatus(c, post(m.url), http.StatusOK)
	})
}

func TestGoAwayAfterEveryRequest(t *testing.T) {
	onBothEngines(t, func(t rig) {
		closing := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Connection", "close")
			echo(w, r)
		})
		impatient := newMockAt(t, "127.0.0.1:0", ServerOptions{}, echo, func(s *http.Server) { s.IdleTimeout = time.Millisecond })
		for _, m := range []*mock{closing, impatient} {
			c := t.client(Options{})
			t.echoLoad(c, m.url, 1, 20, 64)
			t.echoLoad(c, m.url, 16, 10, 64)
			if n := m.requests.Load(); n != 180 {
				t.Errorf("the server handled %d requests, want each of 180 once", n)
			}
		}
	})
}

func TestPeerRestart(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m, c := newMock(t, noContent), t.client(Options{})
		t.wantStatus(c, post(m.url), http.StatusNoContent)
		_ = m.Close()
		pooled := (*c.peers.get(m.url).conns.conns.Load())[0]
		eventually(t, "the client to notice", func() bool { return !pooled.Usable() })
		t.wantStatus(c, post(newMockAt(t, m.addr, ServerOptions{}, noContent).url), http.StatusNoContent)
	})
}

func TestCancelResetsTheStream(t *testing.T) {
	onBothEngines(t, func(t rig) {
		ctx, cancel := context.WithCancel(t.Context())
		reset := make(chan struct{})
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/hang" {
				cancel()
				hang(w, r)
				close(reset)
			}
		})
		c := t.client(Options{})
		if _, err := c.Do(ctx, post(m.url+"/hang")); !errors.Is(err, context.Canceled) || errors.Is(err, ErrNotSent) {
			t.Errorf("got %v, want a cancellation that may have been processed", err)
		}
		<-reset
		if _, err := c.Do(ctx, post(m.url)); !errors.Is(err, ErrNotSent) {
			t.Errorf("with a context that had ended: %v", err)
		}
		t.wantStatus(c, post(m.url), http.StatusOK)
		if m.conns.Load() != 1 || m.requests.Load() != 2 {
			t.Errorf("%d connections and %d requests, want 1 and 2", m.conns.Load(), m.requests.Load())
		}
	})
}

func TestAnswerTooLarge(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			size := MaxBodySize + 1
			switch r.URL.Path {
			case "/announced":
				w.Header().Set("Content-Length", fmt.Sprint(size))
			case "/fits":
				size--
			}
			Write(w, http.StatusOK, MediaJSON, make([]byte, size))
		})
		c := t.client(Options{})
		t.wantUncertain(c, post(m.url+"/announced"), ErrTooLarge)
		t.wantUncertain(c, post(m.url+"/unannounced"), ErrTooLarge)
		if resp := t.wantStatus(c, post(m.url+"/fits"), http.StatusOK); len(resp.Body) != MaxBodySize {
			t.Errorf("got %d octets", len(resp.Body))
		}
	})
}

func TestStalledAnswersShareABudget(t *testing.T) {
	onBothEngines(t, func(t rig) {
		const size, fitting, calls = MaxBodySize, maxUnfinished / (MaxBodySize - ordinaryAnswer), 12
		large := make([]byte, size)
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			switch r.URL.Path {
			case "/ordinary":
				Write(w, http.StatusOK, MediaJSON, large[:ordinaryAnswer])
			case "/whole":
				Write(w, http.StatusOK, MediaJSON, large)
			default:
				Write(w, http.StatusOK, MediaJSON, large)
				hang(w, r)
			}
		})
		c, ended := t.client(Options{}), make(chan error, calls)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		for range calls {
			go func() {
				_, err := c.Do(ctx, post(m.url))
				ended <- err
			}()
		}
		for range calls - fitting {
			if err := <-ended; !errors.Is(err, h2.ErrOverBudget) || errors.Is(err, ErrNotSent) {
				t.Fatalf("got %v, want a call that was sent and is over the budget", err)
			}
		}
		t.wantStatus(c, post(m.url+"/ordinary"), http.StatusOK)

		cancel()
		for range fitting {
			<-ended
		}
		for range fitting + 1 { // each gives back what it took
			t.wantStatus(c, post(m.url+"/whole"), http.StatusOK)
		}
	})
}

func TestAnswerBeforeTheWholeRequest(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			_, problem := ReadBody(r)
			WriteProblem(w, problem)
		})
		req := post(m.url)
		req.Body = make([]byte, maxDiscarded+1)
		t.wantStatus(t.client(Options{}), req, http.StatusRequestEntityTooLarge)
	})
}

func TestMutualTLS(t *testing.T) {
	onBothEngines(t, func(t rig) {
		ca := tlstest.NewCA(t)
		listen := func(hosts ...string) *mock {
			config, err := ca.Source(t, "smf", hosts...).Server(tls.RequireAndVerifyClientCert)
			if err != nil {
				t.Fatal(err)
			}
			return newMockAt(t, "127.0.0.1:0", ServerOptions{TLS: config}, func(w http.ResponseWriter, r *http.Request) {
				Write(w, http.StatusOK, "", []byte(r.Proto+" "+r.TLS.PeerCertificates[0].Subject.CommonName))
			})
		}
		m, c := listen(), t.client(Options{TLS: ca.Source(t, "amf").Client})
		if resp := t.wantStatus(c, post(m.url), http.StatusOK); string(resp.Body) != "HTTP/2.0 amf" {
			t.Errorf("the server saw %q", resp.Body)
		}

		t.wantNotSent(c, post(listen("another.test").url), nil)
		t.wantNotSent(t.client(Options{TLS: tlstest.NewCA(t).Source(t, "amf").Client}), post(m.url), nil)
		anonymous, err := tlsfile.Load(tlsfile.Files{CA: ca.File}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := t.client(Options{TLS: anonymous.Client}).Do(t.Context(), post(m.url)); err == nil || m.requests.Load() != 1 {
			t.Errorf("without a client certificate: error %v, %d requests in all", err, m.requests.Load())
		}
	})
}

func TestCloseLetsCallsFinish(t *testing.T) {
	onBothEngines(t, func(t rig) {
		c := t.client(Options{})
		m := newMock(t, func(http.ResponseWriter, *http.Request) { c.Close() })
		t.wantStatus(c, post(m.url), http.StatusOK)
		t.wantNotSent(c, post(m.url), ErrClosed)
	})
}
