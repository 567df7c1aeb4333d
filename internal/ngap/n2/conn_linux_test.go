package n2

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func listen(t *testing.T, address string) Listener {
	t.Helper()
	l, err := Listen(address)
	testenv.Must(t, err)
	t.Cleanup(func() { _ = l.Close() })
	return l
}

func connect(t *testing.T, l Listener, address string) (gnb, amf Conn) {
	t.Helper()
	gnb, err := Dial(t.Context(), address)
	testenv.Must(t, err)
	amf, err = l.Accept()
	testenv.Must(t, err)
	t.Cleanup(func() { _, _ = gnb.Close(), amf.Close() })
	return gnb, amf
}

func pair(t *testing.T, address string) (gnb, amf Conn) {
	t.Helper()
	l := listen(t, address)
	return connect(t, l, l.Addr().String())
}

func requireRead(t *testing.T, c Conn, want []byte, wantErr error) {
	t.Helper()
	if got, err := c.Read(); !errors.Is(err, wantErr) || !bytes.Equal(got, want) {
		t.Fatalf("read %d octets and %v, want %d and %v", len(got), err, len(want), wantErr)
	}
}

func requireRefusal(t *testing.T, address, words string) {
	t.Helper()
	if _, err := Listen(address); err == nil || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want %q", err, words)
	}
}

func pattern(size int) []byte { return bytes.Repeat([]byte{1, 2, 3}, size)[:size] }

// checkContract tests what Conn and Listener promise. sendRaw goes round Write's checks.
func checkContract(t *testing.T, address string, sendRaw func(Conn, []byte) error) {
	t.Run("PDUs arrive whole", func(t *testing.T) {
		gnb, amf := pair(t, address)
		for _, size := range []int{1, 8 << 10, 8<<10 + 1, 20000, MaxPDU} {
			testenv.Must(t, gnb.Write(pattern(size), UEStream(gnb, 7)))
			testenv.Must(t, amf.Write(pattern(size), CommonStream))
			requireRead(t, amf, pattern(size), nil)
			requireRead(t, gnb, pattern(size), nil)
		}
	})
	t.Run("one that is too long harms no other", func(t *testing.T) {
		gnb, amf := pair(t, address)
		if err := gnb.Write(pattern(MaxPDU+1), CommonStream); !errors.Is(err, ErrTooLong) {
			t.Fatal(err)
		}
		testenv.Must(t, sendRaw(gnb, pattern(MaxPDU+1)))
		requireRead(t, amf, nil, ErrTooLong)
		testenv.Must(t, gnb.Write(pattern(5), CommonStream))
		requireRead(t, amf, pattern(5), nil)
	})
	t.Run("the last PDU comes before the end", func(t *testing.T) {
		gnb, amf := pair(t, address)
		testenv.Must(t, errors.Join(gnb.Write(pattern(5), CommonStream), gnb.Close()))
		requireRead(t, amf, pattern(5), nil)
		requireRead(t, amf, nil, io.EOF)
	})
	t.Run("Close ends waits", func(t *testing.T) {
		l := listen(t, address)
		_, amf := connect(t, l, l.Addr().String())
		time.AfterFunc(20*time.Millisecond, func() { _ = amf.Close() })
		requireRead(t, amf, nil, net.ErrClosed)
		time.AfterFunc(20*time.Millisecond, func() { _ = l.Close() })
		if _, err := l.Accept(); !errors.Is(err, net.ErrClosed) {
			t.Fatal(err)
		}
		if _, err := Dial(t.Context(), l.Addr().String()); err == nil {
			t.Fatal("connected to nobody")
		}
	})
	t.Run("a peer that does not read meets the deadline", func(t *testing.T) {
		_, amf := pair(t, address)
		err := amf.SetWriteDeadline(time.Now().Add(200 * time.Millisecond))
		for err == nil {
			err = amf.Write(pattern(20000), CommonStream)
		}
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatal(err)
		}
	})
}

func TestPacketSocket(t *testing.T) {
	checkContract(t, "unix://"+filepath.Join(t.TempDir(), "n2"), func(c Conn, pdu []byte) error {
		_, err := c.(*packetConn).UnixConn.Write(pdu)
		return err
	})
}

func TestAnEmptyPacketIsNotTheEnd(t *testing.T) {
	gnb, amf := pair(t, "unix://"+filepath.Join(t.TempDir(), "n2"))
	testenv.Must(t, gnb.Write(nil, CommonStream))
	requireRead(t, amf, nil, nil)
}

func TestOnlyAStaleSocketFileIsReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "n2")
	killed := listen(t, "unix://"+path).(*packetListener)
	requireRefusal(t, "unix://"+path, "another process listens there")
	killed.SetUnlinkOnClose(false)
	testenv.Must(t, killed.Close())
	pair(t, "unix://"+path)

	testenv.Must(t, os.WriteFile(path+".txt", nil, 0o600))
	requireRefusal(t, "unix://"+path+".txt", "no socket")
}
