// Package h2test plays an HTTP/2 server frame by frame, for tests of what a
// well-behaved server never does.
package h2test

import (
	"bytes"
	"io"
	"net"
	"sync"
	"testing"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
)

// A Peer is the server's end of one connection. Once the client has gone, its
// reads report that and its writes do nothing.
type Peer struct {
	*http2.Framer
	Socket net.Conn
	// Number counts the listener's connections from 0.
	Number int

	block   bytes.Buffer
	encoder *hpack.Encoder
}

// Listen runs script for each connection to a new loopback port, whose address
// it returns. The client's preface has been read by then, and settings sent.
// After script the connection stays open until the client or the test ends it.
func Listen(t testing.TB, script func(*Peer), settings ...http2.Setting) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	running.Go(func() {
		for number := 0; ; number++ {
			socket, err := listener.Accept()
			if err != nil {
				return
			}
			running.Go(func() {
				<-t.Context().Done()
				_ = socket.Close()
			})
			running.Go(func() { play(&Peer{Socket: socket, Number: number}, script, settings) })
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		running.Wait()
	})
	return listener.Addr().String()
}

func play(p *Peer, script func(*Peer), settings []http2.Setting) {
	if _, err := io.CopyN(io.Discard, p.Socket, int64(len(http2.ClientPreface))); err != nil {
		return
	}
	p.Framer, p.encoder = http2.NewFramer(p.Socket, p.Socket), hpack.NewEncoder(&p.block)
	p.ReadMetaHeaders = hpack.NewDecoder(4096, nil)
	_ = p.WriteSettings(settings...)
	script(p)
}

// Await reads up to the next frame of type F. It reports false if the
// connection ends first.
func Await[F http2.Frame](p *Peer) (f F, ok bool) {
	for !ok {
		frame, err := p.ReadFrame()
		if err != nil {
			return f, false
		}
		if settings, is := frame.(*http2.SettingsFrame); is && !settings.IsAck() {
			_ = p.WriteSettingsAck()
		}
		f, ok = frame.(F)
	}
	return f, true
}

// Request reads up to the end of a request, and returns its stream, or 0 if the
// connection ends first.
func (p *Peer) Request() uint32 {
	for {
		frame, ok := Await[http2.Frame](p)
		if !ok {
			return 0
		}
		if f, ok := frame.(interface{ StreamEnded() bool }); ok && f.StreamEnded() {
			return frame.Header().StreamID
		}
	}
}

// Block encodes header fields, given as name and value by turns.
func (p *Peer) Block(fields ...string) []byte {
	p.block.Reset()
	for ; len(fields) >= 2; fields = fields[2:] {
		_ = p.encoder.WriteField(hpack.HeaderField{Name: fields[0], Value: fields[1]})
	}
	return bytes.Clone(p.block.Bytes())
}

// Headers sends fields in one frame.
func (p *Peer) Headers(stream uint32, end bool, fields ...string) {
	_ = p.WriteHeaders(http2.HeadersFrameParam{StreamID: stream, BlockFragment: p.Block(fields...), EndStream: end, EndHeaders: true})
}

// Serve answers every request with 204.
func (p *Peer) Serve() {
	for stream := p.Request(); stream != 0; stream = p.Request() {
		p.Headers(stream, true, ":status", "204")
	}
}
