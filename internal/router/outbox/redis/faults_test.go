package redis_test

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/outbox/outboxtest"
	"github.com/amf-router/amf-router/internal/router/outbox/redis"
)

func TestStreamsEndWhenWritesMayBeLost(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		config redistest.Config
		fault  func(*redistest.Redis, context.Context) error
	}{
		"flush":               {redistest.Config{}, (*redistest.Redis).Flush},
		"restart":             {redistest.Config{}, (*redistest.Redis).Restart},
		"restart with AOF":    {redistest.Config{AOF: true}, (*redistest.Redis).Restart},
		"Sentinel failover":   {redistest.Config{Setup: redistest.Sentinel, ACL: true}, (*redistest.Redis).FailOver},
		"Cluster failover":    {redistest.Config{Setup: redistest.Cluster, ACL: true}, (*redistest.Redis).FailOver},
		"flush of one master": {redistest.Config{Setup: redistest.Cluster}, (*redistest.Redis).Flush},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := redistest.New(t, test.config)
			options := redistest.Fresh(server.Options())
			here, there := open(t, options), open(t, options)
			var streams []outbox.Stream
			for node := range 6 { // some on each master
				streams = append(streams, outboxtest.Attach(t, here, fmt.Sprint("node-", node)))
			}
			outboxtest.Append(t, there, "waiting", 1, 1)

			storetest.Is(t, "fault", test.fault(server, t.Context()), nil)
			for node, old := range streams {
				_, err := outboxtest.Next(t, old, 1)
				storetest.Is(t, "next", err, outbox.ErrStoreLost)

				again := outboxtest.Attach(t, here, fmt.Sprint("node-", node))
				outboxtest.Append(t, there, fmt.Sprint("node-", node), 2, 2)
				outboxtest.Expect(t, again, 2)
				if again.Epoch() == old.Epoch() {
					t.Error("the epoch is as it was")
				}
			}
			elsewhere := outboxtest.Attach(t, there, "waiting")
			storetest.Equal(t, "the epoch of another replica", elsewhere.Epoch(), outboxtest.Attach(t, here, "other").Epoch())
			if test.config.AOF {
				outboxtest.Expect(t, elsewhere, 1)
			}
		})
	}
}

// The frozen replica's read, and the token with it, date from before the node left.
func TestThawedReplicaNeitherReceivesNorAcknowledges(t *testing.T) {
	t.Parallel()
	direct := redistest.Fresh(redistest.Plain(t))
	proxy, proxied := redistest.NewProxy(t, direct)
	frozen, other := open(t, proxied), open(t, direct)
	outboxtest.Append(t, other, "a", 1, 2)
	old := outboxtest.Attach(t, frozen, "a")
	receipts := outboxtest.Expect(t, old, 1)

	attached := make(chan outbox.Stream, 1)
	proxy.HoldReply("xread", func() {
		// The node leaves just before the thaw, so that no heartbeat learns of it first.
		time.Sleep(5 * redisconn.MaxBlock / 2)
		stream, _ := other.Attach(t.Context(), "a")
		attached <- stream
	})
	_, err := outboxtest.Next(t, old, 1)
	storetest.Is(t, "next", err, outbox.ErrSuperseded)
	storetest.Is(t, "ack", old.Ack(t.Context(), receipts...), outbox.ErrSuperseded)

	newest := <-attached
	defer newest.Close()
	outboxtest.Expect(t, newest, 1, 2)
}

func TestAppendWhoseReplyIsLostAddsOnce(t *testing.T) {
	proxy, options := redistest.NewProxy(t, redistest.Fresh(redistest.Plain(t)))
	box := open(t, options)
	outboxtest.Append(t, box, "a", 1, 1)
	lost := make(chan struct{})
	proxy.LoseReply(":queue:", func() { close(lost) })
	outboxtest.Append(t, box, "a", 2, 2)
	<-lost
	outboxtest.Holds(t, box, 2)
}

func TestRetriedAttachOustsNoLaterStream(t *testing.T) {
	direct := redistest.Fresh(redistest.Plain(t))
	proxy, proxied := redistest.NewProxy(t, direct)
	here, there := open(t, proxied), open(t, direct)
	outboxtest.Attach(t, there, "a").Close() // Redis learns the script
	attached := make(chan outbox.Stream, 1)
	proxy.LoseReply(":node:a", func() {
		stream, _ := there.Attach(t.Context(), "a")
		attached <- stream
	})
	earlier := outboxtest.Attach(t, here, "a")
	later := <-attached
	defer later.Close()
	storetest.Is(t, "the earlier stream", earlier.Ack(t.Context()), outbox.ErrSuperseded)
	storetest.Is(t, "the later stream", later.Ack(t.Context()), nil)
}

func TestNodeOfDeadReplicaBecomesAbsent(t *testing.T) {
	t.Parallel()
	options := redistest.Fresh(redistest.Plain(t))
	dying, living := redistest.Open(t, options), open(t, options)
	outboxtest.Attach(t, living, "alive")
	stream := outboxtest.Attach(t, redis.New(dying, outbox.Limits{}), "orphaned")
	storetest.Is(t, "close", dying.Close(), nil)
	_, err := outboxtest.Next(t, stream, 1)
	storetest.Is(t, "next", err, recordstore.ErrUnavailable)

	testenv.Eventually(t, "only the dead replica's lease to run out", func() bool {
		absent, _ := living.Absent(t.Context(), time.Now())
		return len(absent) == 1 && absent[0] == "orphaned"
	})
}

func TestOutageMakesNoNodeAbsent(t *testing.T) {
	t.Parallel()
	server := redistest.New(t, redistest.Config{AOF: true})
	options := redistest.Fresh(server.Options())
	conn := redistest.Open(t, options)
	box := redis.New(conn, outbox.Limits{})
	outboxtest.Attach(t, box, "a").Close()

	master := server.Masters(t.Context())[0]
	master.Kill()
	duringOutage := time.Now().Add(10 * time.Millisecond)
	testenv.Eventually(t, "the outage to be seen", func() bool { return conn.LastOutage().After(duringOutage) })
	storetest.Is(t, "start", master.Start(t.Context()), nil)

	for _, replica := range []*redis.Outbox{box, open(t, options)} {
		absent, err := replica.Absent(t.Context(), duringOutage)
		storetest.Is(t, "absent", err, nil)
		storetest.Equal(t, "absent since a time when it could not attach", absent, nil)
	}
	testenv.Eventually(t, "the node to be absent since the recovery", func() bool {
		absent, _ := box.Absent(t.Context(), time.Now())
		return len(absent) == 1
	})
}

func TestWaitingStreamsLeaveThePipelineFree(t *testing.T) {
	const nodes = 40 // more than the shared connections
	server := redistest.New(t, redistest.Config{})
	box := open(t, redistest.Fresh(server.Options()))
	var readers errgroup.Group
	for node := range nodes {
		stream := outboxtest.Attach(t, box, strconv.Itoa(node))
		readers.Go(func() error {
			deliveries, err := outboxtest.Next(t, stream, 1)
			if err == nil && deliveries[0].ID != uint64(node) {
				err = errors.New("another node's event")
			}
			return err
		})
	}
	master := server.Masters(t.Context())[0]
	testenv.Eventually(t, "all to wait at once", func() bool { return master.Info(t.Context(), "blocked_clients") == strconv.Itoa(nodes) })
	for node := range nodes {
		outboxtest.Append(t, box, strconv.Itoa(node), uint64(node), uint64(node))
	}
	storetest.Is(t, "next", readers.Wait(), nil)
}
