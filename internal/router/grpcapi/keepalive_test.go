package grpcapi_test

import (
	"context"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/outbox"
	memoryoutbox "github.com/amf-router/amf-router/internal/router/outbox/memory"
)

// fallible is a connection over a network that can fail without a word: from
// then on neither end gets an octet, or hears that the other has closed.
type fallible struct {
	net.Conn
	failed *atomic.Bool
	closed chan struct{}
	once   sync.Once
}

func (c *fallible) Read(b []byte) (int, error) {
	type result struct {
		data []byte
		err  error
	}
	read := make(chan result, 1)
	go func() {
		data := make([]byte, len(b))
		for {
			if n, err := c.Conn.Read(data); !c.failed.Load() {
				read <- result{data[:n], err}
				return
			} else if err != nil {
				return
			}
		}
	}()
	select {
	case r := <-read:
		return copy(b, r.data), r.err
	case <-c.closed:
		return 0, net.ErrClosed
	}
}

func (c *fallible) Write(b []byte) (int, error) {
	if c.failed.Load() {
		return len(b), nil
	}
	return c.Conn.Write(b)
}

func (c *fallible) Close() error {
	c.once.Do(func() { close(c.closed) })
	return nil
}

type detachments struct {
	grpcapi.NopObserver
	atomic.Int64
}

func (d *detachments) Detached(string, error) { d.Add(1) }

func TestBothEndsNoticeASilentNetwork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var failed atomic.Bool
		var atRouter detachments
		var atNode atomic.Int64
		listener := bufconn.Listen(1 << 16)
		server, err := grpcapi.New(grpcapi.Options{Outbox: memoryoutbox.New(outbox.Limits{}), Observer: &atRouter})
		testenv.Must(t, err)
		var running sync.WaitGroup
		running.Go(func() { _ = server.Serve(listener) })
		c, err := client.Dial("127.0.0.1:1", client.WithDialOptions(grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) {
			conn, err := listener.DialContext(ctx) // in memory, whatever the address
			return &fallible{Conn: conn, failed: &failed, closed: make(chan struct{})}, err
		})))
		testenv.Must(t, err)
		node := c.NewNode(client.NodeOptions{Handle: func(context.Context, *pb.Event) error { return nil }, OnDetach: func(error) { atNode.Add(1) }})
		running.Go(func() { _ = node.Run(t.Context()) })

		time.Sleep(time.Hour) // of the test's own clock
		if atRouter.Load() > 0 || atNode.Load() > 0 {
			t.Error("an idle stream was given up")
		}
		failed.Store(true)
		time.Sleep(30 * time.Second)
		if atRouter.Load() == 0 || atNode.Load() == 0 {
			t.Errorf("the router has given up %d streams, and the node %d", atRouter.Load(), atNode.Load())
		}

		testenv.Must(t, c.Close())
		testenv.Must(t, server.Shutdown(t.Context()))
		running.Wait()
	})
}
