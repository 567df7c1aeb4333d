package n2

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Package net takes a one-to-one SCTP socket for one of TCP. That gives it the
// runtime's poller, deadlines, and a Close that ends waits. Only sending and
// receiving need system calls of their own.

type sctpListener struct {
	net.Listener
	addr Addr
}

func listenSCTP(addr Addr) (Listener, error) {
	socket, sockaddrs, err := openSCTP(context.Background(), addr)
	if err != nil {
		return nil, err
	}
	defer socket.Close()
	if err := setOption(int(socket.Fd()), sctpBindxAdd, sockaddrs); err != nil {
		return nil, os.NewSyscallError("bind", err)
	}
	if err := unix.Listen(int(socket.Fd()), unix.SOMAXCONN); err != nil {
		return nil, os.NewSyscallError("listen", err)
	}
	l, err := net.FileListener(socket)
	if err != nil {
		return nil, err
	}
	addr.Port = uint16(l.Addr().(*net.TCPAddr).Port)
	return &sctpListener{l, addr}, nil
}

func (l *sctpListener) Addr() Addr { return l.addr }

func (l *sctpListener) Accept() (Conn, error) {
	socket, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	c := newSCTPConn(socket, "sctp://"+socket.RemoteAddr().String())
	// If the association is over already, Read says so.
	_ = c.raw.Control(func(fd uintptr) { c.streams = max(1, negotiatedStreams(fd)) })
	return c, nil
}

func dialSCTP(ctx context.Context, addr Addr) (Conn, error) {
	file, sockaddrs, err := openSCTP(ctx, addr)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if err := setOption(int(file.Fd()), sctpConnectx, sockaddrs); err != nil && !errors.Is(err, unix.EINPROGRESS) {
		return nil, err
	}
	socket, err := net.FileConn(file)
	if err != nil {
		return nil, err
	}
	c := newSCTPConn(socket, addr.String())
	stop := context.AfterFunc(ctx, func() { _ = c.Close() })
	err = c.awaitAssociation()
	if !stop() {
		return nil, ctx.Err()
	}
	if err != nil {
		_ = c.Close()
		return nil, err
	}
	return c, nil
}

type sctpConn struct {
	socket  net.Conn
	raw     syscall.RawConn
	peer    string
	streams uint16
	buffer  [8 << 10]byte // a longer PDU takes several reads
}

func newSCTPConn(socket net.Conn, peer string) *sctpConn {
	raw, _ := socket.(*net.TCPConn).SyscallConn() // fails only on a nil conn
	return &sctpConn{socket: socket, raw: raw, peer: peer}
}

func (c *sctpConn) awaitAssociation() (failure error) {
	err := c.raw.Write(func(fd uintptr) bool {
		if c.streams = negotiatedStreams(fd); c.streams > 0 {
			return true
		}
		if !hungUp(fd) {
			return false
		}
		failure = unix.ECONNRESET
		if errno, _ := unix.GetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_ERROR); errno != 0 {
			failure = unix.Errno(errno)
		}
		return true
	})
	return errors.Join(err, failure)
}

func (c *sctpConn) Read() ([]byte, error) {
	var pdu []byte
	for size := 0; ; {
		n, last, err := c.receive()
		if err != nil {
			return nil, err
		}
		if size += n; size <= MaxPDU {
			pdu = append(pdu, c.buffer[:n]...)
		}
		switch {
		case last && size > MaxPDU:
			return nil, ErrTooLong
		case last:
			return pdu, nil
		}
	}
}

// receive reads a message, or its next part, into the buffer.
func (c *sctpConn) receive() (n int, last bool, err error) {
	var flags int
	waitErr := c.raw.Read(func(fd uintptr) bool {
		n, _, flags, _, err = unix.Recvmsg(int(fd), c.buffer[:], nil, 0)
		return !errors.Is(err, unix.EAGAIN)
	})
	switch {
	case waitErr != nil:
		return 0, false, waitErr
	case err != nil:
		return 0, false, fmt.Errorf("the association is lost: %w", err)
	case n == 0:
		return 0, false, io.EOF
	}
	return n, flags&unix.MSG_EOR != 0, nil
}

var sendInfos = func() (infos [outboundStreams][]byte) {
	for stream := range infos {
		infos[stream] = sendInfo(uint16(stream))
	}
	return infos
}()

func (c *sctpConn) Write(pdu []byte, stream uint16) (err error) {
	switch {
	case len(pdu) > MaxPDU:
		return ErrTooLong
	case len(pdu) == 0:
		return errors.New("SCTP cannot carry an empty message")
	case stream >= c.streams:
		return fmt.Errorf("there is no stream %d among %d", stream, c.streams)
	}
	waitErr := c.raw.Write(func(fd uintptr) bool {
		_, err = unix.SendmsgN(int(fd), pdu, sendInfos[stream], nil, unix.MSG_NOSIGNAL)
		return !errors.Is(err, unix.EAGAIN)
	})
	if waitErr != nil {
		return waitErr
	}
	return os.NewSyscallError("send", err)
}

func (c *sctpConn) SetWriteDeadline(t time.Time) error { return c.socket.SetWriteDeadline(t) }

func (c *sctpConn) Streams() uint16 { return c.streams }

func (c *sctpConn) Peer() string { return c.peer }

func (c *sctpConn) Close() error { return c.socket.Close() }
