package n2

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func control(t *testing.T, c Conn, do func(fd int) error) {
	t.Helper()
	testenv.Must(t, c.(*sctpConn).raw.Control(func(fd uintptr) { testenv.Must(t, do(int(fd))) }))
}

// dropAll is a socket filter, with which a socket is as deaf as a machine without power.
func dropAll(fd int) error {
	return unix.SetsockoptSockFprog(fd, unix.SOL_SOCKET, unix.SO_ATTACH_FILTER,
		&unix.SockFprog{Len: 1, Filter: &unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K}})
}

// CheckSCTP is the body of TestSCTP, which stands outside the package since sctptest imports it.
func CheckSCTP(t *testing.T) {
	const loopback = "sctp://127.0.0.1:0"
	checkContract(t, loopback, func(c Conn, pdu []byte) error {
		_, err := c.(*sctpConn).socket.Write(pdu)
		return err
	})
	t.Run("streams and PPID", func(t *testing.T) {
		gnb, amf := pair(t, loopback)
		const sctpRecvRcvInfo = 32
		control(t, gnb, func(fd int) error { return setOption(fd, sctpRecvRcvInfo, packed(int32(1))) })
		for want, stream := range []uint16{CommonStream, UEStream(amf, 15), UEStream(amf, 1)} {
			testenv.Must(t, amf.Write(pattern(5), stream))
			ancillary := make([]byte, 64)
			testenv.Must(t, gnb.(*sctpConn).raw.Read(func(fd uintptr) bool {
				_, _, _, _, err := unix.Recvmsg(int(fd), make([]byte, 5), ancillary, 0)
				return err == nil
			}))
			info := ancillary[unix.CmsgLen(0):]
			if got, ppid := binary.NativeEndian.Uint16(info), binary.BigEndian.Uint32(info[8:]); int(got) != want || ppid != 60 {
				t.Errorf("got stream %d and PPID %d, want %d and 60", got, ppid, want)
			}
		}
		if gnb.Streams() != outboundStreams || amf.Write(pattern(5), outboundStreams) == nil {
			t.Errorf("there are %d streams", gnb.Streams())
		}
	})
	for _, c := range []struct {
		listen string
		dial   []string
	}{
		{"[::1]", []string{"[::1]"}},
		{"127.0.0.1,127.0.0.2", []string{"127.0.0.1", "127.0.0.2", "127.0.0.2,127.0.0.1"}},
		{"127.0.0.1,[::1]", []string{"127.0.0.1", "[::1]"}},
	} {
		t.Run("at "+c.listen, func(t *testing.T) {
			l := listen(t, "sctp://"+c.listen+":0")
			requireRefusal(t, l.Addr().String(), "in use")
			for _, hosts := range c.dial {
				gnb, amf := connect(t, l, fmt.Sprintf("sctp://%s:%d", hosts, l.Addr().Port))
				testenv.Must(t, gnb.Write(pattern(20000), CommonStream))
				requireRead(t, amf, pattern(20000), nil)
				if peer := amf.Peer(); !strings.HasPrefix(peer, "sctp://127.") && !strings.HasPrefix(peer, "sctp://[::1]:") {
					t.Errorf("the peer is %s", peer)
				}
			}
		})
	}
	t.Run("an abort", func(t *testing.T) {
		gnb, amf := pair(t, loopback)
		control(t, gnb, func(fd int) error {
			return unix.SetsockoptLinger(fd, unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1})
		})
		testenv.Must(t, gnb.Close())
		requireRead(t, amf, nil, unix.ECONNRESET)
	})
	t.Run("a silent peer is given up", func(t *testing.T) {
		usual := timers
		defer func() { timers = usual }()
		timers.heartbeat, timers.minRTO, timers.maxRTO = 100, 100, 200
		l := listen(t, loopback)
		timers = usual
		gnb, amf := connect(t, l, l.Addr().String())
		control(t, gnb, dropAll)
		requireRead(t, amf, nil, unix.ETIMEDOUT)
	})
	t.Run("Dial ends with its context", func(t *testing.T) {
		l := listen(t, loopback).(*sctpListener)
		raw, err := l.Listener.(syscall.Conn).SyscallConn()
		testenv.Must(t, err)
		testenv.Must(t, raw.Control(func(fd uintptr) { testenv.Must(t, dropAll(int(fd))) }))
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		if _, err := Dial(ctx, l.Addr().String()); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatal(err)
		}
	})
}
