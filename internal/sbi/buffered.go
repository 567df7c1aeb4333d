package sbi

import (
	"bufio"
	"cmp"
	"net"
	"runtime"
	"sync"
	"time"
)

const (
	// maxUnsent is the fill of a connection's buffer at which writers wait.
	maxUnsent = 32 << 10
	// lastFlush is how long a connection that is closed has to send the rest.
	lastFlush = 250 * time.Millisecond
)

// A bufferedListener lets the frames of many requests share a system call.
// net/http's HTTP/2 server makes two to read each frame, and one to write it.
type bufferedListener struct{ net.Listener }

func (l bufferedListener) Accept() (net.Conn, error) {
	socket, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return newBufferedConn(socket), nil
}

// A bufferedConn writes behind its caller. In place of the caller's write
// deadlines, it is closed when a write takes serverTimeout.
type bufferedConn struct {
	net.Conn
	in *bufio.Reader

	mu            sync.Mutex
	flushed       sync.Cond
	unsent, spare []byte
	flushing      bool
	err           error // of a write, or net.ErrClosed
}

func newBufferedConn(socket net.Conn) *bufferedConn {
	c := &bufferedConn{Conn: socket, in: bufio.NewReader(socket)}
	c.flushed.L = &c.mu
	return c
}

func (c *bufferedConn) Read(p []byte) (int, error)     { return c.in.Read(p) }
func (c *bufferedConn) SetDeadline(t time.Time) error  { return c.SetReadDeadline(t) }
func (*bufferedConn) SetWriteDeadline(time.Time) error { return nil }

func (c *bufferedConn) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.unsent) >= maxUnsent && c.err == nil {
		c.flushed.Wait()
	}
	if c.err != nil {
		return 0, c.err
	}
	c.unsent = append(c.unsent, p...)
	if !c.flushing {
		c.flushing = true
		go c.flush()
	}
	return len(p), nil
}

func (c *bufferedConn) flush() {
	for more := true; more; {
		runtime.Gosched() // handlers that are ready to run get to add their answers
		c.mu.Lock()
		batch := c.unsent
		c.unsent = c.spare[:0]
		if c.err == nil {
			_ = c.Conn.SetWriteDeadline(time.Now().Add(serverTimeout)) // if it fails, so does the write
		}
		c.mu.Unlock()

		_, err := c.Conn.Write(batch)
		if err != nil {
			_ = c.Conn.Close() // which is how the reader finds out
		}

		c.mu.Lock()
		more = err == nil && len(c.unsent) > 0
		c.spare, c.flushing, c.err = batch, more, cmp.Or(c.err, err)
		c.flushed.Broadcast()
		c.mu.Unlock()
	}
}

// Close sends what has been written, such as a GOAWAY, unless the peer does not read.
func (c *bufferedConn) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.err == nil {
		c.err = net.ErrClosed
		_ = c.Conn.SetWriteDeadline(time.Now().Add(lastFlush))
	}
	for c.flushing {
		c.flushed.Wait()
	}
	return c.Conn.Close()
}
