package n2

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"syscall"
)

const packetNetwork = "unixpacket"

type packetListener struct {
	*net.UnixListener
	addr Addr
}

func listenPacket(addr Addr) (Listener, error) {
	name := &net.UnixAddr{Net: packetNetwork, Name: addr.Path}
	l, err := net.ListenUnix(packetNetwork, name)
	if errors.Is(err, syscall.EADDRINUSE) {
		if err = removeStaleSocket(name); err == nil {
			l, err = net.ListenUnix(packetNetwork, name)
		}
	}
	if err != nil {
		return nil, err
	}
	return &packetListener{l, addr}, nil
}

// removeStaleSocket removes the file that a killed process has left, and nothing else.
func removeStaleSocket(name *net.UnixAddr) error {
	if info, err := os.Lstat(name.Name); err == nil && info.Mode().Type() != fs.ModeSocket {
		return errors.New("a file that is no socket is in the way")
	}
	probe, err := net.DialUnix(packetNetwork, nil, name)
	switch {
	case err == nil:
		_ = probe.Close()
		return errors.New("another process listens there")
	case errors.Is(err, syscall.ECONNREFUSED):
		return os.Remove(name.Name)
	}
	return fmt.Errorf("the socket may be another process's: %w", err)
}

func (l *packetListener) Addr() Addr { return l.addr }

func (l *packetListener) Accept() (Conn, error) {
	c, err := l.AcceptUnix()
	if err != nil {
		return nil, err
	}
	return &packetConn{UnixConn: c, addr: l.addr}, nil
}

func dialPacket(ctx context.Context, addr Addr) (Conn, error) {
	c, err := new(net.Dialer).DialContext(ctx, packetNetwork, addr.Path)
	if err != nil {
		return nil, err
	}
	return &packetConn{UnixConn: c.(*net.UnixConn), addr: addr}, nil
}

type packetConn struct {
	*net.UnixConn
	addr   Addr
	buffer [MaxPDU + 1]byte
}

func (c *packetConn) Read() ([]byte, error) {
	n, err := c.UnixConn.Read(c.buffer[:])
	switch {
	case errors.Is(err, io.EOF) && !peerClosed(c): // an empty packet reads like the end
		return []byte{}, nil
	case err != nil:
		return nil, err
	case n > MaxPDU:
		return nil, ErrTooLong
	}
	return bytes.Clone(c.buffer[:n]), nil
}

func (c *packetConn) Write(pdu []byte, _ uint16) error {
	if len(pdu) > MaxPDU {
		return ErrTooLong
	}
	_, err := c.UnixConn.Write(pdu)
	return err
}

func (*packetConn) Streams() uint16 { return 1 }

func (c *packetConn) Peer() string { return c.addr.String() }
