package redisconn_test

import (
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func recovers(t *testing.T, conn *redisconn.Conn) {
	t.Helper()
	testenv.Eventually(t, "the connection to recover", func() bool {
		return conn.Ping(t.Context()) == nil && exercise(t.Context(), conn, 1) == nil
	})
}

func TestRedisMayStartLater(t *testing.T) {
	t.Parallel()
	server := redistest.New(t, redistest.Config{})
	master := server.Masters(t.Context())[0]
	master.Kill()
	conn := redistest.Open(t, server.Options())
	complains(t, conn.Ping(t.Context()), "refused")
	storetest.Is(t, "requests", exercise(t.Context(), conn, 1), redisconn.ErrUnavailable)

	storetest.Is(t, "start", master.Start(t.Context()), nil)
	recovers(t, conn)
}

// hang makes a server ignore its clients for the rest of the test.
func hang(t *testing.T, server *redistest.Server) {
	t.Helper()
	storetest.Is(t, "pause", server.Do(t.Context(), "client", "pause", time.Hour.Milliseconds()).Err(), nil)
}

func TestHungRedisIsUnavailable(t *testing.T) {
	t.Parallel()
	server := redistest.New(t, redistest.Config{})
	master, conn := server.Masters(t.Context())[0], redistest.Open(t, server.Options())
	recovers(t, conn)

	hang(t, master)
	storetest.Is(t, "requests", exercise(t.Context(), conn, 1), redisconn.ErrUnavailable)
	storetest.Is(t, "ping", conn.Ping(t.Context()), redisconn.ErrUnavailable)
	_, err := conn.Block(t.Context(), redisconn.Command(0, "get", conn.Key(0, "test")))
	storetest.Is(t, "block", err, redisconn.ErrUnavailable)

	master.Kill()
	storetest.Is(t, "start", master.Start(t.Context()), nil)
	recovers(t, conn)
}

func TestFullQueueRefuses(t *testing.T) {
	server := redistest.New(t, redistest.Config{})
	conn := redistest.Open(t, redistest.Fresh(server.Options()))
	hang(t, server.Masters(t.Context())[0])

	const callers = redisconn.MaxQueued + 1000
	results := make(chan error, callers)
	for range callers {
		go func() {
			_, err := get(t.Context(), conn, 0)
			results <- err
		}()
	}
	complains(t, <-results, "waiting for Redis already")
}

func TestPassingRefusalsAreRetried(t *testing.T) {
	t.Parallel()
	server := redistest.New(t, redistest.Config{})
	master, conn := server.Masters(t.Context())[0], redistest.Open(t, redistest.Fresh(server.Options()))
	other := redistest.New(t, redistest.Config{}).Masters(t.Context())[0]
	admin := func(args ...any) { storetest.Is(t, "admin", master.Do(t.Context(), args...).Err(), nil) }
	for _, test := range []struct {
		code        string
		cause, cure []any
	}{
		{"NOSCRIPT", []any{"script", "flush"}, []any{"ping"}},
		{"NOREPLICAS", []any{"config", "set", "min-replicas-to-write", 1}, []any{"config", "set", "min-replicas-to-write", 0}},
		{"READONLY", []any{"replicaof", "127.0.0.1", other.Port()}, []any{"replicaof", "no", "one"}},
	} {
		storetest.Is(t, "before", set(t.Context(), conn, 0, "before"), nil)
		admin("config", "resetstat")
		admin(test.cause...)
		result := make(chan error, 1)
		go func() { result <- set(t.Context(), conn, 0, test.code) }()
		testenv.Eventually(t, test.code, func() bool { return master.Info(t.Context(), "errorstat_"+test.code) != "" })
		admin(test.cure...)
		storetest.Is(t, test.code, <-result, nil)
	}
}

func TestLoadingIsWaitedOut(t *testing.T) {
	t.Parallel()
	server := redistest.New(t, redistest.Config{})
	master, conn := server.Masters(t.Context())[0], redistest.Open(t, redistest.Fresh(server.Options()))
	storetest.Is(t, "requests", exercise(t.Context(), conn, 1), nil)
	storetest.Is(t, "save", master.Do(t.Context(), "save").Err(), nil)
	master.Kill()

	result := make(chan error, 1)
	go func() { result <- exercise(t.Context(), conn, 1) }()
	storetest.Is(t, "start", master.Start(t.Context(), "--key-load-delay", "10000", "--loading-process-events-interval-bytes", "1024"), nil)
	storetest.Is(t, "requests", <-result, nil)
}

// owner returns the master of a shard's slot, and the others.
func owner(t *testing.T, server *redistest.Redis, key string) (master *redistest.Server, others []*redistest.Server) {
	for _, candidate := range server.Masters(t.Context()) {
		if candidate.Do(t.Context(), "exists", key).Err() == nil {
			master = candidate
		} else {
			others = append(others, candidate)
		}
	}
	return master, others
}

func TestCluster(t *testing.T) {
	t.Parallel()
	server := redistest.New(t, redistest.Config{Setup: redistest.Cluster, ACL: true})
	conn := redistest.Open(t, redistest.Fresh(server.Options()))
	storetest.Is(t, "requests", exercise(t.Context(), conn, 1), nil)

	t.Run("shards spread over the masters", func(t *testing.T) {
		for _, master := range server.Masters(t.Context()) {
			if keys, _ := master.Do(t.Context(), "dbsize").Int(); keys < redisconn.Shards/4 {
				t.Errorf("a master of three has %d shards", keys)
			}
		}
	})

	t.Run("a slot moves", func(t *testing.T) {
		const shard = 6
		key := conn.NamedKey(shard, "test", "absent")
		from, others := owner(t, server, key)
		neighbour := redisconn.Shard(shard + 1)
		for from.Do(t.Context(), "exists", conn.Key(neighbour, "test")).Err() != nil {
			neighbour++
		}
		options := redistest.Fresh(server.Options())
		options.Durability = oneReplica
		durable := redistest.Open(t, options)
		recovers(t, durable)
		slot, _ := from.Do(t.Context(), "cluster", "keyslot", key).Int()
		_ = from.Do(t.Context(), "del", conn.Key(shard, "test"))
		setSlot := func(on *redistest.Server, state string, node *redistest.Server) {
			id := node.Do(t.Context(), "cluster", "myid").Val()
			storetest.Is(t, state, on.Do(t.Context(), "cluster", "setslot", slot, state, id).Err(), nil)
		}
		setSlot(others[0], "importing", from)
		setSlot(from, "migrating", others[0])
		storetest.Is(t, "after ASK", exercise(t.Context(), conn, 2), nil)
		for range 20 { // in one pipeline with the moving shard, or not
			go func() { _, _ = get(t.Context(), durable, shard) }()
			storetest.Is(t, "confirmed, beside the moving slot", set(t.Context(), durable, neighbour, ""), nil)
		}
		setSlot(others[0], "node", others[0])
		setSlot(from, "node", others[0])
		storetest.Is(t, "after MOVED", exercise(t.Context(), conn, 2), nil)
		storetest.Is(t, "confirmed, after MOVED", exercise(t.Context(), durable, 2), nil)
	})

	t.Run("a hung master delays only its own shards", func(t *testing.T) {
		hung, _ := owner(t, server, conn.Key(0, "test"))
		healthy := redisconn.Shard(1)
		for hung.Do(t.Context(), "exists", conn.Key(healthy, "test")).Err() == nil {
			healthy++
		}
		hang(t, hung)
		stuck := make(chan error, 1)
		go func() { stuck <- set(t.Context(), conn, 0, "stuck") }()
		for range 100 {
			storetest.Is(t, "another master's shard", set(t.Context(), conn, healthy, "served"), nil)
		}
		storetest.Equal(t, "requests that the hung master ended", len(stuck), 0)
	})
}
