package h2

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"

	"github.com/amf-router/amf-router/internal/sbi/h2/h2test"
)

// What both engines must do is tested in package sbi. Here is the rest.

var testConfig = Config{
	Scheme: "http", Authority: "smf.test", MaxHeaderSize: 1 << 10, MaxBodySize: 1 << 10, Unfinished: &Budget{Exempt: 1 << 10},
	PingAfter: time.Minute, PingTimeout: time.Minute, IdleTimeout: time.Hour,
}

func dial(t *testing.T, script func(*h2test.Peer), settings ...http2.Setting) *Conn {
	t.Helper()
	socket, err := net.Dial("tcp", h2test.Listen(t, script, settings...))
	if err != nil {
		t.Fatal(err)
	}
	c := NewConn(socket, testConfig)
	t.Cleanup(c.Drain)
	return c
}

func send(c *Conn, timeout time.Duration) error {
	req := Request{Method: "POST", Path: "/", Body: []byte("{}"), Deadline: time.Now().Add(timeout)}
	return c.RoundTrip(context.Background(), &req, new(Response))
}

// A wire is a socket in memory. Its peer sends what the test writes to far, and
// reads at once unless stalled.
type wire struct {
	net.Conn
	far    net.Conn
	stall  sync.WaitGroup
	writes atomic.Int32
	broken atomic.Bool
}

func newWire() (*Conn, *wire) {
	w := new(wire)
	w.Conn, w.far = net.Pipe()
	return NewConn(w, testConfig), w
}

func (w *wire) Write(p []byte) (int, error) {
	if w.broken.Load() {
		return 0, io.ErrClosedPipe
	}
	w.writes.Add(1)
	w.stall.Wait()
	return len(p), nil
}

func (w *wire) frames() *http2.Framer { return http2.NewFramer(w.far, nil) }

func TestDeadlinesAreKeptInAnyOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, _ := newWire()
		defer c.Drain()
		var running sync.WaitGroup
		for _, timeout := range []time.Duration{40 * time.Second, time.Second, 3 * time.Second} {
			running.Go(func() {
				start := time.Now()
				if err := send(c, timeout); !errors.Is(err, context.DeadlineExceeded) || time.Since(start) != timeout {
					t.Errorf("a time-out of %v ended after %v with %v", timeout, time.Since(start), err)
				}
			})
			synctest.Wait()
		}
		running.Wait()
	})
}

func TestSilentPeerIsGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, w := newWire()
		err := send(c, time.Hour)
		if err == nil || !strings.Contains(err.Error(), "PING") || errors.Is(err, ErrNotSent) || c.Usable() || w.writes.Load() != 2 {
			t.Errorf("got %v after %d writes, want a request and a PING", err, w.writes.Load())
		}
	})
}

func TestIdleConnectionLastsUntilItsTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, w := newWire()
		start := time.Now()
		for _ = w.frames().WriteSettings(); w.frames().WritePing(true, [8]byte{}) == nil; {
			time.Sleep(time.Second)
		}
		if lasted := time.Since(start); c.Usable() || lasted < time.Hour || lasted > time.Hour+time.Minute {
			t.Errorf("it lasted %v", lasted)
		}
	})
}

func TestReadyRequestsShareAWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, w := newWire()
		w.stall.Add(1)
		for range 50 {
			go send(c, time.Minute) //nolint:errcheck // no answer is played
			synctest.Wait()
		}
		w.stall.Done()
		synctest.Wait()
		if n := w.writes.Load(); n != 2 {
			t.Errorf("%d writes, want one for the first request and one for the rest", n)
		}
		_ = w.far.Close()
	})
}

func TestOnlyUnwrittenRequestsAreDeclined(t *testing.T) {
	for name, fail := range map[string]func(*wire){
		"the peer closes": func(w *wire) { _ = w.far.Close(); synctest.Wait() },
		"a write fails":   func(w *wire) { w.broken.Store(true) },
	} {
		synctest.Test(t, func(t *testing.T) {
			c, w := newWire()
			w.stall.Add(1)
			written, buffered := make(chan error), make(chan error)
			for _, result := range []chan error{written, buffered} {
				go func() { result <- send(c, time.Minute) }()
				synctest.Wait()
			}
			_ = w.frames().WriteSettings()
			synctest.Wait()
			fail(w)
			w.stall.Done()
			if err := <-written; err == nil || errors.Is(err, ErrNotSent) {
				t.Errorf("%s: the written request got %v", name, err)
			}
			if err := <-buffered; !errors.Is(err, ErrDeclined) {
				t.Errorf("%s: the buffered request got %v", name, err)
			}
		})
	}
}

func TestPeerThatPingsAndDoesNotReadIsDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, w := newWire()
		w.stall.Add(1)
		defer w.stall.Done()
		var pings bytes.Buffer
		for frames := http2.NewFramer(&pings, nil); pings.Len() < maxBacklog/8; {
			_ = frames.WritePing(false, [8]byte{})
		}
		_ = w.frames().WriteSettings()
		for range 20 {
			_, _ = w.far.Write(pings.Bytes())
		}
		if c.Usable() {
			t.Error("the acknowledgements pile up without bound")
			c.Drain()
		}
	})
}

