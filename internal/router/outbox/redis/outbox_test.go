package redis_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/outbox/outboxtest"
	"github.com/amf-router/amf-router/internal/router/outbox/redis"
)

func open(t testing.TB, options redisconn.Options) *redis.Outbox {
	return redis.New(redistest.Open(t, options), outboxtest.Limits)
}

func contract(t *testing.T, options redisconn.Options) {
	outboxtest.Run(t, func(t *testing.T) (here, there outbox.Outbox) {
		options := redistest.Fresh(options)
		return open(t, options), open(t, options)
	})
}

func TestContract(t *testing.T) {
	t.Parallel()
	redistest.Each(t, contract)
}

func TestContractOnMiniredis(t *testing.T) { contract(t, redistest.Mini(t)) }

// tamper runs a command on one of node "a"'s keys.
func tamper(t *testing.T, conn *redisconn.Conn, command, kind string, args ...any) {
	t.Helper()
	shard := redisconn.ShardOf("a")
	_, err := conn.Do(t.Context(), "test", redisconn.Command(shard, append([]any{command, conn.NamedKey(shard, kind, "a")}, args...)...))
	storetest.Is(t, command, err, nil)
}

func TestIDsAreRememberedForTwoGenerations(t *testing.T) {
	conn := redistest.Open(t, redistest.Fresh(redistest.New(t, redistest.Config{ACL: true}).Options()))
	box := redis.New(conn, outbox.Limits{})
	for generation := range uint64(2) {
		outboxtest.Append(t, box, "a", 1, 10*generation+2)
		tamper(t, conn, "pexpire", "recent", time.Minute.Milliseconds()) // it is old now
		outboxtest.Append(t, box, "a", 1, 10*generation+3)
		outboxtest.Holds(t, box, int(10*generation+3))
	}
	outboxtest.Append(t, box, "a", 1, 13)
	outboxtest.Holds(t, box, 13+3)
}

func TestUnreadableEvents(t *testing.T) {
	conn := redistest.Open(t, redistest.Fresh(redistest.Plain(t)))
	box := redis.New(conn, outbox.Limits{})
	outboxtest.Append(t, box, "a", 1, 1)
	tamper(t, conn, "xadd", "queue", "*", "event", "\x01\xff", "expires", 0)
	outboxtest.Append(t, box, "a", 2, 2)
	tamper(t, conn, "xadd", "queue", "*", "event", []byte{record.Format + 1}, "expires", 0)

	stream := outboxtest.Attach(t, box, "a")
	for _, want := range []error{nil, record.ErrMalformed, nil, recordstore.ErrNewerFormat, recordstore.ErrNewerFormat} {
		_, err := outboxtest.Next(t, stream, 10)
		storetest.Is(t, "next", err, want)
	}
	outboxtest.Holds(t, box, 3) // only the damaged one is gone
}

func TestForgottenNodeLeavesNoKey(t *testing.T) {
	server := redistest.New(t, redistest.Config{})
	box := open(t, redistest.Fresh(server.Options()))
	outboxtest.Append(t, box, "a", 1, 2)
	outboxtest.Attach(t, box, "a").Close()
	storetest.Is(t, "forget", box.Forget(t.Context(), "a"), nil)
	keys, err := server.Keys(t.Context())
	storetest.Is(t, "keys", err, nil)
	storetest.Equal(t, "keys left", slices.DeleteFunc(keys, func(key string) bool { return strings.HasSuffix(key, ":epoch") }), nil)
}

// BenchmarkDelivery is an event's append, its read and its acknowledgement.
func BenchmarkDelivery(b *testing.B) {
	server := redistest.New(b, redistest.Config{})
	for _, producers := range []int{16, 128} {
		b.Run(fmt.Sprint(producers, "_in_flight"), func(b *testing.B) {
			box := redis.New(redistest.Open(b, redistest.Fresh(server.Options())), outbox.Limits{Events: b.N, Bytes: math.MaxInt32})
			stream := outboxtest.Attach(b, box, "a")
			defer server.Meter(b)()
			var group errgroup.Group
			var started atomic.Uint64
			for range producers {
				group.Go(func() (err error) {
					for id := started.Add(1); id <= uint64(b.N) && err == nil; id = started.Add(1) {
						err = box.Append(b.Context(), "a", uectx.Event{ID: id, UE: "imsi-001010000000001", NAS: make([]byte, 100)})
					}
					return err
				})
			}
			for left := b.N; left > 0; {
				deliveries, err := stream.Next(b.Context(), 256)
				storetest.Is(b, "next", err, nil)
				receipts := make([]string, len(deliveries))
				for i := range deliveries {
					receipts[i] = deliveries[i].Receipt
				}
				storetest.Is(b, "ack", stream.Ack(b.Context(), receipts...), nil)
				left -= len(receipts)
			}
			storetest.Is(b, "append", group.Wait(), nil)
		})
	}
}
