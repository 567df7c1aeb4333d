package sbi

import (
	"errors"
	"io"
	"net"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// onPipe gives a test a connection that takes nothing until its peer reads.
func onPipe(t *testing.T, test func(t *testing.T, c *bufferedConn, peer net.Conn)) {
	synctest.Test(t, func(t *testing.T) {
		ours, peer := net.Pipe()
		test(t, newBufferedConn(ours), peer)
	})
}

func TestWritesGatherAndOutliveTheClose(t *testing.T) {
	onPipe(t, func(t *testing.T, c *bufferedConn, peer net.Conn) {
		for _, frame := range []string{"a", "b", "c"} {
			_, err := io.WriteString(c, frame)
			testenv.Must(t, err)
			synctest.Wait()
		}
		go c.Close()
		synctest.Wait()
		buffer := make([]byte, 8)
		for _, want := range []string{"a", "bc", ""} {
			if n, _ := peer.Read(buffer); string(buffer[:n]) != want {
				t.Errorf("read %q, want %q", buffer[:n], want)
			}
		}
	})
}

func TestAPeerThatDoesNotReadIsGivenUp(t *testing.T) {
	onPipe(t, func(t *testing.T, c *bufferedConn, _ net.Conn) {
		start, taken := time.Now(), 0
		var err error
		for err == nil {
			var n int
			n, err = c.Write(make([]byte, 1024))
			taken += n
		}
		if !errors.Is(err, os.ErrDeadlineExceeded) || time.Since(start) != serverTimeout || taken > 2*maxUnsent {
			t.Errorf("%v after %v and %d octets", err, time.Since(start), taken)
		}
		if _, err := c.Read(make([]byte, 1)); err == nil {
			t.Error("the reader was not told")
		}
	})
}

func TestCloseWaitsOnlyBrieflyForThePeer(t *testing.T) {
	onPipe(t, func(t *testing.T, c *bufferedConn, _ net.Conn) {
		start := time.Now()
		_, err := io.WriteString(c, "unread")
		testenv.Must(t, err)
		_ = c.Close()
		if _, err := io.WriteString(c, "late"); !errors.Is(err, net.ErrClosed) || time.Since(start) != lastFlush {
			t.Errorf("%v after %v", err, time.Since(start))
		}
	})
}