func TestPeerOfAnotherProtocol(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, w := newWire()
		time.AfterFunc(time.Second, func() { _, _ = io.WriteString(w.far, "HTTP/1.1 400 Bad Request\r\n\r\n") })
		if err := send(c, time.Minute); !errors.Is(err, ErrNotSent) || errors.Is(err, ErrDeclined) || !strings.Contains(err.Error(), "HTTP/2") {
			t.Errorf("got %v", err)
		}
	})
}

func TestLastStreamID(t *testing.T) {
	c := dial(t, (*h2test.Peer).Serve)
	c.mu.Lock()
	c.nextID = maxStreamID
	c.mu.Unlock()
	if first, second := send(c, time.Minute), send(c, time.Minute); first != nil || !errors.Is(second, ErrNoRoom) || c.Usable() {
		t.Errorf("got %v, then %v", first, second)
	}
}

func TestPeerWithoutAHeaderTable(t *testing.T) {
	c := dial(t, func(p *h2test.Peer) {
		p.Headers(p.Request(), true, ":status", "204")
		p.ReadMetaHeaders = hpack.NewDecoder(0, nil)
		p.Serve()
	}, http2.Setting{ID: http2.SettingHeaderTableSize, Val: 0})
	for range 3 {
		if err := send(c, time.Minute); err != nil {
			t.Fatal(err)
		}
	}
}

func TestLiteralOfAnyLength(t *testing.T) {
	for _, n := range []int{0, 126, 127, 128, 254, 255, 20000} {
		c, want := new(Conn), strings.Repeat("7", n)
		c.literal(staticPath, want)
		c.literal(staticContentLength, want)
		fields, err := hpack.NewDecoder(0, nil).DecodeFull(c.block.Bytes())
		if err != nil || len(fields) != 2 || fields[0].Name != ":path" || fields[1].Name != "content-length" || fields[1].Value != want {
			t.Errorf("%d octets: got %.40v, %v", n, fields, err)
		}
	}
}

// FuzzPeer holds that whatever a peer sends, a request ends, within the limits.
func FuzzPeer(f *testing.F) {
	var seed bytes.Buffer
	frames := http2.NewFramer(&seed, nil)
	for _, write := range []func() error{
		func() error { return frames.WriteSettings(http2.Setting{ID: http2.SettingInitialWindowSize, Val: 1}) },
		func() error { return frames.WriteWindowUpdate(1, 5) },
		func() error {
			return frames.WriteHeaders(http2.HeadersFrameParam{StreamID: 1, BlockFragment: []byte{0x88}})
		},
		func() error { return frames.WriteContinuation(1, true, []byte{0x5c, 1, '2'}) },
		func() error { return frames.WriteGoAway(1, 0, nil) },
		func() error { return frames.WriteData(1, true, []byte("{}")) },
		func() error { return frames.WriteRSTStream(1, http2.ErrCodeRefusedStream) },
	} {
		if err := write(); err != nil {
			f.Fatal(err)
		}
		f.Add(bytes.Clone(seed.Bytes()))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		synctest.Test(t, func(t *testing.T) {
			c, w := newWire()
			defer c.Drain()
			time.AfterFunc(time.Second, func() { _, _ = w.far.Write(data) })
			req, resp := Request{Method: "POST", Path: "/", Body: make([]byte, 70000), Deadline: time.Now().Add(time.Minute)}, Response{}
			if err := c.RoundTrip(t.Context(), &req, &resp); err == nil && resp.Status < 200 || len(resp.Body) > testConfig.MaxBodySize {
				t.Errorf("got %+v, %v", resp, err)
			}
		})
	})
}

func TestStreamErrorFailsOneRequest(t *testing.T) {
	for name, fault := range map[string]func(p *h2test.Peer, stream uint32){
		"a window update of zero": func(p *h2test.Peer, stream uint32) {
			_ = p.WriteRawFrame(http2.FrameWindowUpdate, 0, stream, make([]byte, 4))
		},
		"a window overflow": func(p *h2test.Peer, stream uint32) { _ = p.WriteWindowUpdate(stream, maxWindow) },
		"a long header": func(p *h2test.Peer, stream uint32) {
			p.Headers(stream, true, ":status", "200", "x", strings.Repeat("~", 4*testConfig.MaxHeaderSize))
		},
	} {
		arrived := make(chan struct{})
		c := dial(t, func(p *h2test.Peer) {
			other := p.Request()
			close(arrived)
			fault(p, p.Request())
			p.Headers(other, true, ":status", "204")
			p.Serve()
		})
		other := make(chan error)
		go func() { other <- send(c, time.Minute) }()
		<-arrived
		if err := send(c, time.Minute); err == nil || errors.Is(err, ErrNotSent) {
			t.Errorf("%s: got %v", name, err)
		}
		if err := <-other; err != nil || !c.Usable() {
			t.Errorf("%s: the other request got %v", name, err)
		}
	}
}
