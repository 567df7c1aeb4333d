package h2

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"math"
	"net"
	"net/http"
	"sync"
	"time"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
)

// What RFC 9113 lays down until SETTINGS say otherwise, and its bounds.
const (
	initialWindow = 65535
	maxFrameSize  = 16384 // we neither ask for nor send larger frames
	headerTable   = 4096
	maxWindow     = math.MaxInt32
	maxStreamID   = math.MaxInt32
)

const (
	// assumedStreams is the peer's limit of streams until it has spoken.
	assumedStreams = 100
	// receiveWindow is what the peer may send on the connection unacknowledged.
	receiveWindow = 16 << 20
	readBuffer    = 32 << 10
)

// Config describes a connection. All fields are required.
type Config struct {
	Scheme, Authority string
	// MaxHeaderSize and MaxBodySize bound an answer, in octets.
	MaxHeaderSize, MaxBodySize int
	// Unfinished bounds all answers together.
	Unfinished *Budget
	// A peer that is silent for PingAfter gets a PING, and is given up if it
	// stays silent for PingTimeout.
	PingAfter, PingTimeout time.Duration
	// IdleTimeout closes a connection that carries no requests.
	IdleTimeout time.Duration
}

// A Conn is a client connection. It is safe for concurrent use.
//
// Callers encode their own frames into a buffer; one goroutine writes that
// buffer and one reads the socket. A single mutex covers all shared state, and
// is never held across I/O.
type Conn struct {
	config Config
	socket net.Conn
	wake   chan struct{} // to the writer; closed with the connection
	spare  sync.Pool     // of *stream

	mu       sync.Mutex
	streams  map[uint32]*stream
	nextID   uint32
	draining bool // no new streams; close after the last
	closed   bool

	sender
	receiver
	monitor
}

// A stream is a request in progress. It belongs to its Conn, under mu, until
// done is signalled.
type stream struct {
	id       uint32
	deadline time.Time
	unsent   []byte // of the request's body
	window   int64  // how much of that the peer will take
	resp     *Response
	length   int // the answer's Content-Length, or -1
	bodiless bool

	err  error
	done chan struct{}
}

func newStream() any { return &stream{done: make(chan struct{}, 1)} }

var errDrained = errors.New("the connection was closed")

// NewConn speaks HTTP/2 on socket, and will close it. The preface leaves with
// the first request, so a peer that ends idle connections within a millisecond,
// as free5GC does, has no time to do so.
func NewConn(socket net.Conn, config Config) *Conn {
	c := &Conn{config: config, socket: socket, wake: make(chan struct{}, 1), streams: map[uint32]*stream{}, nextID: 1}
	c.maxStreams, c.window, c.streamWindow = assumedStreams, initialWindow, initialWindow
	c.spare.New = newStream
	c.encoder = hpack.NewEncoder(&c.block)
	c.decoder = hpack.NewDecoder(headerTable, c.onField)
	c.decoder.SetMaxStringLength(headerSlack * config.MaxHeaderSize)
	c.frames = http2.NewFramer(&c.out, nil)

	c.out.WriteString(http2.ClientPreface)
	// A stream's window covers the largest answer and its padding, so it never
	// needs an update.
	_ = c.frames.WriteSettings(
		http2.Setting{ID: http2.SettingEnablePush, Val: 0},
		http2.Setting{ID: http2.SettingInitialWindowSize, Val: uint32(min(2*int64(config.MaxBodySize)+initialWindow, maxWindow))},
		http2.Setting{ID: http2.SettingMaxHeaderListSize, Val: uint32(config.MaxHeaderSize)},
	)
	_ = c.frames.WriteWindowUpdate(0, receiveWindow-initialWindow)

	c.startMonitor()
	go c.readLoop(bufio.NewReaderSize(socket, readBuffer))
	go c.writeLoop(new(bytes.Buffer))
	return c
}

// RoundTrip sends req and fills resp, or returns [ErrNoRoom] at once. If ctx or
// the deadline ends first, the stream is reset. Neither argument is touched
// after it returns.
func (c *Conn) RoundTrip(ctx context.Context, req *Request, resp *Response) error {
	s := c.spare.Get().(*stream)
	defer c.spare.Put(s)
	if !c.open(s, req, resp) {
		return ErrNoRoom
	}
	select {
	case <-s.done:
	case <-ctx.Done():
		c.mu.Lock()
		if c.streams[s.id] == s {
			c.reset(s, http2.ErrCodeCancel, ctx.Err())
		}
		c.mu.Unlock()
		<-s.done
	}
	return s.err
}

// Usable reports whether the connection takes requests, now or when it has room.
func (c *Conn) Usable() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return !c.draining
}

// Drain refuses new requests, and closes the connection after the last answer.
func (c *Conn) Drain() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.drain()
}

func (c *Conn) open(s *stream, req *Request, resp *Response) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.draining || uint32(len(c.streams)) >= c.maxStreams {
		return false
	}
	*resp = Response{Header: resp.Header[:0]}
	*s = stream{
		id: c.nextID, deadline: req.Deadline, unsent: req.Body, window: c.streamWindow,
		resp: resp, length: -1, bodiless: req.Method == http.MethodHead, done: s.done,
	}
	c.streams[s.id] = s
	c.nextID += 2
	c.draining = c.nextID > maxStreamID
	c.watch(s.deadline)
	c.writeHeaders(s, req)
	if !c.writeBody(s) {
		c.blocked = append(c.blocked, s.id)
	}
	c.flush()
	return true
}

// The methods below, and those of the other files, expect mu to be held unless
// they are a goroutine's loop or say otherwise.

// finish hands s back to its caller.
func (c *Conn) finish(s *stream, err error) {
	delete(c.streams, s.id)
	c.config.Unfinished.Release(len(s.resp.Body))
	s.err, s.unsent, s.resp = err, nil, nil
	s.done <- struct{}{}
	if c.draining {
		c.drain()
	}
}

// reset tells the peer that s is over, and finishes it.
func (c *Conn) reset(s *stream, code http2.ErrCode, err error) {
	_ = c.frames.WriteRSTStream(s.id, code)
	c.flush()
	c.finish(s, err)
}

func (c *Conn) drain() {
	c.draining = true
	if len(c.streams) == 0 {
		c.close(errDrained)
	}
}

// declineAbove finishes the streams that the peer has not seen.
func (c *Conn) declineAbove(id uint32, why error) {
	for _, s := range c.streams {
		if s.id > id && s.resp.Status == 0 {
			c.finish(s, Declined(why))
		}
	}
}

// close ends the connection and all its streams.
func (c *Conn) close(why error) {
	if c.closed {
		return
	}
	c.closed, c.draining = true, true
	c.timer.Stop()
	close(c.wake)
	// Closing a TLS connection writes to it, which may block.
	go c.socket.Close()
	if !errors.Is(why, ErrNotSent) {
		c.declineAbove(c.written, why)
	}
	for _, s := range c.streams {
		c.finish(s, why)
	}
}
