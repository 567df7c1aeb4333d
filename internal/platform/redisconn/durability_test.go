package redisconn_test

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

var oneReplica = redisconn.Durability{Replicas: 1}

// openDurable returns a connection whose requests soon give up.
func openDurable(t *testing.T, server *redistest.Redis, d redisconn.Durability) *redisconn.Conn {
	options := server.Options()
	options.Durability = d
	return redistest.Open(t, options)
}

// refusedAsNotDurable outlasts the failures that a busy machine adds, but no success.
func refusedAsNotDurable(t *testing.T, what string, request func() error) (err error) {
	t.Helper()
	testenv.Eventually(t, what+" to name its cause", func() bool {
		err = request()
		storetest.Is(t, what, err, redisconn.ErrUnavailable)
		return errors.Is(err, redisconn.ErrNotDurable)
	})
	return err
}

func TestTooFewReplicas(t *testing.T) {
	for name, config := range map[string]redistest.Config{
		"sentinel": {Setup: redistest.Sentinel, ACL: true},
		"cluster":  {Setup: redistest.Cluster, ACL: true},
		// From 7.2 on, WAIT returns at once on a connection that has only read.
		"sentinel, 7.2 or later": {Setup: redistest.Sentinel, ACL: true, Recent: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, server := t.Context(), redistest.New(t, config)
			conn, careless := openDurable(t, server, oneReplica), redistest.Open(t, server.Options())
			recovers(t, conn)
			recovers(t, careless)
			relink, err := server.CutReplicas(ctx)
			testenv.Must(t, err)

			testenv.Must(t, set(ctx, careless, 0, "not replicated"))
			read := redisconn.Command(0, "get", conn.Key(0, "test"))
			var all errgroup.Group
			for what, request := range map[string]func() error{
				"a read":          func() error { _, err := conn.Do(ctx, "get", read); return err },
				"a blocking read": func() error { _, err := conn.Block(ctx, read); return err },
			} {
				all.Go(func() error {
					if err := request(); !errors.Is(err, redisconn.ErrUnavailable) {
						return fmt.Errorf("%s of another's write: got %w", what, err)
					}
					return nil
				})
			}
			testenv.Must(t, all.Wait())
			err = refusedAsNotDurable(t, "a ping", func() error { return conn.Ping(ctx) })
			complains(t, err, "redis.durability is not met: too few replicas: 0 of the 1 required")
			_ = refusedAsNotDurable(t, "a write", func() error { return set(ctx, conn, 0, "refused") })
			reply, err := conn.Do(ctx, "get", read.Unconfirmed())
			testenv.Must(t, err)
			storetest.Equal(t, "the value after a refused write", reply.Text(), "not replicated")
			if time.Since(conn.LastOutage()) > testenv.Timeout || conn.Durable() {
				t.Error("it does not count as an outage")
			}

			testenv.Must(t, relink())
			recovers(t, conn)
		})
	}
}

func TestUnconfirmedRequestsPassABlockedBarrier(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), redistest.New(t, redistest.Config{Setup: redistest.Sentinel})
	options := redistest.Fresh(server.Options())
	options.Durability = oneReplica
	conn := redistest.Open(t, options)
	recovers(t, conn)
	relink, err := server.CutReplicas(ctx)
	testenv.Must(t, err)

	result := make(chan error, 1)
	go func() { result <- set(ctx, conn, 0, "waiting") }()
	testenv.Eventually(t, "the write to show", func() bool {
		reply, _ := conn.Do(ctx, "get", redisconn.Command(0, "get", conn.Key(0, "test")).Unconfirmed())
		return reply.Text() == "waiting"
	})
	storetest.Equal(t, "answers before the replica is back", len(result), 0)
	testenv.Must(t, relink())
	storetest.Is(t, "the write", <-result, nil)
}

