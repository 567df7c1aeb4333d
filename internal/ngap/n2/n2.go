// Package n2 carries whole NGAP PDUs between a RAN node and an AMF: over the
// kernel's SCTP (TS 38.412), or over a local packet socket with one PDU in each
// packet. Waiting costs a goroutine and no thread, and Close ends every wait.
package n2

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// MaxPDU is the size of the longest PDU that a Conn reads or writes.
const MaxPDU = 128 << 10

// ErrTooLong reports a PDU of more than MaxPDU octets. It has been dropped, and
// the Conn goes on working.
var ErrTooLong = errors.New("the PDU is longer than 128 KiB")

// ErrNoSCTP reports that SCTP sockets cannot be opened on this machine.
var ErrNoSCTP = errors.New("the kernel has no SCTP: on Linux, run `modprobe sctp` on the host (not in a container), " +
	"or use a unix:// address for a gNB on the same machine")

// Conn is an association. One goroutine may read while others write.
type Conn interface {
	// Read returns the next PDU, which the caller may keep. After any error but
	// ErrTooLong the association is over: io.EOF if the peer closed it, and
	// net.ErrClosed if this side did.
	Read() ([]byte, error)
	// Write sends a PDU on a stream, see [UEStream]. It waits while the peer
	// does not read, until the deadline.
	Write(pdu []byte, stream uint16) error
	// SetWriteDeadline bounds the waits of Write; the zero time lifts the bound.
	SetWriteDeadline(time.Time) error
	// Streams returns how many outbound streams there are.
	Streams() uint16
	// Peer describes the other end, for people.
	Peer() string
	Close() error
}

// Listener accepts associations.
type Listener interface {
	// Accept returns net.ErrClosed after Close.
	Accept() (Conn, error)
	// Addr returns the address, with the port that the kernel chose for port 0.
	Addr() Addr
	Close() error
}

// CommonStream carries the signalling that is about no single UE (TS 38.412 7).
const CommonStream uint16 = 0

// UEStream returns the stream for a UE's signalling, given a number that stays
// the same throughout its connection, such as one of its NGAP IDs.
func UEStream(c Conn, id uint64) uint16 {
	streams := uint64(c.Streams())
	if streams < 2 {
		return CommonStream
	}
	return uint16(1 + id%(streams-1))
}

// Listen listens at an address as [ParseAddr] reads it.
func Listen(address string) (Listener, error) {
	addr, err := ParseAddr(address)
	if err != nil {
		return nil, err
	}
	listen := listenSCTP
	if addr.Path != "" {
		listen = listenPacket
	}
	l, err := listen(addr)
	if err != nil {
		return nil, fmt.Errorf("listen at %s: %w", addr, err)
	}
	return l, nil
}

// Dial connects to an address as [ParseAddr] reads it.
func Dial(ctx context.Context, address string) (Conn, error) {
	addr, err := ParseAddr(address)
	if err != nil {
		return nil, err
	}
	dial := dialSCTP
	if addr.Path != "" {
		dial = dialPacket
	}
	c, err := dial(ctx, addr)
	if err != nil {
		return nil, fmt.Errorf("connect to %s: %w", addr, err)
	}
	return c, nil
}
