package h2

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"time"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
)

const (
	// highWater is the fill of the output buffer at which bodies wait.
	highWater = 256 << 10
	// maxBacklog is the fill at which the peer is taken to have stopped reading.
	maxBacklog = 4 << 20
	// readGrace is how long the peer is still heard after a write has failed:
	// its GOAWAY tells which requests may be sent again.
	readGrace = 500 * time.Millisecond
)

// Indexes in HPACK's static table (RFC 7541 appendix A).
const (
	staticPath          = 4
	staticContentLength = 28
)

// sender is the outgoing side of a Conn.
type sender struct {
	out bytes.Buffer // frames that the writer has yet to take
	// frames writes to out. That cannot fail, so its errors are dropped.
	frames   *http2.Framer
	flushing bool   // the writer has been woken for out
	written  uint32 // no stream above this one has left us

	block   bytes.Buffer // the header block in the making
	encoder *hpack.Encoder
	bearer  string // the last Authorization value

	maxStreams   uint32
	window       int64    // of the connection
	streamWindow int64    // of a new stream
	blocked      []uint32 // streams with a body left to send, oldest first
}

func (c *Conn) writeHeaders(s *stream, req *Request) {
	c.block.Reset()
	c.indexed(":method", req.Method) // first, as it may bring a table size update
	c.indexed(":scheme", c.config.Scheme)
	c.indexed(":authority", c.config.Authority)
	c.literal(staticPath, req.Path)
	if len(req.Body) > 0 {
		var digits [20]byte
		c.literal(staticContentLength, string(strconv.AppendInt(digits[:0], int64(len(req.Body)), 10)))
	}
	for _, h := range req.Header {
		c.indexed(h.Name, h.Value)
	}
	if req.Token != "" {
		const scheme = "Bearer "
		if c.bearer == "" || c.bearer[len(scheme):] != req.Token {
			c.bearer = scheme + req.Token
		}
		c.indexed("authorization", c.bearer)
	}

	first := c.block.Next(maxFrameSize)
	_ = c.frames.WriteHeaders(http2.HeadersFrameParam{
		StreamID: s.id, BlockFragment: first, EndStream: len(req.Body) == 0, EndHeaders: c.block.Len() == 0,
	})
	for c.block.Len() > 0 {
		next := c.block.Next(maxFrameSize)
		_ = c.frames.WriteContinuation(s.id, c.block.Len() == 0, next)
	}
}

// indexed encodes a field that is likely to come again, and will then take one octet.
func (c *Conn) indexed(name, value string) {
	_ = c.encoder.WriteField(hpack.HeaderField{Name: name, Value: value})
}

// literal encodes a field that differs in each request, without Huffman coding
// and without pushing useful fields out of the table (RFC 7541 6.2.2).
func (c *Conn) literal(nameIndex int, value string) {
	b := appendInteger(c.block.AvailableBuffer(), 4, nameIndex)
	b = appendInteger(b, 7, len(value))
	c.block.Write(append(b, value...))
}

// appendInteger appends n with a prefix of so many bits (RFC 7541 5.1).
func appendInteger(b []byte, bits, n int) []byte {
	full := 1<<bits - 1
	if n < full {
		return append(b, byte(n))
	}
	b = append(b, byte(full))
	for n -= full; n >= 0x80; n >>= 7 {
		b = append(b, byte(n)|0x80)
	}
	return append(b, byte(n))
}

// writeBody buffers what the windows allow, and reports whether that was all.
func (c *Conn) writeBody(s *stream) bool {
	for len(s.unsent) > 0 {
		n := min(int64(len(s.unsent)), s.window, c.window, maxFrameSize)
		if n <= 0 || c.out.Len() >= highWater {
			return false
		}
		_ = c.frames.WriteData(s.id, n == int64(len(s.unsent)), s.unsent[:n])
		s.unsent, s.window, c.window = s.unsent[n:], s.window-n, c.window-n
	}
	return true
}

// unblock goes on with the bodies that were waiting.
func (c *Conn) unblock() {
	if len(c.blocked) == 0 {
		return
	}
	c.blocked = slices.DeleteFunc(c.blocked, func(id uint32) bool {
		s := c.streams[id]
		return s == nil || c.writeBody(s)
	})
	c.flush()
}

// flush has the writer send the buffer.
func (c *Conn) flush() {
	if !c.flushing && !c.closed && c.out.Len() > 0 {
		c.flushing = true
		c.wake <- struct{}{}
	}
}

func (c *Conn) checkBacklog() error {
	if c.out.Len() > maxBacklog {
		return errors.New("the peer has stopped reading")
	}
	return nil
}

// writeLoop swaps batch with the output buffer, and writes it.
func (c *Conn) writeLoop(batch *bytes.Buffer) {
	for range c.wake {
		// Let the callers that are ready to run add their requests: a system
		// call costs more than all else here.
		runtime.Gosched()

		c.mu.Lock()
		if c.closed {
			c.mu.Unlock()
			return // what is buffered has been reported as not sent
		}
		batch.Reset()
		*batch, c.out = c.out, *batch
		before := c.written
		c.written, c.flushing = c.nextID-1, false
		c.unblock()
		c.mu.Unlock()

		if n, err := c.socket.Write(batch.Bytes()); err != nil {
			c.writeFailed(n > 0, before, err)
			return
		}
	}
}

// writeFailed takes mu. It leaves the closing to the reader, which may yet find
// answers and a GOAWAY.
func (c *Conn) writeFailed(partly bool, before uint32, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !partly {
		c.written = before
	}
	c.drain()
	if c.gotSettings {
		c.declineAbove(c.written, fmt.Errorf("connection lost: %w", err))
	}
	_ = c.socket.SetReadDeadline(time.Now().Add(readGrace))
}