// The same failover loses what a connection without the setting was told.
func TestFailoverLosesNothingConfirmed(t *testing.T) {
	t.Parallel()
	server := redistest.New(t, redistest.Config{Setup: redistest.Sentinel, ACL: true})
	conns := []*redisconn.Conn{openDurable(t, server, oneReplica), openDurable(t, server, redisconn.Durability{})}
	recovers(t, conns[0])
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var confirmed [2]atomic.Int64
	var writers errgroup.Group
	for i, conn := range conns {
		writers.Go(func() error {
			for n := int64(1); set(ctx, conn, redisconn.Shard(i), fmt.Sprint(n)) == nil; n++ {
				confirmed[i].Store(n)
				time.Sleep(time.Millisecond)
			}
			return nil
		})
	}
	testenv.Eventually(t, "writes", func() bool { return confirmed[0].Load() > 0 && confirmed[1].Load() > 0 })
	err := server.FailOverBehind(t.Context(), 300*time.Millisecond)
	testenv.Must(t, err)
	stop()
	_ = writers.Wait()

	for i, wantLoss := range []bool{false, true} {
		var stored string
		testenv.Eventually(t, "a read", func() bool {
			stored, err = get(t.Context(), conns[i], redisconn.Shard(i))
			return err == nil
		})
		if n, _ := strconv.ParseInt(stored, 10, 64); n < confirmed[i].Load() != wantLoss {
			t.Errorf("connection %d: write %d was confirmed, and %d is stored", i, confirmed[i].Load(), n)
		}
	}
}

func TestDeposedMasterAnswersNothing(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	old, promoted := redistest.New(t, redistest.Config{}), redistest.New(t, redistest.Config{}).Masters(ctx)[0]
	testenv.Must(t, promoted.Do(ctx, "replicaof", "127.0.0.1", old.Masters(ctx)[0].Port()).Err())
	conn := openDurable(t, old, oneReplica)
	recovers(t, conn)
	testenv.Must(t, promoted.Do(ctx, "replicaof", "no", "one").Err())
	_ = refusedAsNotDurable(t, "a read", func() error { _, err := get(ctx, conn, 0); return err })
}

func TestFsync(t *testing.T) {
	t.Parallel()
	ctx, fsync := t.Context(), redisconn.Durability{Replicas: 1, Fsync: true}
	server := redistest.New(t, redistest.Config{Setup: redistest.Sentinel, ACL: true, AOF: true, Recent: true})
	conn := openDurable(t, server, fsync)
	recovers(t, conn)

	relink, err := server.CutReplicas(ctx)
	testenv.Must(t, err)
	complains(t, refusedAsNotDurable(t, "a write", func() error { return set(ctx, conn, 0, "") }), "0 of the 1 required have synced")
	testenv.Must(t, relink())
	recovers(t, conn)

	testenv.Must(t, server.Masters(ctx)[0].Do(ctx, "config", "set", "appendonly", "no").Err())
	complains(t, refusedAsNotDurable(t, "a write", func() error { return set(ctx, conn, 0, "") }), "appendonly is disabled")
}

func TestServerThatCannotWaitTakesNoWrite(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), redistest.New(t, redistest.Config{})
	master := server.Masters(ctx)[0]
	if err := master.Do(ctx, "waitaof", 0, 0, 1).Err(); err == nil {
		master.Kill()
		testenv.Must(t, master.Start(ctx, "--rename-command", "waitaof", ""))
	}
	conn := openDurable(t, server, redisconn.Durability{Fsync: true})
	testenv.Eventually(t, "the reason", func() bool {
		err := refusedAsNotDurable(t, "a write", func() error { return set(ctx, conn, 0, "") })
		return err.Error() == "the store is unavailable: redis.durability is not met: fsync needs WAITAOF, which came with Redis 7.2"
	})
	written, err := server.KeysWith(ctx, "test")
	testenv.Must(t, err)
	storetest.Equal(t, "keys written", len(written), 0)
}

func TestFullServer(t *testing.T) {
	for _, recent := range []bool{false, true} {
		t.Run(fmt.Sprint("recent ", recent), func(t *testing.T) {
			t.Parallel()
			ctx, server := t.Context(), redistest.New(t, redistest.Config{Setup: redistest.Sentinel, ACL: true, Recent: recent})
			testenv.Must(t, server.SetMaxMemory(ctx, 1))
			options := redistest.Fresh(server.Options())
			options.Durability = oneReplica
			conn := redistest.Open(t, options)
			storetest.Is(t, "a ping, which has to write its marker", conn.Ping(ctx), nil)
			storetest.Is(t, "a write", set(ctx, conn, 0, "refused"), redisconn.ErrFull)
			testenv.Must(t, redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return set(ctx, conn, 0, "taken") }))
			value, err := get(ctx, conn, 0)
			testenv.Must(t, err)
			storetest.Equal(t, "value", value, "taken")
			if memory, err := conn.Memory(ctx); err != nil || memory.Ratio() < 1 {
				t.Errorf("got %+v, %v", memory, err)
			}
		})
	}
}
